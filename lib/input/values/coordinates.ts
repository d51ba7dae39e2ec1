import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { quoted } from '../wording.ts';
import { checkedNumberSql, sampleNumbers } from './numbers.ts';
import { median, shareOf } from './sample-statistics.ts';

const PAIR = String.raw`(-?\d{1,3}\.\d+)[ ,;]+(-?\d{1,3}\.\d+)`;
const LONGITUDE_FIRST = /point|coordinates|^\[/i;

/** Two columns, or one that holds both, as `POINT (-73.5 45.5)` or `45.5, -73.5` do. */
export type CoordinateSource =
  { readonly latitude: RawColumn; readonly longitude: RawColumn } | { readonly point: RawColumn };

export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

export function holdsPoints({ sample }: RawColumn): boolean {
  const pair = new RegExp(String.raw`^\D*${PAIR}\D*$`);
  return shareOf(sample.slice(0, 50), (value) => pair.test(value)) >= 0.8;
}

/** SQL for the latitude and the longitude, each infinite where its cell is not a number. */
export function coordinatesSql(query: RowQuery, table: RawTable, source: CoordinateSource): [string, string] {
  if (!('point' in source)) {
    const [latitude, longitude] = query.steps(
      [source.latitude, source.longitude].map((column) => checkedNumberSql(table, column)),
    );
    return [latitude, longitude];
  }
  const anyPair = PAIR.replaceAll(String.raw`\.\d+`, String.raw`(?:\.\d+)?`);
  const pair = query.step(
    `regexp_extract(${source.point.text}, '${anyPair}', [${pointOrder(source.point).map((name) => `'${name}'`)}])`,
  );
  return [`TRY_CAST(${pair}.latitude AS DOUBLE)`, `TRY_CAST(${pair}.longitude AS DOUBLE)`];
}

function pointOrder({ sample, name }: RawColumn): (keyof Position)[] {
  const longitudeFirst = LONGITUDE_FIRST.test(sample[0]) || /(lon|lng).*lat/i.test(name);
  return longitudeFirst ? ['longitude', 'latitude'] : ['latitude', 'longitude'];
}

/** The middle of the first rows' positions; NaN if they have none. */
export function typicalPosition(table: RawTable, source: CoordinateSource): Position {
  const middle = (axis: keyof Position): number => {
    const values =
      'point' in source
        ? source.point.sample.map((value) =>
            Number(new RegExp(PAIR).exec(value)?.[1 + pointOrder(source.point).indexOf(axis)]),
          )
        : sampleNumbers(table, source[axis]);
    return median(values.filter((value) => value !== 0));
  };
  return { latitude: middle('latitude'), longitude: middle('longitude') };
}

export function describeCoordinates(source: CoordinateSource): string {
  if ('point' in source) return `${quoted(source.point.name)} (${pointOrder(source.point)[0]} first)`;
  return `${quoted(source.latitude.name)}, ${quoted(source.longitude.name)}`;
}
