import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import type { RedisModelStore } from '../../lib/stream/model-store/redis/redis-model-store.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { publishCommand } from '../../lib/stream/topics/publish.ts';
import type { StoredCommand } from '../../schemas/internal/records.ts';
import type { Notice, VersionInfo } from '../../schemas/results.ts';
import type { Call } from '../command.ts';
import { jsonSetting, printResult, warn } from '../output/print.ts';
import { madeText } from '../reports/version-list.ts';
import { number, parsed, withDefault } from '../settings/setting.ts';
import { pipelineOptionsOf, stackSettings } from '../settings/stack.ts';
import type { StoredModels } from './stored-models.ts';

const POLL_MS = 50;
const MOST_REASON_LENGTH = 500;

export const orderSettings = {
  reason: parsed('TEXT', 'why; kept in the log that "models list" shows', parseReason),
  wait: withDefault(number('SECONDS', 'how long to wait for the trainer; 0 only queues the command', { min: 0 }), 20),
  ...stackSettings,
  ...jsonSetting,
};

type Order = Pick<StoredCommand, 'kind' | 'version'>;

/** Sends the trainer a command through Kafka, and watches Redis for its answer. */
export async function giveOrder(order: Order, models: StoredModels, call: Call<typeof orderSettings>): Promise<void> {
  const { settings, signal } = call;
  const info = order.version === null ? null : await checkServable(order.version, models);
  const command = { ...order, reason: settings.reason ?? '', issuedAt: Date.now() };
  const pipeline = await openPipeline(pipelineOptionsOf(settings), { create: false, signal });
  await publishCommand(pipeline, command).finally(() => pipeline.close());
  const answer = await answerTo(command, models.modelStore, settings.wait, signal);
  if (answer?.kind === 'refused') {
    throw new TripcastError('state', `The trainer refused the ${order.kind}: ${answer.reason.replace(/\.$/, '')}.`);
  }
  const queued = `The ${order.kind} is queued in Kafka, and takes effect when a trainer reads it.`;
  if (answer === null && settings.wait > 0) {
    throw new TripcastError(
      'state',
      `No trainer answered in ${settings.wait} s. ${queued} Is "tripcast train" running?`,
    );
  }
  const result = { ...command, applied: answer !== null, serving: answer?.version ?? models.status.serving };
  printResult(settings.json, result, () => (answer === null ? queued : effectOf(answer, models.status.serving, info)));
}

async function checkServable(version: number, { modelStore, status }: StoredModels): Promise<VersionInfo> {
  const { info, parameters } = await modelStore.loadRetained(version);
  if (info.status !== 'refused') return info;
  if (!loadPredictor(status.settings, parameters).isFinite()) {
    throw new TripcastError('state', `Version ${version} cannot serve: its parameters are not finite. Choose another.`);
  }
  warn(`version ${version} failed its trial: ${info.reason}.`);
  return info;
}

async function answerTo(
  { kind, issuedAt }: StoredCommand,
  modelStore: RedisModelStore,
  waitSeconds: number,
  signal: AbortSignal,
): Promise<Notice | null> {
  const isAnswer = (notice: Notice): boolean => notice.issuedAt === issuedAt && [kind, 'refused'].includes(notice.kind);
  for (const deadline = performance.now() + 1000 * waitSeconds; performance.now() < deadline; ) {
    // The command is sent by now, so an outage of Redis is only a reason to keep waiting.
    const answer = (await modelStore.notices().catch(() => [])).findLast(isAnswer);
    if (answer !== undefined) return answer;
    await sleep(POLL_MS, null, { signal });
  }
  return null;
}

function effectOf({ kind, version }: Notice, before: number, info: VersionInfo | null): string {
  if (kind === 'unpin' || info === null) return `Unpinned. Version ${version} serves, and new versions will follow it.`;
  const done = kind === 'pin' ? 'Pinned' : `Rolled back from version ${before}`;
  return `${done}. Version ${version} serves until "tripcast models unpin"; learning goes on meanwhile. It was made ${madeText(info)}.`;
}

function parseReason(text: string): string {
  if (text.length > MOST_REASON_LENGTH) throw new Error(`up to ${MOST_REASON_LENGTH} characters`);
  return text.replace(/\s+/g, ' ').trim();
}
