import type { Database } from '../tables/database.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { quoted } from '../wording.ts';
import { checkedNumberSql, sampleNumbers } from './numbers.ts';
import { type Position, routeEnds } from './route-ends.ts';
import { median, shareOf } from './sample-statistics.ts';

const PAIR = String.raw`(-?\d{1,3}\.\d+)[ ,;]+(-?\d{1,3}\.\d+)`;
const ANY_PAIR = PAIR.replaceAll(String.raw`\.\d+`, String.raw`(?:\.\d+)?`);
const LONE_PAIR = new RegExp(String.raw`^\D*${PAIR}\D*$`);
const LONGITUDE_FIRST = /point|coordinates|^\[/i;

/** Two columns; one that holds both, as `POINT (-73.5 45.5)` or `45.5, -73.5` do; or one end of a whole route. */
export type CoordinateSource =
  { readonly latitude: RawColumn; readonly longitude: RawColumn } | { readonly point: RawColumn } | RouteEnd;

interface RouteEnd {
  readonly route: RawColumn;
  readonly end: 0 | 1;
}

const ROUTE_FUNCTION = 'route_ends';

/** Some routes may be empty or stand still, but not all. */
export function holdsRoutes({ sample }: RawColumn): boolean {
  const ends = sample.slice(0, 50).map(routeEnds);
  const moves = ends.some((each) => each !== null && each[0] !== each[1]);
  return moves && shareOf(ends, (each) => each?.every(isInDegrees) ?? false) >= 0.3;
}

const isInDegrees = ({ latitude, longitude }: Position): boolean =>
  [latitude, longitude].every((degrees) => Math.abs(degrees) <= 180 && !Number.isInteger(degrees));

/** Lets SQL call `routeEnds`. */
export function defineRouteEnds(database: Database): Promise<void> {
  return database.define(ROUTE_FUNCTION, (text) => {
    const ends = routeEnds(text);
    return ends === null ? '' : ends.map(({ latitude, longitude }) => `${latitude} ${longitude}`).join(' ');
  });
}

/** Bare pairs are the other way round than usual where the column's name, or a latitude past the pole, shows it. */
function isSwapped({ name, sample }: RawColumn): boolean {
  if (/[a-df-z]/i.test(sample[0] ?? '')) return false;
  const unusual = /^\[\s*\[/.test(sample.find((value) => /\d/.test(value)) ?? '')
    ? /lat.*(lon|lng)/i
    : /(lon|lng).*lat/i;
  const latitudes = sample.slice(0, 50).map((value) => routeEnds(value)?.[0].latitude ?? Number.NaN);
  return unusual.test(name) || Math.abs(median(latitudes)) > 90;
}

export function holdsPoints({ sample }: RawColumn): boolean {
  return shareOf(sample.slice(0, 50), (value) => LONE_PAIR.test(value)) >= 0.8;
}

/** SQL for the latitude and the longitude, each infinite where its cell is not a number. */
export function coordinatesSql(query: RowQuery, table: RawTable, source: CoordinateSource): [string, string] {
  if ('route' in source) {
    const numbers = query.step(`string_split(${ROUTE_FUNCTION}(${source.route.text}), ' ')`);
    const [first, second] = [1, 2].map((place) => `TRY_CAST(${numbers}[${2 * source.end + place}] AS DOUBLE)`);
    return isSwapped(source.route) ? [second, first] : [first, second];
  }
  if (!('point' in source)) {
    const [latitude, longitude] = query.steps(
      [source.latitude, source.longitude].map((column) => checkedNumberSql(table, column)),
    );
    return [latitude, longitude];
  }
  const pair = query.step(
    `regexp_extract(${source.point.text}, '${ANY_PAIR}', [${pointOrder(source.point).map((name) => `'${name}'`)}])`,
  );
  return [`TRY_CAST(${pair}.latitude AS DOUBLE)`, `TRY_CAST(${pair}.longitude AS DOUBLE)`];
}

/** The column's first point; NaN if it is none. */
export function pointIn(column: RawColumn): Position {
  const [, first, second] = (new RegExp(ANY_PAIR).exec(column.sample[0] ?? '') ?? []).map(Number);
  const [latitude, longitude] = pointOrder(column)[0] === 'latitude' ? [first, second] : [second, first];
  return { latitude: latitude ?? Number.NaN, longitude: longitude ?? Number.NaN };
}

function pointOrder({ sample, name }: RawColumn): (keyof Position)[] {
  const longitudeFirst = LONGITUDE_FIRST.test(sample[0]) || /(lon|lng).*lat/i.test(name);
  return longitudeFirst ? ['longitude', 'latitude'] : ['latitude', 'longitude'];
}

/** The middle of the first rows' positions; NaN if they have none. */
export function typicalPosition(table: RawTable, source: CoordinateSource): Position {
  const middle = (axis: keyof Position): number => {
    if ('route' in source) {
      const written = isSwapped(source.route) === (axis === 'latitude') ? 'longitude' : 'latitude';
      return median(source.route.sample.map((value) => routeEnds(value)?.[source.end][written] ?? Number.NaN));
    }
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
  if ('route' in source) return `the ${source.end === 0 ? 'first' : 'last'} point of ${quoted(source.route.name)}`;
  if ('point' in source) return `${quoted(source.point.name)} (${pointOrder(source.point)[0]} first)`;
  return `${quoted(source.latitude.name)}, ${quoted(source.longitude.name)}`;
}
