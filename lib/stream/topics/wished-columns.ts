// A column's kind is known only once an event shows it, so `--feature` and `--categorical` cannot be stored as settings
// when a service starts. They wait here for that event, whichever service was given them.

import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { splitNames } from '../../base/text/split-names.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { seriesOf } from '../../core/settings/series-column.ts';
import { readAll } from '../kafka/read-log.ts';
import type { Pipeline } from './pipeline.ts';
import { contradiction, readSettings } from './stored-settings.ts';

export interface WishedColumns {
  readonly features?: readonly string[];
  readonly categorical?: readonly string[];
  readonly series?: string;
}

/** As the number of partitions is, a wish is the key of an empty claim, so that no release takes it for a setting. */
const KEY = 'columns/1/';

/** Refuses what contradicts the pipeline's columns, and stores the wish while there are none. */
export async function wishColumns(pipeline: Pipeline, wish: WishedColumns): Promise<void> {
  const { features = [], categorical = [], series } = wish;
  if (features.length + categorical.length === 0 && series === undefined) return;
  const { features: fixed, startingModel } = await readSettings(pipeline);
  if (fixed !== undefined) return checkColumns(pipeline.name, fixed, wish, Boolean(startingModel));
  const key = KEY + JSON.stringify({ features: splitNames(features), categorical: splitNames(categorical), series });
  const records = [{ key, value: pipeline.codecs.claims.encode({ given: {}, defaults: {} }) }];
  await pipeline.publisher.publish([{ topic: pipeline.topics.settings, partition: 0, records }]);
}

/** Of each flag, what was given last. */
export async function readWishedColumns({
  cluster,
  topics,
}: Pipeline): Promise<WishedColumns & Required<Omit<WishedColumns, 'series'>>> {
  const keys = (await readAll(cluster, { topic: topics.settings, partition: 0 })).map(({ key }) => String(key));
  const wishes = keys.filter((key) => key.startsWith(KEY)).map((key) => JSON.parse(key.slice(KEY.length)));
  const last = (flag: 'features' | 'categorical'): string[] =>
    wishes.findLast((wish) => wish[flag].length > 0)?.[flag] ?? [];
  const series = wishes.findLast((wish) => wish.series !== undefined)?.series;
  return { features: last('features'), categorical: last('categorical'), series };
}

/** In a `warm` pipeline the flags add to its model's columns, and need not repeat those. */
export function checkColumns(name: string, fixed: readonly FeatureColumn[], wish: WishedColumns, warm = false): void {
  const named = (text: string): FeatureColumn | undefined => fixed.find((column) => column.name === text);
  const [features, categorical] = [wish.features, wish.categorical].map((texts = []) =>
    splitNames(texts, (text) => named(text) !== undefined),
  );
  const series = seriesOf(fixed);
  if ((wish.series ?? series) !== series) throw contradiction(name, 'series', series ?? null, wish.series);
  const all = [...new Set([...features, ...categorical, ...(series === undefined ? [] : [series])])];
  const lacking = warm ? all.find((each) => !named(each)) : undefined;
  if (lacking !== undefined) {
    const fix = 'To add it, start another pipeline with --name, and give the flag together with --from-model.';
    throw new TripcastError(
      'settings',
      `Pipeline "${name}" was set up from a model, without the column ${lacking}. ${fix}`,
    );
  }
  if (!warm && features.length > 0 && !(all.length === fixed.length && all.every(named))) {
    throw contradiction(
      name,
      'features',
      fixed,
      all.map((each) => ({ name: each })),
    );
  }
  const other = categorical.find((each) => named(each)?.kind !== 'category');
  if (other === undefined) return;
  const fix = 'Leave out --categorical, or start another pipeline with --name.';
  const how = named(other) ? `with ${other} as a number` : `without the column ${other}`;
  throw new TripcastError('settings', `Pipeline "${name}" was set up ${how}. ${fix}`);
}
