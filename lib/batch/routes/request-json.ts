import { messageOf } from '../../base/errors/tripcast-error.ts';
import type { Reply } from './route-provider.ts';

export type Trouble = Extract<Reply, { kind: 'trouble' }>;

export interface JsonReply {
  readonly kind: 'json';
  readonly status: number;
  /** Null where the reply is no JSON. */
  readonly body: unknown;
  readonly waitSeconds: number | undefined;
}

const TIMEOUT_SECONDS = 60;
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;

/** Follows no redirect, which would carry a key to another host. */
export async function requestJson(url: string, init: RequestInit, signal?: AbortSignal): Promise<JsonReply | Trouble> {
  const timeout = AbortSignal.timeout(1000 * TIMEOUT_SECONDS);
  try {
    const response = await fetch(url, {
      ...init,
      redirect: 'manual',
      signal: AbortSignal.any(signal ? [signal, timeout] : [timeout]),
    });
    const body = parseJson(await response.text());
    return {
      kind: 'json',
      status: response.status,
      body,
      waitSeconds: secondsToWait(response.headers.get('retry-after')),
    };
  } catch (error) {
    signal?.throwIfAborted();
    const cause = (error as { cause?: NodeJS.ErrnoException }).cause;
    const why = timeout.aborted ? `nothing in ${TIMEOUT_SECONDS} s` : (cause?.code ?? messageOf(cause ?? error));
    return { kind: 'trouble', problem: `no answer from ${new URL(url).host} (${why})`, billed: !NEVER_SENT.test(why) };
  }
}

/** Null where asking again would get the same status. */
export function passingTrouble({ status, waitSeconds }: JsonReply, detail: string): Trouble | null {
  if (status !== 408 && status !== 429 && status < 500) return null;
  return { kind: 'trouble', problem: `HTTP ${status}${detail && `, ${detail}`}`, billed: false, waitSeconds };
}

/** A server's words, fit for one line of ours. */
export function oneLine(text: unknown): string {
  return typeof text === 'string'
    ? text
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim()
        .slice(0, 300)
        .replace(/\.$/, '')
    : '';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function secondsToWait(retryAfter: string | null): number | undefined {
  if (retryAfter === null) return undefined;
  const seconds = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000;
  return seconds >= 0 ? seconds : undefined;
}
