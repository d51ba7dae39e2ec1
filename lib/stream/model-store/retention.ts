// Which versions are kept. History thins with age, in event time, so that the same data keeps the same versions.
import type { VersionInfo } from '../../../schemas/results.ts';
import { DAY_MS, HOUR_MS } from '../../base/time/time-units.ts';

export interface Retention {
  readonly versions: number;
  readonly bytes: number;
}

export const DEFAULT_RETENTION: Retention = { versions: 2000, bytes: 32 * 2 ** 20 };
/** A large model gets this many times its own size, if that is more: enough for an hour, a day and a month back. */
export const MODEL_SIZES = 10;

/** A minute, an hour, a day, a week and 30 days, each counted from the start of 1970 in UTC. */
const PERIODS_MS = [60_000, HOUR_MS, DAY_MS, 7 * DAY_MS, 30 * DAY_MS];

/** Keeps this many of the newest versions, and the version that was newest at the latest starts of each period. */
export interface Plan {
  readonly newest: number;
  readonly starts: readonly number[];
}

/** A commit stores only what this keeps. Of a live stream that is every version, as each is the newest in its turn. */
const STORED: Plan = { newest: 100, starts: [60, 48, 35, 12, 12] };

/** From the most generous on. A store that is full drops what the first does not keep, then the second, and so on. */
export const PLANS: readonly Plan[] = [
  { newest: 1000, starts: [180, 168, 90, 52, 36] },
  STORED,
  { newest: 100, starts: [30, 24, 7, 5, 3] },
  { newest: 100, starts: [10, 6, 3, 2, 2] },
  { newest: 20, starts: [2, 2, 2, 2, 2] },
  { newest: 1, starts: [0, 2, 2, 0, 2] },
];

/** Which of the versions of one commit to store. Until there could be too many to retain, that is all of them. */
export function worthStoring(infos: readonly VersionInfo[]): Set<number> {
  const kept = keptBy(STORED, infos);
  for (const { version } of infos) if (version <= DEFAULT_RETENTION.versions) kept.add(version);
  return kept;
}

/** With this much input waiting, which is about 100,000 trips, the trainer is far behind. */
export const FAR_BEHIND_BYTES = 20 * 2 ** 20;
const EXAMPLES_APART_WHEN_BEHIND = 8192;

/** Whether a trainer that is far behind should consider storing a version, given the last that it considered. */
export function worthNotingWhenBehind({ version, learned, trial, status }: VersionInfo, last?: VersionInfo): boolean {
  const isOrdinary = version > DEFAULT_RETENTION.versions && trial === null && status !== 'refused';
  return !isOrdinary || last === undefined || learned - last.learned >= EXAMPLES_APART_WHEN_BEHIND;
}

/** `infos` are oldest first, and at least one. */
export function keptBy({ newest, starts }: Plan, infos: readonly VersionInfo[]): Set<number> {
  const kept = new Set([...infos.slice(-newest).map(({ version }) => version), ...alwaysKept(infos)]);
  const sound = infos.filter(({ status }) => status !== 'refused');
  const now = infos[infos.length - 1].time;
  for (const [period, periodMs] of PERIODS_MS.entries()) {
    let at = sound.length - 1;
    for (let back = 0; back < starts[period]; back++) {
      const start = (Math.floor(now / periodMs) - back) * periodMs;
      while (at >= 0 && sound[at].time > start) at--;
      if (at < 0) break;
      kept.add(sound[at].version);
    }
  }
  return kept;
}

/** The newest version, which the next builds on, and the newest that was not refused, which `unpin` returns to. */
export function alwaysKept(infos: readonly VersionInfo[]): number[] {
  return [infos.at(-1), infos.findLast(({ status }) => status !== 'refused')].flatMap((info) => info?.version ?? []);
}
