import type { SegmentScore } from '../../../../../schemas/results.ts';
import { element, fill, setText, show, table } from '../dom.ts';
import { count, percent, sentenceCase } from '../format.ts';
import type { View } from '../view.ts';

/** The breakdowns of a backtest's report. One that has a single segment only repeats the headline. */
export function drawSegments(view: View): void {
  const segments = view.state.segments ?? view.state.evaluation?.segments ?? [];
  const tables = ['trip', 'rider', 'distance', 'hour']
    .map((wanted) => segments.filter(({ by }) => by === wanted))
    .filter((some) => some.length > 1);
  show('#segments', view.trips && tables.length > 0);
  const scope = view.state.segments ? 'All scored trips.' : 'The trips of the latest evaluation.';
  setText('#segments .about', `${scope} Rider, distance and hour cover one-way trips between known places.`);
  const rowOf = ({ segment, n, mae, coverage }: SegmentScore): string[] => [
    sentenceCase(segment),
    count(n),
    view.amount(mae),
    percent(coverage),
  ];
  const tableOf = (some: readonly SegmentScore[]): HTMLElement =>
    element('div', '', table([sentenceCase(some[0].by), 'Scored', 'MAE', 'Inside'], some.map(rowOf)));
  fill('#segments .tables', ...tables.map(tableOf));
}
