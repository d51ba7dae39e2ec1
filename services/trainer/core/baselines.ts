import { BASELINES, baselinesFor } from '../../../lib/core/baselines/baseline-table.ts';
import { type BindRows, rowByRow } from '../../../lib/core/baselines/columnar-baseline.ts';
import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import type { FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import { tripColumns } from '../../../lib/core/models/trips/trip-columns.ts';
import { type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import { type MicroBatch, STEP, stepAt } from './micro-batch.ts';

/** The simple models that the served one is scored against. They need nothing of it, so any thread may run them. */
export class Baselines {
  readonly names: readonly string[];
  readonly #states: Record<string, unknown> = {};
  readonly #binders: readonly BindRows[];

  /** A baseline that `saved` lacks starts cold. */
  constructor(settings: ModelSettings, saved: Record<string, unknown> = {}) {
    this.#binders = baselinesFor(streamKindOf(settings)).map(({ name, model }) => {
      const state = saved[name] ?? model.start(settings);
      this.#states[name] = state;
      return 'columns' in model ? model.open(state, settings) : rowByRow(model.open(state, settings));
    });
    this.names = Object.keys(this.#states);
  }

  /** Takes the steps from `from` up to `to`. They have no versions, so a prediction knows the outcomes just before it. */
  run(buffer: FeatureBuffer, batch: MicroBatch, from = 0, to = batch.steps.length): void {
    const { baselines } = buffer.of(scoreColumns);
    const { rows } = batch;
    const isOpen = streamKindOf(buffer.settings) === 'trips' ? buffer.of(tripColumns).isOpen : null;
    for (const [index, bind] of this.#binders.entries()) {
      const regressor = bind(buffer, baselines[index]);
      const wanted = BASELINES[this.names[index]].forOpenTrips ? 1 : 0;
      for (let at = from; at < to; at++) {
        const step = stepAt(batch, at);
        if (isOpen !== null && isOpen[rows[at]] !== wanted) {
          baselines[index][rows[at]] = Number.NaN;
          continue;
        }
        switch (step) {
          case STEP.predict:
            regressor.predict(rows[at]);
            break;
          case STEP.learn:
          case STEP.teach:
            regressor.learn(rows[at]);
            break;
          default:
            step satisfies never;
        }
      }
    }
  }

  /** By name, in the order of their columns. */
  save(): Record<string, unknown> {
    return this.#states;
  }
}
