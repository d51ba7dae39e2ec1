import { baselinesFor } from '../../../lib/core/baselines/baseline-table.ts';
import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import type { FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import type { Regressor } from '../../../lib/core/models/online-model.ts';
import { type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import { type MicroBatch, STEP, stepAt } from './micro-batch.ts';

/** The simple models that the served one is scored against. They need nothing of it, so any thread may run them. */
export class Baselines {
  readonly names: readonly string[];
  readonly #states: Record<string, unknown> = {};
  readonly #regressors: readonly Regressor[];

  /** A baseline that `saved` lacks starts cold. */
  constructor(settings: ModelSettings, saved: Record<string, unknown> = {}) {
    this.#regressors = baselinesFor(streamKindOf(settings)).map(({ name, model }) => {
      this.#states[name] = saved[name] ?? model.start(settings);
      return model.open(this.#states[name], settings);
    });
    this.names = Object.keys(this.#states);
  }

  /** Takes the steps from `from` up to `to`. They are never frozen, so a prediction knows the outcomes just before it. */
  run(buffer: FeatureBuffer, batch: MicroBatch, from = 0, to = batch.steps.length): void {
    const regressors = this.#regressors;
    const { baselines, actual } = buffer.of(scoreColumns);
    for (let at = from; at < to; at++) {
      const row = batch.rows[at];
      const features = buffer.featuresOf(row);
      const step = stepAt(batch, at);
      switch (step) {
        case STEP.predict:
          for (let i = 0; i < regressors.length; i++) baselines[i][row] = regressors[i].predict(features);
          break;
        case STEP.learn:
          for (let i = 0; i < regressors.length; i++) regressors[i].learn(features, actual[row]);
          break;
        default:
          step satisfies never;
      }
    }
  }

  /** By name, in the order of their columns. */
  save(): Record<string, unknown> {
    return this.#states;
  }
}
