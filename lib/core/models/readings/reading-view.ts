import type { ModelSettings } from '../../settings/model-settings.ts';
import { categoryCode, type TreeView } from '../boosting/tree-view.ts';
import { clamp } from '../clamp.ts';
import { tamed } from './column-scale.ts';

/** Rows × columns × trees in one refit: a larger table gets fewer trees. */
const MOST_WORK = 2e7;
/** A table of up to this many columns can afford fine bins. */
const NARROW_TABLE = 12;

export function readingView({ features: columns }: ModelSettings): TreeView {
  return {
    names: columns.map(({ name }) => name),
    categorical: columns.map(({ kind }) => kind === 'category'),
    read: (buffer) => ({
      fill(row, values) {
        const features = buffer.featuresOf(row);
        for (let column = 0; column < columns.length; column++) {
          values[column] =
            columns[column].kind === 'category' ? categoryCode(features[column]) : tamed(features[column]);
        }
      },
      offset: () => 0,
    }),
    onlineTrust: 0,
    rawScoreOf: tamed,
    outcomeOf: (rawScore) => rawScore,
    predictionOf: (rawScore) => rawScore,
    loss: (error) => error ** 2,
    growth: 0.2,
    // Here the trees carry the prediction, and the trips' longer delay would cost 1% of accuracy.
    delay: { share: 0.04, least: 25, spareShare: 0 },
    options: (rows) => ({
      loss: 'squared',
      trees: Math.round(Math.min(clamp(MOST_WORK / (rows * columns.length), 60, 200), 4 * Math.sqrt(rows))),
      rate: 0.1,
      leaves: 64,
      minLeafRows: 4,
      splitColumnShare: 0.6,
      bins: columns.length <= NARROW_TABLE ? 1023 : 63,
    }),
  };
}
