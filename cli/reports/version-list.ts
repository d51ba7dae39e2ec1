import { counted } from '../../lib/base/text/counted.ts';
import { DAY_MS, HOUR_MS } from '../../lib/base/time/time-units.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import { outlineOf } from '../../lib/stream/model-store/version-history.ts';
import type { Notice, VersionInfo } from '../../schemas/results.ts';
import { count, figure, textTable } from '../output/text-table.ts';

/** A list longer than this is cut down to an outline. */
const MOST_VERSIONS = 15;
const LATEST_NOTICES = 10;
const LEGEND =
  'Event time is the median of the last 15 live events, so it lags on a quiet topic. Age counts back from the newest.\n' +
  'New trees are first tried on a few examples, with any destination known, and refused only if clearly worse.\n' +
  '"tripcast models show" gives the scores of all that was served.';
const AGE_UNITS = [
  ['d', DAY_MS],
  ['h', HOUR_MS],
  ['min', 60_000],
] as const;

export interface VersionList {
  readonly name: string;
  readonly settings: PipelineSettings;
  readonly serving: number;
  readonly pinned: boolean;
  /** Both oldest first. */
  readonly versions: readonly VersionInfo[];
  readonly log: readonly Notice[];
}

export function versionListText(list: VersionList, all: boolean): string {
  const { name, settings, serving, pinned, versions, log } = list;
  const outline = new Set(all || versions.length <= MOST_VERSIONS ? versions : outlineOf(versions));
  const shown = versions.filter((info) => outline.has(info) || info.version === serving);
  // An operator's own commands are never pushed out of sight by what the trainer finds.
  const latest = (byOperator: boolean): Notice[] =>
    log.filter(({ issuedAt }) => (issuedAt !== null) === byOperator).slice(all ? 0 : -LATEST_NOTICES);
  const noted = new Set([...latest(true), ...latest(false)]);
  const more = shown.length < versions.length || noted.size < log.length ? '; --all prints everything' : '';
  return [
    `Pipeline "${name}" serves version ${serving} of ${settings.model}${pinned ? ', pinned' : ''}. ` +
      `It retains ${counted(versions.length, 'version')}${more}.`,
    versionTable(shown, list),
    LEGEND,
    ...(log.length > 0 ? [logTable(log.filter((notice) => noted.has(notice)))] : []),
  ].join('\n\n');
}

/** To the second, in UTC. */
export function timeText(time: number): string {
  return Number.isFinite(time) ? `${new Date(time).toISOString().slice(0, 19)}Z` : '-';
}

/** A warm start's first version is made before there is an event time. */
export function madeText({ time }: Pick<VersionInfo, 'time'>): string {
  return time === 0 ? 'at the start' : `at ${timeText(time)}`;
}

function eventTimeText(time: number): string {
  return time === 0 ? 'the start' : timeText(time);
}

/** In its largest whole unit. */
function ageText(ms: number): string {
  const [unit, unitMs] = AGE_UNITS.find(([, length]) => ms >= length) ?? ['s', 1000];
  return `${Math.floor(ms / unitMs)} ${unit}`;
}

function versionTable(versions: readonly VersionInfo[], { serving, pinned }: VersionList): string {
  const now = versions.at(-1)?.time ?? 0;
  const rows = versions.map(({ version, status, time, learned, trial }) => [
    String(version),
    version !== serving ? status : pinned ? '* pinned' : '* serving',
    eventTimeText(time),
    time === 0 ? '' : ageText(now - time),
    count(learned),
    ...(trial ? [count(trial.n), figure(trial.mae), figure(trial.servingMae)] : []),
  ]);
  return textTable(
    [['version', 'status', 'event time', 'age', 'learned', 'tried on', 'its MAE', "predecessor's"], ...rows],
    3,
  );
}

function logTable(notices: readonly Notice[]): string {
  const rows = notices.map(({ kind, time, issuedAt, version, reason }) => [
    kind,
    eventTimeText(time),
    issuedAt === null ? '' : timeText(issuedAt),
    String(version),
    reason,
  ]);
  return textTable([['log', 'event time', 'ordered at', 'serving', 'reason'], ...rows], 5);
}
