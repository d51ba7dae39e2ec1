import type { ScoredOutcome } from '../../../schemas/results.ts';
import { addOutcome, emptyPeriod, type Period } from './period.ts';

const FEWEST_OUTCOMES = 10;
/** Each period adds this share to all before it, so a billion outcomes make under 200. */
const GROWTH = 0.1;

/** Scores from the model's birth on, in periods that grow as learning slows. */
export class LearningCurve {
  readonly periods: Period[] = [];
  private open = emptyPeriod();
  private closedOutcomes = 0;

  add(outcome: ScoredOutcome): void {
    addOutcome(this.open, outcome);
    if (this.open.n < Math.max(FEWEST_OUTCOMES, this.closedOutcomes * GROWTH)) return;
    this.periods.push(this.open);
    this.closedOutcomes += this.open.n;
    this.open = emptyPeriod();
  }
}
