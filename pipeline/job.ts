import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { splitNames } from '../lib/base/text/split-names.ts';
import type { ModelParameters } from '../lib/core/models/model.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import {
  DEFAULT_SETTINGS,
  type FeatureColumn,
  type LearningSettings,
  type PipelineSettings,
} from '../lib/core/settings/pipeline-settings.ts';
import { checkSeries, seriesOf, withSeries } from '../lib/core/settings/series-column.ts';
import { checkSettingValues } from '../lib/core/settings/setting-limits.ts';
import { warmFeatures, warmSettings } from '../lib/core/settings/warm-settings.ts';
import type { History } from '../lib/input/history.ts';
import type { InputOptions, ReferenceFiles } from '../lib/input/input-options.ts';
import { isSimulated } from '../lib/input/simulation/is-simulated.ts';
import type { Reference } from '../schemas/reference.ts';
import { delayOutcomes, hideDestinations } from '../services/replay/told-later.ts';

export interface JobOptions extends Partial<InputOptions>, ReferenceFiles, Partial<LearningSettings> {
  /** A model file to start warm from. Its settings are adopted, and its stations, routes and zones if none are given. */
  readonly fromModel?: string;
  /** Tells each trip's destination only at its end, as a docked system does. */
  readonly hideDestination?: boolean;
  /** Tells each reading's outcome this many seconds after the reading. */
  readonly outcomeDelaySeconds?: number;
}

/** A history, and all that a pipeline needs to run over it. */
export interface Job {
  readonly history: History;
  readonly reference: Reference;
  readonly settings: PipelineSettings;
  readonly from?: ModelParameters;
  readonly simulated: boolean;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const DEMO_CITY = { seed: 1, trips: 80_000, stations: 100 };

/** Opens users' files, or with none a simulated city. Close the job's history when done. */
export async function openJob(files: readonly string[], options: JobOptions): Promise<Job> {
  const { fromModel } = options;
  const given = givenSettings(options);
  const warm = fromModel
    ? await (await import('../lib/stream/model-store/model-file.ts')).readModelFile(fromModel)
    : null;
  const base = fromModel && warm ? warmSettings(fromModel, warm.settings, given) : { ...DEFAULT_SETTINGS, ...given };
  checkSettingValues(base);
  if (options.hideDestination && streamKindOf(base) !== 'trips') {
    throw new TripcastError('usage', 'Readings have no destination. Leave out --hide-destination.');
  }
  const { outcomeDelaySeconds, series = seriesOf(base.features) } = options;
  checkSeries(base, series);
  if (outcomeDelaySeconds !== undefined) checkOutcomeDelay(outcomeDelaySeconds, base);
  const features = warm ? [...new Set([...namesOf(base.features), ...(options.features ?? [])])] : options.features;
  if (fromModel) warmFeatures(fromModel, base.features, declaredColumns({ categorical: options.categorical, series }));
  const categorical = [...(options.categorical ?? []), ...categoriesOf(warm ? base.features : [])];
  const input = await (files.length > 0 ? openFiles : openCity)(files, {
    ...options,
    ...base,
    features,
    categorical,
    fixedColumns: warm ? base.features : options.fixedColumns,
    series,
    known: warm?.reference,
  });
  const { history, notes, warnings } = input;
  const own = <Kind extends keyof Reference>(kind: Kind): Reference[Kind] =>
    input.reference[kind].length > 0
      ? input.reference[kind]
      : ({ ...input.reference, ...warm?.reference } as Reference)[kind];
  const stations = [...own('stations'), ...history.observedStations];
  const told = options.hideDestination || input.hidesDestinations ? hideDestinations(history) : history;
  return {
    history: outcomeDelaySeconds ? delayOutcomes(told, outcomeDelaySeconds) : told,
    reference: { stations, routes: own('routes'), zones: own('zones') },
    settings: {
      ...base,
      features: fromModel
        ? withSeries(
            [...base.features, ...history.features.filter(({ name }) => !namesOf(base.features).includes(name))],
            seriesOf(history.features),
          )
        : history.features,
    },
    from: warm?.parameters,
    simulated: isSimulated(stations),
    notes,
    warnings,
  };
}

function checkOutcomeDelay(seconds: number, settings: PipelineSettings): void {
  if (streamKindOf(settings) !== 'readings') {
    throw new TripcastError('usage', "A trip's outcome comes at its end. Leave out --outcome-delay.");
  }
  if (!(seconds >= 0)) throw new TripcastError('usage', `--outcome-delay takes 0 or more seconds, not ${seconds}.`);
  if (seconds < settings.expirySeconds) return;
  const cause = `A reading waits only ${settings.expirySeconds} s for its outcome, and --outcome-delay is ${seconds}.`;
  throw new TripcastError('usage', `${cause} Give an --expiry that is longer than the delay.`);
}

export const namesOf = (features: readonly FeatureColumn[] = []): string[] => features.map(({ name }) => name);

/** Where no row or event can show a column's kind, it is a number unless it is said to be a category. */
export function declaredColumns(wish: Pick<JobOptions, 'features' | 'categorical' | 'series'>): FeatureColumn[] {
  const categories = splitNames(wish.categorical ?? []);
  const names = new Set([...splitNames(wish.features ?? []), ...categories]);
  const kindOf = (name: string): FeatureColumn['kind'] => (categories.includes(name) ? 'category' : 'number');
  return withSeries(
    [...names].map((name) => ({ name, kind: kindOf(name) })),
    wish.series,
  );
}

export function categoriesOf(features: PipelineSettings['features'] = []): string[] {
  return features.filter(({ kind }) => kind === 'category').map(({ name }) => name);
}

export function givenSettings(options: JobOptions): Partial<PipelineSettings> {
  const isGiven = ([key, value]: [string, unknown]): boolean =>
    key in DEFAULT_SETTINGS && key !== 'features' && value !== undefined && value !== null;
  return Object.fromEntries(Object.entries(options).filter(isGiven));
}

type Input = Pick<Job, 'history' | 'reference' | 'notes' | 'warnings'> & { readonly hidesDestinations?: boolean };

async function openFiles(files: readonly string[], options: InputOptions & ReferenceFiles): Promise<Input> {
  const { openInput } = await import('../lib/input/open-input.ts');
  const sql = options.where?.length ? await import('../lib/batch/table/filter-sources.ts') : null;
  return openInput([...files], options, sql?.filterSources);
}

async function openCity(
  _: unknown,
  { target, stations, routes, zones, where }: InputOptions & ReferenceFiles,
): Promise<Input> {
  if (target !== null || stations?.length || routes?.length || zones || where?.length) {
    throw new TripcastError(
      'usage',
      'No FILE of trips or readings was given. Name one, or drop the flags that describe it.',
    );
  }
  const { SimulatedCity } = await import('../lib/input/simulation/simulated-city.ts');
  const city = new SimulatedCity(DEMO_CITY);
  const history = city.history();
  return { history, reference: city.reference, notes: history.notes, warnings: history.warnings };
}
