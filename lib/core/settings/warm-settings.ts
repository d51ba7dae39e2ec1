import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { checkSameFamily } from '../models/model-table.ts';
import { streamKindOf } from './model-settings.ts';
import type { FeatureColumn, PipelineSettings } from './pipeline-settings.ts';
import { seriesOf, withSeries } from './series-column.ts';
import { checkSettingValues } from './setting-limits.ts';

/** What a model's parameters mean depends on these. The other settings may differ from the model file's. */
const BINDING = ['target', 'timezone'] as const;

/** The settings of a pipeline that starts from a model file: `given` over the file's own. Throws if they do not suit it. */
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
  const settings = { ...saved, ...given, features: warmFeatures(path, saved.features, given.features ?? []) };
  checkSettingValues(settings);
  checkSameFamily(saved.model, settings.model, streamKindOf(settings));
  return settings;
}

/** A model knows its columns by their place, so they stay first, and those that it lacks follow. */
export function warmFeatures(
  path: string,
  saved: readonly FeatureColumn[],
  wanted: readonly FeatureColumn[],
): FeatureColumn[] {
  const known = ({ name }: FeatureColumn): FeatureColumn | undefined => saved.find((column) => column.name === name);
  const changed = wanted.find((column) => column.kind === 'category' && known(column)?.kind === 'number');
  if (changed !== undefined) {
    const fix = `Leave out ${changed.series ? '--series' : '--categorical'}, or drop --from-model.`;
    throw new TripcastError('settings', `${path} was trained with ${changed.name} as a number. ${fix}`);
  }
  const series = seriesOf(wanted) ?? seriesOf(saved);
  if (series !== (seriesOf(saved) ?? series)) {
    const fix = 'Leave out --series, or drop --from-model.';
    throw new TripcastError('settings', `${path} was trained with --series ${seriesOf(saved)}, not ${series}. ${fix}`);
  }
  return withSeries([...saved, ...wanted.filter((column) => !known(column))], series);
}
