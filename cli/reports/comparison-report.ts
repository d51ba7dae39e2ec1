import { counted } from '../../lib/base/text/counted.ts';
import type { Comparison } from '../../lib/batch/compare/compare-files.ts';
import type { PairedDifference } from '../../lib/batch/compare/paired-difference.ts';
import { count, figure, percent, textTable } from '../output/text-table.ts';

interface NamedComparison extends Comparison {
  readonly a: string;
  readonly b: string;
  readonly verdict: string;
}

const signed = (value: number): string => (value > 0 ? '+' : '') + figure(value);
const rangeOf = ({ interval }: PairedDifference): string => interval?.map(signed).join(' to ') ?? 'too few to tell';

export function comparisonText(result: NamedComparison): string {
  const { a, b, n, trips, leftOut, blocks, segments } = result;
  const unit = trips ? ' (s)' : '';
  const reasons = Object.entries(leftOut).map(
    ([reason, rows]) =>
      `${count(rows)} ${reason.replaceAll('_', ' ').replace(/\b[ab]$/, (side) => side.toUpperCase())}`,
  );
  const side = (name: string, mae: number, rmse: number, intervals: Comparison['intervalsA']): string[] => [
    ...[name, figure(mae), figure(rmse)],
    ...(intervals ? [percent(intervals.coverage), figure(intervals.meanWidth)] : ['-', '-']),
  ];
  const scores = textTable([
    ['', `MAE${unit}`, `RMSE${unit}`, 'in interval', `its width${unit}`],
    side(`A: ${a}`, result.maeA, result.rmseA, result.intervalsA),
    side(`B: ${b}`, result.maeB, result.rmseB, result.intervalsB),
  ]);
  const basis = `${counted(blocks.count, 'block')} of ${blocks.of === 'days' ? 'whole days' : 'rows in order'}`;
  const rows = segments.map((each, at) => [
    ...[each.by === segments[at - 1]?.by ? '' : each.by, each.segment, count(each.n), figure(each.maeA)],
    ...[figure(each.maeB), rangeOf(each), each.winner?.toUpperCase() ?? ''],
  ]);
  return [
    `${counted(n, 'pair')} compared${reasons.length > 0 ? `\n  left out: ${reasons.join(', ')}` : ''}`,
    `${scores}\nB's MAE minus A's is ${signed(result.difference)} (95% interval: ${rangeOf(result)}, from ${basis}).`,
    rows.length > 0 && textTable([['', '', 'pairs', 'MAE of A', 'MAE of B', 'B minus A (99%)', 'better'], ...rows], 2),
    result.verdict,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function verdictOf({ maeA, maeB, interval, winner, segments }: Comparison, a: string, b: string): string {
  if (interval === null) return 'There are too few pairs to tell which is better.';
  const [low, high] = interval;
  if (low === 0 && high === 0) return 'There is no difference: their errors are the same.';
  if (winner === null) {
    const range = `from ${percent(-low / maeA)} lower to ${percent(high / maeA)} higher`;
    return `Neither is clearly better: the error of ${b} may be ${range} than that of ${a}.`;
  }
  const [best, other, worst] = winner === 'a' ? [a, b, maeB] : [b, a, maeA];
  const [least, most] = [Math.abs(low), Math.abs(high)].sort((x, y) => x - y).map((gain) => percent(gain / worst));
  const lost = segments.filter((each) => each.winner !== null && each.winner !== winner);
  const but = lost.length > 0 ? ` But ${other} is better in: ${lost.map(({ segment }) => segment).join(', ')}.` : '';
  return `${best} is better: its error is ${percent(Math.abs(maeA - maeB) / worst)} lower (${least} to ${most}).${but}`;
}
