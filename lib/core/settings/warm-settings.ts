import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { PipelineSettings } from './pipeline-settings.ts';

/** What a model's parameters mean depends on these. The other settings may differ from the model file's. */
const BINDING = ['model', 'target', 'timezone', 'coverage', 'minDurationSeconds', 'maxDurationSeconds'] as const;

/** The settings of a pipeline that starts from a model file: the file's own, which `given` may not contradict. */
export function warmSettings(
  path: string,
  saved: PipelineSettings,
  given: Partial<PipelineSettings>,
): PipelineSettings {
  for (const key of BINDING) {
    if (given[key] === undefined || given[key] === saved[key]) continue;
    throw new TripcastError(
      'settings',
      `${path} was trained with ${key} ${saved[key] ?? 'unset'}, not ${given[key]}. Leave that flag out, or drop --from-model.`,
    );
  }
  return { ...saved, ...given, features: saved.features };
}
