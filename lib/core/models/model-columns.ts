import type { Column, ColumnSet, FeatureBuffer } from '../features/feature-buffer.ts';
import { type ModelSettings, streamKindOf } from '../settings/model-settings.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { estimateColumns } from './estimates.ts';
import { entryOf, onlineModelOf } from './model-table.ts';
import type { RecentLayer } from './recent-layer.ts';
import { streamPartsOf } from './stream-parts.ts';

/** What a feature buffer must have for this pipeline's model to predict and learn its rows. */
export function modelColumns(settings: PipelineSettings): ColumnSet<unknown>[] {
  const model = onlineModelOf(settings.model, streamKindOf(settings));
  return [...keptSetsOf(settings), ...streamPartsOf(settings).columns, ...('columns' in model ? [model.columns] : [])];
}

/** The sets that predicting writes and learning reads. They are the same for every model of a stream. */
export function keptSetsOf(settings: ModelSettings): ColumnSet<object>[] {
  const { recent } = streamPartsOf(settings);
  return recent ? [estimateColumns, recent.columns] : [estimateColumns];
}

/** Their columns, by name. A column may hold several values for each row. */
export function keptColumnsOf(buffer: FeatureBuffer): Record<string, Column> {
  return Object.assign({}, ...keptSetsOf(buffer.settings).map((set) => buffer.of(set)));
}

export function recentLayerOf(settings: PipelineSettings): RecentLayer | undefined {
  return entryOf(settings.model).recent?.includes(streamKindOf(settings)) ? streamPartsOf(settings).recent : undefined;
}
