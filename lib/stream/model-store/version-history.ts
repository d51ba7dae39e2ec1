// Finding one's way among thousands of versions. All lists are oldest first, and all times are event times.
import type { Notice, VersionInfo } from '../../../schemas/results.ts';
import { DAY_MS, HOUR_MS } from '../../base/time/time-units.ts';

const OUTLINE_AGES_MS = [HOUR_MS, 3 * HOUR_MS, 12 * HOUR_MS, DAY_MS, 3 * DAY_MS, 7 * DAY_MS, 30 * DAY_MS, 90 * DAY_MS];
const OUTLINE_NEWEST = 3;
const OUTLINE_TRIED = 3;
const YOUNG_VERSIONS = 100;

/**
 * Where a rollback from `version` goes: to the latest version that served and is an hour older, since one that is
 * minutes older has learned nearly the same. Where none is that old, and from a
 * pipeline's first versions, each of which changes much, it goes to the one before.
 */
export function rollbackTarget(infos: readonly VersionInfo[], version: number): VersionInfo | null {
  const older = infos.filter((info) => info.version < version && info.status === 'served');
  if (version <= YOUNG_VERSIONS) return older.at(-1) ?? null;
  const from = infos.find((info) => info.version === version)?.time ?? Number.POSITIVE_INFINITY;
  // A warm start's first version has no time. It would be older than any, and a rollback would undo all learning.
  return older.findLast(({ time }) => time !== 0 && time <= from - HOUR_MS) ?? older.at(-1) ?? null;
}

/** The version that served at `time`, or else the nearest retained one before it. Null if none is that old. */
export function servingAt(
  infos: readonly VersionInfo[],
  notices: readonly Notice[],
  time: number,
): { info: VersionInfo; isExact: boolean } | null {
  const order = notices.findLast((notice) => notice.time <= time && ['pin', 'rollback', 'unpin'].includes(notice.kind));
  const isPinned = order !== undefined && order.kind !== 'unpin';
  // An unpin puts to use a version that was held back when it was made.
  const served = ({ version, status }: VersionInfo): boolean => status === 'served' || version === order?.version;
  const at = infos.findLastIndex(
    (info) => served(info) && (isPinned ? info.version <= order.version : info.time <= time),
  );
  if (at < 0) return null;
  const info = infos[at];
  if (isPinned) return { info, isExact: info.version === order.version };
  // It is certain if no version is missing between this one and the first that was made later.
  const later = infos.findIndex((next, i) => i > at && next.time > time);
  const last = later < 0 ? infos.length - 1 : later;
  return { info, isExact: infos[last].version - info.version === last - at };
}

/** A screenful: the newest, the latest that were tried or refused, and steps back from an hour to the oldest. */
export function outlineOf(infos: readonly VersionInfo[]): VersionInfo[] {
  const now = infos.at(-1)?.time ?? 0;
  const shown = new Set([
    infos[0],
    ...OUTLINE_AGES_MS.map((ageMs) =>
      infos.findLast(({ time, status }) => time <= now - ageMs && status !== 'refused'),
    ),
    ...infos.filter(({ trial, status }) => trial !== null || status === 'refused').slice(-OUTLINE_TRIED),
    ...infos.slice(-OUTLINE_NEWEST),
  ]);
  return infos.filter((info) => shown.has(info));
}
