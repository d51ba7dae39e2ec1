import type { Predictor } from '../../../lib/core/models/model.ts';
import type { ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import type { Evaluation, Notice, Prediction, ScoredOutcome, VersionInfo } from '../../../schemas/results.ts';

/** Why an event was not predicted, or a predicted example not learned. */
export type SetAsideReason =
  | 'repeated_start'
  | 'repeated_end'
  | 'end_without_start'
  | 'end_before_start'
  | 'duration_out_of_range'
  | 'other_destination'
  | 'expired';

/** Odd events that are handled all the same. */
export type Oddity = 'late' | 'clock_ahead' | 'end_arrived_first';

/** Where the trainer's results go. Every call is synchronous; a listener takes only what it needs. */
export interface TrainerListener {
  predicted?(prediction: Prediction): void;
  scored?(outcome: ScoredOutcome): void;
  /** Called before any prediction names the version. The predictor and its arrays hold only until the next call. */
  versioned?(info: VersionInfo, predictor: Predictor): void;
  evaluated?(evaluation: Evaluation): void;
  noticed?(notice: Notice): void;
  setAside?(reason: SetAsideReason, item: ExampleLabels | Outcome): void;
  oddity?(kind: Oddity): void;
}
