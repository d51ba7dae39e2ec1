import { counted } from '../../lib/base/text/counted.ts';
import { baselineLabel } from '../../lib/core/baselines/baseline-table.ts';
import type { Importance } from '../../lib/core/explanation/importance.ts';
import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import type { BacktestReport } from '../../pipeline/report.ts';
import { count, figure, percent, textTable } from '../output/text-table.ts';

const SCOPE_LINES: Readonly<Record<BacktestReport['scoreGroup'], readonly string[]>> = {
  headline: [],
  round_trip: [],
  unknown_place: ['No trip had two known places, so these scores are without distances.'],
  open_destination: ['Trips with no destination at their start, predicted from their origin alone:'],
  after_the_fact: ['Trips that were predicted after they were over:'],
  cold_start: [],
};

const UNSCORED = {
  trips: 'no outcome was learned between two different places',
  readings: 'no reading with an outcome came after the first outcome',
};

export function backtestReportText(report: BacktestReport): string {
  const parts = [rowsText(report)];
  if (report.scores.served.n === 0) parts.push(`Nothing could be scored: ${UNSCORED[streamKindOf(report.settings)]}.`);
  else parts.push(scoresText(report));
  if (report.openDestination !== null && report.scoreGroup !== 'open_destination') {
    parts.push(scoresText({ ...report, ...report.openDestination, scoreGroup: 'open_destination' }));
  }
  if (report.segments.length > 0) parts.push(segmentsText(report));
  if (report.importance) parts.push(importanceText(report.importance));
  return parts.join('\n\n');
}

function rowsText({ rows, settings, simulated, coldStarts }: BacktestReport): string {
  const thing = `${simulated ? 'simulated ' : ''}${{ trips: 'trip', readings: 'reading' }[streamKindOf(settings)]}`;
  const limits = `duration outside ${settings.minDurationSeconds}-${settings.maxDurationSeconds} s`;
  const names: Record<string, string> = { duration_out_of_range: limits, expired: 'no end in time' };
  const reasons = (title: string, counts: Readonly<Record<string, number>>): string[] => {
    const items = Object.entries(counts).map(
      ([reason, n]) => `${count(n)} ${names[reason] ?? reason.replaceAll('_', ' ')}`,
    );
    return items.length > 0 ? [`  ${title}: ${items.join(', ')}`] : [];
  };
  return [
    `${counted(rows.read, thing)} read, ${count(rows.predicted)} predicted, ${count(rows.learned)} learned`,
    ...reasons('set aside', rows.rejected),
    ...reasons('not learned', rows.unlearned),
    ...reasons('not scored', coldStarts > 0 ? { 'predicted before anything was learned': coldStarts } : {}),
  ].join('\n');
}

function scoresText({ scores, relativeMae, settings, interval, scoreGroup }: BacktestReport): string {
  const unit = settings.target ?? 's';
  const table = Object.entries(scores).map(([name, { n, mae, rmse }]) => [
    name === 'served'
      ? `${scoreGroup === 'open_destination' ? 'by origin' : settings.model} (served)`
      : baselineLabel(name),
    count(n),
    figure(mae),
    figure(rmse),
    comparison(relativeMae[name]),
  ]);
  const width = `${figure(interval.meanWidth)}${{ trips: ' s', readings: '' }[streamKindOf(settings)]}`;
  return [
    ...SCOPE_LINES[scoreGroup],
    textTable([['', 'scored', `MAE (${unit})`, `RMSE (${unit})`, 'served MAE is'], ...table]),
    `The ${Math.round(100 * settings.coverage)}% interval held ${percent(interval.coverage)} of outcomes, and was ${width} wide on average.`,
  ].join('\n');
}

function comparison(ratio: number | undefined): string {
  if (ratio === undefined) return '';
  return `${percent(Math.abs(1 - ratio))} ${ratio <= 1 ? 'lower' : 'higher'}`;
}

/** A breakdown with one segment only repeats the headline, and is left out. */
export function segmentsText({ segments, scores }: Pick<BacktestReport, 'segments' | 'scores'>): string {
  const telling = segments.filter(({ by, n }) => by === 'trip' || n !== scores.served.n);
  const rows = telling.map(({ by, segment, n, mae, coverage }, i) => [
    by === telling[i - 1]?.by ? '' : by,
    segment,
    count(n),
    figure(mae),
    percent(coverage),
  ]);
  return textTable([['', '', 'scored', 'MAE (s)', 'in interval'], ...rows], 2);
}

export function importanceText(importance: Importance): string {
  if (importance.every(({ share }) => share === 0)) return 'No feature was seen to help out of sample.';
  const shares = importance.map(({ feature, share }) => [feature, percent(share)]);
  return textTable([['importance', 'out of sample'], ...shares]);
}
