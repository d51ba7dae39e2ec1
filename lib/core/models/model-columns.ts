import type { ColumnSet } from '../features/feature-buffer.ts';
import { streamKindOf } from '../settings/model-settings.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { estimateColumns } from './estimates.ts';
import { onlineModelOf } from './model-table.ts';
import { streamPartsOf } from './stream-parts.ts';

/** What a feature buffer must have for this pipeline's model to predict and learn its rows. */
export function modelColumns(settings: PipelineSettings): ColumnSet<unknown>[] {
  const model = onlineModelOf(settings.model, streamKindOf(settings));
  return [estimateColumns, ...streamPartsOf(settings).columns, ...('columns' in model ? [model.columns] : [])];
}
