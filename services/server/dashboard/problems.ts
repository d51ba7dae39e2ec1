import { counted } from '../../../lib/base/text/counted.ts';
import type { MonitorState } from './dashboard-state.ts';

/** Left out on purpose, or harmless. */
const NO_LOSS = /^(filtered_out|repeated_\w+|units_row|total_row)$/;
/** Every operator has some trips that are too short or too long. */
const OUT_OF_RANGE = 'duration_out_of_range';
const WORRYING_SHARE = { lost: 0.05, outOfRange: 0.25 };
const FEWEST_RECORDS = 20;

const count = (value: number): string => value.toLocaleString('en');

/** Sentences for the top of the page. `longestSeconds` is how long an outcome may be in coming. */
export function problemsOf(state: MonitorState, longestSeconds: number, finished: boolean): string[] {
  return [learnsNothing(state, longestSeconds, finished), losesInput(state)].filter((problem) => problem !== null);
}

function learnsNothing({ unanswered, outcomes }: MonitorState, longestSeconds: number, finished: boolean) {
  const { predictions, spanMs } = unanswered;
  const isOverdue = predictions >= FEWEST_RECORDS && spanMs > 1000 * longestSeconds;
  if (!isOverdue && !(finished && outcomes === 0 && predictions > 0)) return null;
  const fix = 'Check that outcomes are sent, with the ids of their starts.';
  return `The model is learning nothing: no outcome was learned during the last ${counted(predictions, 'prediction')}. ${fix}`;
}

function losesInput({ rejects, predictions, outcomes }: MonitorState) {
  const all = Object.entries(rejects).filter(([reason]) => !NO_LOSS.test(reason));
  const sum = (some: typeof all): number => some.reduce((total, [, records]) => total + records, 0);
  const taken = Math.max(predictions, outcomes + sum(all));
  const hasManyOutOfRange = (rejects[OUT_OF_RANGE] ?? 0) > WORRYING_SHARE.outOfRange * taken;
  const lost = hasManyOutOfRange ? all : all.filter(([reason]) => reason !== OUT_OF_RANGE);
  if (sum(lost) < FEWEST_RECORDS || sum(lost) <= WORRYING_SHARE.lost * taken) return null;
  const [[reason, records]] = lost.sort(([, a], [, b]) => b - a);
  const most = `${records === sum(lost) ? 'all' : count(records)} as ${reason === 'expired' ? 'their outcome never came' : reason}`;
  return `Input is being lost: ${count(sum(lost))} records were not learned, ${most}. ${counted(outcomes, 'was', 'were')}.`;
}
