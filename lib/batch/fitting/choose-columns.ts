import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { splitNames } from '../../base/text/split-names.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';

export type FittedTable = Pick<
  EnrichedTable,
  'schema' | 'trips' | 'column' | 'columns' | 'count' | 'read' | 'rejected'
>;

/** All known at a trip's start. The other columns may hold the outcome, so they count only when they are named. */
const TRIP_FEATURES = ['geodesic_m', 'hour_band', 'weekday', 'rider'];

interface ColumnChoice {
  readonly label?: string;
  readonly features: readonly string[];
  readonly categorical: readonly string[];
  readonly splitBy?: string;
}

/** All that a fit reads of a table of trips, known before it is built so that the rest can be spared. */
export function tripColumnsRead({ label = 'duration', features, categorical, splitBy }: ColumnChoice): string[] {
  const listed = splitNames([...(features.length > 0 ? features : TRIP_FEATURES), ...categorical]);
  return [...new Set([label, ...listed, ...(splitBy === undefined ? [] : [splitBy]), 'route_s'])];
}

export function chooseLabel(table: FittedTable, given: string | undefined): string {
  if (given !== undefined) return table.column(given).name;
  if (table.trips) return 'duration';
  const names = table.schema.map(({ name }) => name);
  const named = names.find((name) => name.toLowerCase() === 'label');
  if (named) return named;
  const listed = `${names.slice(0, 12).join(', ')}${names.length > 12 ? ', …' : ''}`;
  throw new TripcastError('usage', `Say which column to predict with --label: one of ${listed}.`);
}

export function chooseFeatures(table: FittedTable, label: string, given: readonly string[]): string[] {
  if (given.length > 0) return namedColumns(table, given);
  const usual = table.trips
    ? TRIP_FEATURES
    : table.schema.filter(({ kind }) => kind !== 'time').map(({ name }) => name);
  const features = usual.filter((name) => name !== label);
  if (features.length > 0) return features;
  throw new TripcastError('input', `There is no column but "${label}" to learn from. Add one with --derive.`);
}

/** Each text is a column's name, or several with commas between. */
export function namedColumns(table: FittedTable, texts: readonly string[]): string[] {
  const isName = (text: string) => table.schema.some(({ name }) => name.toLowerCase() === text.toLowerCase());
  const names = splitNames(texts, isName);
  return [...new Set(names.map((name) => table.column(name).name))];
}
