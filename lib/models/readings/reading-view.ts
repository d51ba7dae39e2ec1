import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { categoryCode, type TreeView } from '../boosting/tree-view.ts';
import { tamed } from './column-scale.ts';

export function readingView({ features: columns }: PipelineSettings): TreeView {
  return {
    names: columns.map(({ name }) => name),
    categorical: columns.map(({ kind }) => kind === 'category'),
    fill(features, _centre, _familiarity, row) {
      for (let column = 0; column < columns.length; column++) {
        row[column] = columns[column].kind === 'category' ? categoryCode(features[column]) : tamed(features[column]);
      }
    },
    offset: () => 0,
    centreOf: tamed,
    predictionOf: (centre) => centre,
    loss: (centre, actual) => (centre - actual) ** 2,
    growth: 0.1,
    options: () => ({ loss: 'squared', trees: 200, rate: 0.08, leaves: 48, minLeafRows: 8, splitColumnShare: 0.6 }),
  };
}
