import { counted } from '../../lib/base/text/counted.ts';
import { baselineLabel } from '../../lib/core/baselines/baseline-table.ts';
import type { Explanation } from '../../lib/core/models/model.ts';
import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import type { Evaluation, VersionInfo } from '../../schemas/results.ts';
import { count, figure, percent, textTable } from '../output/text-table.ts';
import { importanceText, segmentsText } from './backtest-report.ts';
import { madeText, timeText } from './version-list.ts';

const SHOWN_WEIGHTS = 8;

type ReferenceCounts = Readonly<Record<'stations' | 'routes' | 'zones', number>>;

export interface VersionDetails extends VersionInfo, Explanation {
  readonly settings: PipelineSettings;
  /** Whether `strongest` is importance as measured on later examples, and not just the size of the weights. */
  readonly outOfSample: boolean;
  readonly serving: boolean;
  readonly pinned: boolean;
  /** The first that was made with this version or a later one serving, else the latest. */
  readonly evaluation: Evaluation | null;
  /** What a model file holds besides the version. */
  readonly reference?: ReferenceCounts;
}

export function versionDetailsText(details: VersionDetails): string {
  const { equation, strongest, evaluation } = details;
  return [
    summaryText(details),
    equation,
    strongest.length > 0 && (details.outOfSample ? importanceText(strongest) : weightsText(strongest)),
    evaluation && scoresText(evaluation, details.settings),
    evaluation && evaluation.segments.length > 0 && segmentsText(evaluation),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** No shares are given: a column of noise has large weights too, and a figure would pass for its worth. */
function weightsText(strongest: Explanation['strongest']): string {
  const names = strongest.slice(0, SHOWN_WEIGHTS).map(({ feature }) => feature);
  return `Its largest weights are on: ${names.join(', ')}.\nThat does not show which of them help: "tripcast backtest --importance" measures it.`;
}

export function referenceText({ stations, routes, zones }: ReferenceCounts): string {
  return `${counted(stations, 'station')}, ${counted(routes, 'route')} and ${counted(zones, 'zone')}`;
}

function summaryText(details: VersionDetails): string {
  const { version, model, status, reason, time, learned, trial, settings, reference } = details;
  const state = details.pinned ? 'pinned' : details.serving ? 'serving' : status;
  const things = streamKindOf(settings);
  return [
    `Version ${version} of ${model}, for ${settings.target ?? 'trip durations'}` +
      `${reference ? '' : `: ${state}`}${reason && ` (${reason})`}.`,
    `Made ${madeText({ time })} of event time, from ${counted(learned, { trips: 'trip', readings: 'reading' }[things])}. Its time zone is ${settings.timezone}.`,
    trial &&
      `On the next ${count(trial.n)}, its MAE was ${figure(trial.mae)} and its predecessor's ${figure(trial.servingMae)}.`,
    reference && things === 'trips' && `The file holds ${referenceText(reference)}.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function scoresText({ number, time, version, scores, coverage }: Evaluation, settings: PipelineSettings): string {
  const unit = settings.target ?? 's';
  const rows = Object.entries(scores).map(([name, { n, mae, rmse, r2, withinOneRmse, withinTwoRmse }]) => [
    name === 'exact_line' ? 'exact line (in-sample)' : baselineLabel(name),
    count(n),
    figure(mae),
    figure(rmse),
    Number.isFinite(r2) ? r2.toFixed(3) : '-',
    percent(withinOneRmse),
    percent(withinTwoRmse),
  ]);
  return [
    `Evaluation ${number}, at ${timeText(time)}, of what was served up to version ${version}:`,
    textTable([['', 'scored', `MAE (${unit})`, `RMSE (${unit})`, 'R²', 'within 1 RMSE', 'within 2'], ...rows]),
    `The ${Math.round(100 * settings.coverage)}% interval held ${percent(coverage)} of outcomes.`,
  ].join('\n');
}
