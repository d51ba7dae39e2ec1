import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { type EnrichmentSettings, type FeatureColumn, streamKindOf } from './model-settings.ts';

export const seriesOf = (features: readonly FeatureColumn[] = []): string | undefined =>
  features.find(({ series }) => series)?.name;

/** The same columns, with `series` as the category that tells machines apart. It is added if they lack it. */
export function withSeries(features: readonly FeatureColumn[], series: string | undefined): FeatureColumn[] {
  if (series === undefined) return [...features];
  const marked: FeatureColumn = { name: series, kind: 'category', series: true };
  if (!features.some(({ name }) => name === series)) return [...features, marked];
  return features.map((column) => (column.name === series ? marked : column));
}

export function checkSeries({ target }: Pick<EnrichmentSettings, 'target'>, series: string | undefined): void {
  if (series === undefined) return;
  if (streamKindOf({ target }) !== 'readings') {
    throw new TripcastError('usage', '--series is for readings. Give --target too, or leave it out.');
  }
  if (series === target) {
    throw new TripcastError('usage', `${series} is the target. Give --series the column that names the machine.`);
  }
}
