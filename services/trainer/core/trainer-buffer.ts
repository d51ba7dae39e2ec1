import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import { type BufferMemory, FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import { modelColumns } from '../../../lib/core/models/model-columns.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';

/** A feature buffer with the columns of the pipeline's model and of its scoring. */
export function trainerBuffer(settings: PipelineSettings, capacity: number, memory?: BufferMemory): FeatureBuffer {
  return new FeatureBuffer(settings, [...modelColumns(settings), scoreColumns], capacity, memory);
}
