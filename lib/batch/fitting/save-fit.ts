import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { parametersFromFit } from '../../core/models/from-fit.ts';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import { writeModelFile } from '../../stream/model-store/model-file.ts';
import { isLinear } from './candidates.ts';
import type { FittedTable } from './choose-columns.ts';
import { type Dataset, rowCount } from './dataset.ts';
import type { FittedModel } from './model.ts';
import type { PreparedFit } from './prepare-fit.ts';

/** Says before the fitting, which may be long, if the stream could not go on from its result. */
export function refuseUnsavable(table: FittedTable, { dataset, algorithms, bench }: PreparedFit): void {
  const refuse = (reason: string): never => {
    throw new TripcastError('usage', `--save-model ${reason}`);
  };
  const { label, features } = dataset;
  if (table.trips) refuse('takes a model of readings. For trips, use "tripcast backtest --save-model".');
  if (label.categories)
    refuse('takes a model of a number, not of classes. For a label of 0 and 1, add --task regression.');
  const other = algorithms.find((algorithm) => !isLinear(algorithm) && algorithm !== 'boosted');
  if (other) refuse(`takes a linear or boosted model. Leave ${other} out of --algorithm.`);
  if (bench.options.loss !== 'squared')
    refuse('takes the squared loss, which the stream learns readings by. Leave out --loss.');
  for (const { name, categories } of [label, ...features]) {
    const { kind, source } = table.column(name);
    if (source !== 'file')
      refuse(`cannot use "${name}": the stream has only the file's own columns. Use --write-table, and fit that.`);
    if (categories || kind !== 'number')
      refuse(`takes columns of numbers, and "${name}" is not one. Leave it out of --feature.`);
  }
  if (features.some(({ name }) => name === label.name))
    refuse(`cannot use the label as a feature. Leave "${label.name}" out of --feature.`);
}

/** Writes the model as the stream's own `sgd` or `trees`, for `--from-model`. */
export async function saveFit(
  path: string,
  { estimators }: FittedModel,
  train: Dataset,
  timezone?: string,
): Promise<void> {
  const [estimator] = estimators;
  if ('descent' in estimator && estimator.descent?.ending === 'diverged') {
    throw new TripcastError('input', `${path} was not written, as the descent diverged. Lower --rate.`);
  }
  const settings: PipelineSettings = {
    ...DEFAULT_SETTINGS,
    model: 'arrays' in estimator ? 'trees' : 'sgd',
    timezone: timezone ?? DEFAULT_SETTINGS.timezone,
    target: train.label.name,
    features: train.features.map(({ name }) => ({ name, kind: 'number' })),
  };
  const training = { columns: train.features.map(({ values }) => values), target: train.label.values };
  await writeModelFile(path, {
    settings,
    info: {
      version: 1,
      model: settings.model,
      time: 0,
      learned: rowCount(train),
      status: 'served',
      reason: '',
      trial: null,
    },
    parameters: parametersFromFit(settings, estimator, training),
  });
}
