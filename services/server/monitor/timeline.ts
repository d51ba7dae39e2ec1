import type { ScoredOutcome } from '../../../schemas/results.ts';
import { addOutcome, emptyPeriod, type Period, sumOf } from './period.ts';
import { Ring } from './ring.ts';

/** Even, so that they halve. */
const MOST_PERIODS = 200;
const FIRST_PERIOD_OUTCOMES = 25;
const RECENT_PERIOD_OUTCOMES = 100;

/** Scores over time in bounded memory: all of history ever more coarsely, and the recent past finely. */
export class Timeline {
  /** Of the latest outcome. */
  time: number | null = null;
  private whole: Period[] = [];
  private periodOutcomes = FIRST_PERIOD_OUTCOMES;
  private open = emptyPeriod();
  private readonly recent = new Ring<Period>(MOST_PERIODS);
  private openRecent = emptyPeriod();

  add(outcome: ScoredOutcome): void {
    this.time = outcome.outcomeTime;
    addOutcome(this.open, outcome);
    if (this.open.n === this.periodOutcomes) this.closePeriod();
    addOutcome(this.openRecent, outcome);
    if (this.openRecent.n === RECENT_PERIOD_OUTCOMES) {
      this.recent.push(this.openRecent);
      this.openRecent = emptyPeriod();
    }
  }

  periods(): { whole: Period[]; recent: Period[] } {
    const copyOf = (open: Period): Period[] => (open.n > 0 ? [sumOf([open])] : []);
    return {
      whole: [...this.whole, ...copyOf(this.open)],
      recent: [...this.recent.toArray(), ...copyOf(this.openRecent)],
    };
  }

  private closePeriod(): void {
    const { whole } = this;
    whole.push(this.open);
    this.open = emptyPeriod();
    if (whole.length < MOST_PERIODS) return;
    this.whole = Array.from({ length: MOST_PERIODS / 2 }, (_, pair) => sumOf(whole.slice(2 * pair, 2 * pair + 2)));
    this.periodOutcomes *= 2;
  }
}
