import { createBaselines } from '../../../lib/core/baselines/create-baselines.ts';
import type { FeatureBuffer, Steps } from '../../../lib/core/features/feature-buffer.ts';
import type { Baseline } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { BaselineName } from '../../../schemas/results.ts';

/** The simple models that the served one is scored against. They need nothing of it, so any thread may run them. */
export class Baselines {
  readonly names: readonly BaselineName[];
  readonly #models: readonly Baseline[];

  constructor(settings: PipelineSettings, states?: Record<string, unknown>) {
    const baselines = createBaselines(settings, states);
    this.names = Object.keys(baselines) as BaselineName[];
    this.#models = Object.values(baselines);
  }

  /** They are live, so what each says at a start depends on the outcomes just before it. */
  run(buffer: FeatureBuffer, steps: Steps): void {
    for (let i = 0; i < this.#models.length; i++) this.#models[i].run(buffer, steps, buffer.baselines[i]);
  }

  save(): Record<string, unknown> {
    return Object.fromEntries(this.names.map((name, i) => [name, this.#models[i].save()]));
  }
}
