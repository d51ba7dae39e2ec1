import { readFile, stat } from 'node:fs/promises';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { inputError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import type { LocalFile } from './local-file.ts';

const SILENCE_SECONDS = 30;
const MAX_FEED_LIST_BYTES = 1 << 16;

export const isUrl = (path: string): boolean => /^https?:\/\//i.test(path);

/** Fetches a file. The address of a GBFS system's `gbfs.json` gives its stations. */
export async function download(session: InputSession, address: string): Promise<LocalFile> {
  const file = await fetchFile(session, address);
  const stations = await stationFeedIn(file.path);
  return stations === null ? file : fetchFile(session, stations);
}

async function fetchFile(session: InputSession, address: string): Promise<LocalFile> {
  if (!URL.canParse(address)) throw new TripcastError('usage', 'One of the http addresses given is not a valid URL.');
  const url = new URL(address);
  // A password or a signed query must not reach a message.
  const name = url.origin + url.pathname;
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error(`silent for ${SILENCE_SECONDS} s`)), SILENCE_SECONDS * 1000);
  async function* body(): AsyncGenerator<Uint8Array> {
    const headers = takeCredentials(url);
    const signal = AbortSignal.any([silence.signal, session.options.signal ?? silence.signal]);
    const response = await fetch(url, { headers, signal });
    if (!response.ok) throw inputError(name, `the server answered ${response.status}. Check the address.`);
    for await (const piece of response.body ?? []) {
      timer.refresh();
      yield piece;
    }
  }
  try {
    return { name, path: await session.scratch.write(session.scratch.metered(name, body())), found: false };
  } catch (error) {
    if (error instanceof TripcastError) throw error;
    const cause = messageOf((error as Error).cause ?? error);
    throw new TripcastError('unreachable', `${name}: the download failed (${cause}). Check the address and try again.`);
  } finally {
    clearTimeout(timer);
  }
}

/** `fetch` refuses an address that holds a password. */
function takeCredentials(url: URL): Record<string, string> {
  if (url.username === '' && url.password === '') return {};
  const pair = decodeURIComponent(`${url.username}:${url.password}`);
  url.username = '';
  url.password = '';
  return { authorization: `Basic ${Buffer.from(pair).toString('base64')}` };
}

async function stationFeedIn(path: string): Promise<string | null> {
  if ((await stat(path)).size > MAX_FEED_LIST_BYTES) return null;
  const feeds: string[] = [];
  try {
    JSON.parse(await readFile(path, 'utf8'), (_key, value) => {
      if (value?.name === 'station_information' && isUrl(value.url)) feeds.push(value.url);
      return value;
    });
  } catch {
    return null;
  }
  return feeds[0] ?? null;
}
