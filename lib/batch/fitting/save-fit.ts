import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { ranked } from '../../core/explanation/importance.ts';
import { hashedText } from '../../core/features/category.ts';
import { isPersonal } from '../../core/features/personal-columns.ts';
import { parametersFromFit } from '../../core/models/from-fit.ts';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import { writeModelFile } from '../../stream/model-store/model-file.ts';
import type { EnrichedTable, TableOptions } from '../table/enriched-table.ts';
import type { Derivation } from '../table/shape-query.ts';
import { type BatchModel, type SavedVariable, writeBatchModel } from './batch-model.ts';
import { type Dataset, rowCount, type Variable } from './dataset.ts';
import type { FinalFit, Workbench } from './jobs.ts';
import { MISSING_CATEGORY } from './read-dataset.ts';

/** What saving needs of the table, which is closed by then. */
export interface Training extends Pick<BatchModel, 'trips' | 'timezone' | 'derived' | 'reference'> {
  /** Why a pipeline could not make these columns, or null. */
  readonly unstreamable: string | null;
}

export function describeTraining(table: EnrichedTable, dataset: Dataset, options: TableOptions): Training {
  const { trips, reference } = table;
  const derived = derivationsBehind(dataset.features, options.derived ?? []);
  return { trips, reference, derived, timezone: options.timezone, unstreamable: unstreamable(table, dataset) };
}

function unstreamable(table: EnrichedTable, { label, features }: Dataset): string | null {
  if (table.trips) return 'it is a batch model of trips';
  if (label.categories) return 'it predicts classes';
  for (const { name, categories } of [label, ...features]) {
    const { kind, source } = table.column(name);
    if (source !== 'file') return `"${name}" is derived`;
    if (categories || kind !== 'number') return `"${name}" is not a number`;
  }
  return features.some(({ name }) => name === label.name) ? 'its label is a feature' : null;
}

function derivationsBehind(features: readonly Variable[], derived: readonly Derivation[]): Derivation[] {
  const kept: Derivation[] = [];
  for (const derivation of derived.toReversed()) {
    const name = derivation.name.toLowerCase();
    const word = new RegExp(`(?<!\\w)${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?!\\w)`, 'i');
    const isFeature = features.some((feature) => feature.name.toLowerCase() === name);
    if (isFeature || kept.some(({ expression }) => word.test(expression))) kept.unshift(derivation);
  }
  return kept;
}

/** Writes a pipeline's model file where a pipeline can go on from the model, and else a batch model and says why. */
export async function saveFit(
  path: string,
  best: FinalFit,
  bench: Workbench,
  { unstreamable, ...training }: Training,
): Promise<string | null> {
  const { estimators, candidate } = best.model;
  if (estimators.some((estimator) => 'descent' in estimator && estimator.descent?.ending === 'diverged')) {
    throw new TripcastError('input', `${path} was not written, as the descent diverged. Lower --rate.`);
  }
  const { train, options } = bench;
  const reason = unstreamable ?? (options.loss === 'squared' ? null : 'a pipeline learns under the squared loss');
  if (reason === null) await saveVersion(path, best, bench, training.timezone);
  else {
    const label = savedVariable(train.label);
    const features = train.features.map(savedVariable).map((each) => (training.trips ? withoutPersonal(each) : each));
    const margins = train.label.categories ? null : marginsOf(best, bench);
    await writeBatchModel(path, { candidate, estimators, label, features, margins, ...training });
  }
  return reason;
}

function savedVariable({ name, values, categories }: Variable): SavedVariable {
  if (!categories) return { name, categories: null, typical: quantiles(values, [0.5])[0] };
  const counts = categories.map(() => 0);
  for (const code of values) counts[code]++;
  return { name, categories, typical: counts.reduce((best, count, code) => (count > counts[best] ? code : best), 0) };
}

function withoutPersonal(variable: SavedVariable): SavedVariable {
  const hashed = (category: string): string =>
    category === MISSING_CATEGORY ? category : (hashedText(category) ?? '');
  return isPersonal(variable.name) ? { ...variable, categories: variable.categories?.map(hashed) ?? null } : variable;
}

/** From the test rows' residuals, or the training rows' where there are none. */
function marginsOf({ predictions }: FinalFit, bench: Workbench): [number, number] {
  const part = rowCount(bench.test) > 0 ? 'test' : 'train';
  const residuals = bench[part].label.values.map((actual, row) => actual - predictions[part][0][row]);
  const tail = (1 - DEFAULT_SETTINGS.coverage) / 2;
  const [low, high] = quantiles(residuals, [tail, 1 - tail]);
  return [Math.min(0, low), Math.max(0, high)];
}

function quantiles(values: Float64Array, shares: readonly number[]): number[] {
  const sorted = values.filter(Number.isFinite).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? Number.NaN);
}

/** As the stream's own `sgd` or `trees`. */
async function saveVersion(path: string, best: FinalFit, { train, test }: Workbench, timezone: string): Promise<void> {
  const [[estimator], [shares]] = [best.model.estimators, best.importance];
  const model = 'arrays' in estimator ? 'trees' : 'sgd';
  const settings: PipelineSettings = {
    ...DEFAULT_SETTINGS,
    model,
    timezone,
    target: train.label.name,
    features: train.features.map(({ name }) => ({ name, kind: 'number' })),
  };
  const [training, heldOut] = [train, rowCount(test) > 0 ? test : train].map(({ features, label }) => ({
    columns: features.map(({ values }) => values),
    target: label.values,
  }));
  await writeModelFile(path, {
    settings,
    info: { version: 1, model, time: 0, learned: rowCount(train), status: 'served', reason: '', trial: null },
    parameters: parametersFromFit(settings, estimator, training, heldOut),
    importance: shares && ranked(train.features, shares),
  });
}
