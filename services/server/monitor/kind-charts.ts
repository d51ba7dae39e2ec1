import type { ScoredOutcome } from '../../../schemas/results.ts';
import { CellErrors } from './cell-errors.ts';
import { LearningCurve } from './learning-curve.ts';
import { PlaceErrors } from './place-errors.ts';
import { Residuals } from './residuals.ts';
import { Ring } from './ring.ts';
import { Timeline } from './timeline.ts';

/** What the charts draw of one kind of trip. Each kind has its own, so that no chart ever mixes two. */
export class KindCharts {
  readonly timeline = new Timeline();
  readonly learning = new LearningCurve();
  readonly residuals = new Residuals();
  readonly latestOutcomes = new Ring<ScoredOutcome>(600);
  readonly places = new PlaceErrors();
  readonly cells = new CellErrors();

  add(outcome: ScoredOutcome): void {
    const { origin, originLatitude, originLongitude, error } = outcome;
    this.timeline.add(outcome);
    this.learning.add(outcome);
    this.residuals.add(outcome.actual, outcome.prediction);
    this.latestOutcomes.push(outcome);
    if (originLatitude === null || originLongitude === null) this.places.add(origin, error);
    else this.cells.add(originLatitude, originLongitude, error);
  }
}
