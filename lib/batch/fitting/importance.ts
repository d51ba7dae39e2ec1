import { importanceShares, MOST_HELD_OUT_ROWS } from '../../core/explanation/importance.ts';
import type { FitOptions } from './candidates.ts';
import { type Dataset, rowCount, rowsWhere, selectRows } from './dataset.ts';
import { estimatedLabels, type FittedModel, fitModel, predict } from './model.ts';
import { splitRows } from './splits.ts';

const FEWEST_ROWS = 8;

/** By estimator, each feature's share on the test rows. With none, a twin is fitted without a quarter of the rows. */
export function fitImportance(model: FittedModel, train: Dataset, test: Dataset, options: FitOptions): number[][] {
  if (rowCount(test) > 0) return sharesOn(model, test, options);
  if (rowCount(train) < FEWEST_ROWS) return model.estimators.map(() => train.features.map(() => 0));
  const parts = splitRows(rowCount(train), null, { split: 'random', testSize: 0.25, seed: options.seed });
  const twin = fitModel(selectRows(train, parts.train), model.candidate, options);
  return sharesOn(twin, selectRows(train, parts.test), options);
}

function sharesOn(model: FittedModel, all: Dataset, { loss, quantile }: FitOptions): number[][] {
  const step = Math.ceil(rowCount(all) / MOST_HELD_OUT_ROWS);
  const { features, label } = selectRows(
    all,
    rowsWhere(rowCount(all), (row) => row % step === 0),
  );
  const lossOf = {
    squared: (error: number) => error ** 2,
    absolute: Math.abs,
    quantile: (error: number) => error * (quantile - Number(error < 0)),
  }[label.categories ? 'squared' : loss];
  return estimatedLabels(label).map((truth, index) => {
    const alone = { ...model, estimators: [model.estimators[index]] };
    return importanceShares(features.length, truth.values.length, (group, donors) => {
      const { values } = features[group];
      const shuffled = { ...features[group], values: values.map((_, row) => values[donors[row]]) };
      const [predictions] = predict(alone, {
        features: features.map((each, at) => (at === group ? shuffled : each)),
        label,
      });
      return predictions.map((prediction, row) => lossOf(truth.values[row] - prediction));
    });
  });
}
