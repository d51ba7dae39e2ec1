import type { ScoredOutcome, ScoreScope } from '../../../schemas/results.ts';

export interface KindScore {
  n: number;
  /** The sum of absolute errors. */
  error: number;
}

/** The kinds of trip are scored apart. The charts follow one, and the page says what they leave out. */
export class TripKinds {
  readonly scores: Partial<Record<ScoreScope, KindScore>> = {};

  /** As in a backtest's report: `headline`, unless no trip had two known places, or more were open or after the fact. */
  get main(): ScoreScope {
    const size = (kind: ScoreScope): number => this.scores[kind]?.n ?? 0;
    let main: ScoreScope = size('headline') === 0 && size('unknown_place') > 0 ? 'unknown_place' : 'headline';
    if (size('open_destination') > size(main)) main = 'open_destination';
    return size('after_the_fact') > size(main) ? 'after_the_fact' : main;
  }

  add({ group, openDestination, afterTheFact, coldStart, error }: ScoredOutcome): ScoreScope {
    const ofTrip = afterTheFact ? 'after_the_fact' : openDestination ? 'open_destination' : group;
    const kind = coldStart ? 'cold_start' : ofTrip;
    this.scores[kind] ??= { n: 0, error: 0 };
    this.scores[kind].n++;
    this.scores[kind].error += Math.abs(error);
    return kind;
  }
}
