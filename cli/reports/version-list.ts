import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import type { Notice, VersionInfo } from '../../schemas/results.ts';
import { count, figure, textTable } from '../output/text-table.ts';

const LATEST_VERSIONS = 15;
const LATEST_NOTICES = 10;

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
  const shown = versions.filter(
    ({ version }, i) => all || version === serving || i >= versions.length - LATEST_VERSIONS,
  );
  // An operator's own commands are never pushed out of sight by what the trainer finds.
  const latest = (byOperator: boolean): Notice[] =>
    log.filter(({ issuedAt }) => (issuedAt !== null) === byOperator).slice(all ? 0 : -LATEST_NOTICES);
  const noted = new Set([...latest(true), ...latest(false)]);
  const more = shown.length < versions.length || noted.size < log.length ? '; --all prints everything' : '';
  return [
    `Pipeline "${name}" serves version ${serving} of ${settings.model}${pinned ? ', pinned' : ''}. ` +
      `Versions retained: ${count(versions.length)}${more}.`,
    versionTable(shown, list),
    ...(log.length > 0 ? [logTable(log.filter((notice) => noted.has(notice)))] : []),
  ].join('\n\n');
}

/** To the second, in UTC. */
export function timeText(time: number): string {
  return Number.isFinite(time) ? `${new Date(time).toISOString().slice(0, 19)}Z` : '-';
}

function versionTable(versions: readonly VersionInfo[], { serving, pinned }: VersionList): string {
  const rows = versions.map(({ version, status, time, learned, trial }) => [
    String(version),
    version !== serving ? status : pinned ? '* pinned' : '* serving',
    timeText(time),
    count(learned),
    ...(trial ? [count(trial.n), figure(trial.mae), figure(trial.servingMae)] : []),
  ]);
  return textTable(
    [['version', 'status', 'event time', 'learned', 'tried on', 'its MAE', "predecessor's"], ...rows],
    3,
  );
}

function logTable(notices: readonly Notice[]): string {
  const rows = notices.map(({ kind, time, issuedAt, version, reason }) => [
    kind,
    timeText(time),
    issuedAt === null ? '' : timeText(issuedAt),
    String(version),
    reason,
  ]);
  return textTable([['log', 'event time', 'ordered at', 'serving', 'reason'], ...rows], 5);
}
