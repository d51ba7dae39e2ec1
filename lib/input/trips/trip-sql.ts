import { NameMeaning } from '../columns/name-meaning.ts';
import type { PlaceColumns } from '../columns/place-columns.ts';
import type { Workaround } from '../rows/row-tally.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { sqlAmong } from '../tables/sql-text.ts';
import { coordinatesSql } from '../values/coordinates.ts';
import { amountSql, secondsSql } from '../values/durations.ts';
import { type Instants, instantsSql } from '../values/local-time.ts';
import { presentSql } from '../values/missing.ts';
import { isNoStationSql, placeIdSql } from '../values/place-ids.ts';
import { isOffStation, OFF_STATION_PATTERN } from '../values/placeholders.ts';
import { isPlaceholderSql, writtenTimeSql } from '../values/time-sql.ts';
import { endTimeSql } from './end-time.ts';
import type { TripLayout } from './trip-layout.ts';

const NO_TEXT = 'NULL::VARCHAR';
const YES = ['1', '1.0', '1,0', 'true', 't', 'yes', 'y', 'oui', 'vrai', 'ja', 'wahr', 'si'];
const NO = ['0', '0.0', '0,0', 'false', 'f', 'no', 'n', 'non', 'faux', 'nein', 'falsch'];

/** SQL for each part of a place. */
export interface PlaceSql {
  /** The station as it is written, which may be a word for none. */
  readonly written: string;
  readonly station: string;
  readonly zone: string;
  readonly latitude: string;
  readonly longitude: string;
}

/** SQL for each part of a trip: the start in milliseconds since 1970 UTC, the duration in seconds. */
export interface TripSql {
  readonly time: string;
  readonly duration: string;
  readonly origin: PlaceSql;
  readonly destination: PlaceSql;
  readonly rider: string;
  /** Holds where the start is a placeholder, as that of a cancelled trip is. */
  readonly cancelled: string;
  readonly workarounds: readonly Workaround[];
}

export function tripSql(query: RowQuery, layout: TripLayout, timezone: string): TripSql {
  const { table, duration } = layout;
  const stated = query.step(
    duration === null
      ? 'NULL::DOUBLE'
      : secondsSql(amountSql(query, table, duration.column), duration.column, duration.unit),
  );
  const [origin, destination] = [layout.origin, layout.destination].map((place) => placeSql(query, table, place));
  const workarounds = [
    ...placeWorkarounds(layout.origin, origin),
    ...placeWorkarounds(layout.destination, destination),
  ];
  if (duration !== null) {
    const instead = layout.end === null ? 'missing' : 'end minus start';
    workarounds.push(unreadable(duration.column, stated, `not a duration, and so taken as ${instead}`));
  }
  const rider = layout.rider === null ? NO_TEXT : query.step(riderSql(layout.rider));
  return { ...timesSql(query, layout, stated, timezone), origin, destination, rider, workarounds };
}

function unreadable({ name, text }: RawColumn, value: string, what: string): Workaround {
  return { column: name, what, condition: `CASE WHEN ${value} IS NULL THEN ${presentSql(text)} IS NOT NULL END` };
}

function placeWorkarounds({ station, name, coordinates }: PlaceColumns, sql: PlaceSql): Workaround[] {
  const key = station ?? name;
  const what = 'a word for no station, and so taken as an unknown place';
  const found = key
    ? [{ column: key.name, what, condition: `${sql.station} IS NULL AND ${sql.written} IS NOT NULL` }]
    : [];
  if (coordinates === null || 'latitude' in coordinates) return found;
  const column = 'point' in coordinates ? coordinates.point : coordinates.route;
  return [
    ...found,
    unreadable(column, sql.latitude, `no ${'point' in coordinates ? 'point' : 'route'}, and so taken as missing`),
  ];
}

function timesSql(
  query: RowQuery,
  layout: TripLayout,
  stated: string,
  timezone: string,
): Pick<TripSql, 'time' | 'duration' | 'cancelled'> {
  const { table, order } = layout;
  const written = writtenTimeSql(query, table, layout.start, order);
  const start = instantsSql(query, written, timezone);
  const cancelled = isPlaceholderSql(written, layout.start);
  if (layout.end === null) return { time: start.earlier, duration: stated, cancelled };
  const repeats = start.earlier === start.later ? 'false' : `${start.earlier} <> ${start.later}`;
  const end = instantsSql(
    query,
    endTimeSql(query, table, layout, order, written, `${stated} IS NULL OR ${repeats}`),
    timezone,
  );
  const time = query.step(
    `CASE WHEN ${repeats} AND ${startsLaterSql(start, end, stated)} THEN ${start.later} ELSE ${start.earlier} END`,
  );
  const endTime = `CASE WHEN ${end.earlier} >= ${time} THEN ${end.earlier} ELSE ${end.later} END`;
  return { time, cancelled, duration: `coalesce(${stated}, (${endTime} - ${time}) / 1000)` };
}

/** Of an hour that the clocks repeat: the pass that the duration fits, or else the one that makes the trip shorter. */
function startsLaterSql(start: Instants, end: Instants, seconds: string): string {
  const misfit = (from: string): string =>
    `least(${[end.earlier, end.later].map((to) => `abs(${to} - ${from} - ${seconds} * 1000)`)})`;
  return `CASE WHEN ${seconds} IS NULL THEN ${end.earlier} >= ${start.later} ELSE ${misfit(start.later)} < ${misfit(start.earlier)} END`;
}

function stationSql(table: RawTable, { station, name }: PlaceColumns): string {
  const keys = [station, name].filter((column) => column !== null);
  return keys.length === 0 ? NO_TEXT : `coalesce(${keys.map((key) => placeIdSql(table, key, true)).join(', ')})`;
}

function placeSql(query: RowQuery, table: RawTable, place: PlaceColumns): PlaceSql {
  const [latitude, longitude] =
    place.coordinates === null ? ['NULL::DOUBLE', 'NULL::DOUBLE'] : coordinatesSql(query, table, place.coordinates);
  const zone = place.zone === null ? NO_TEXT : query.step(placeIdSql(table, place.zone, true));
  const written = query.step(stationSql(table, place));
  const offByName =
    place.station && place.name?.sample.some(isOffStation)
      ? isNoStationSql(place.name.text, OFF_STATION_PATTERN)
      : 'false';
  const station = query.step(`if(${isNoStationSql(written)} OR ${offByName}, NULL, ${written})`);
  return { written, station, zone, latitude, longitude };
}

/** A yes or no under a name such as `is_member` becomes a word. Other kinds keep the operator's own. */
function riderSql({ name, text }: RawColumn): string {
  if (!isMemberFlag(name)) return presentSql(text);
  const flag = `lower(trim(${text}))`;
  // The usual spellings are not trimmed, lowered and looked up, which saves 0.12 s of CPU time on a million trips.
  const usual = `WHEN ${text} = '1' OR ${text} = 'member' THEN 'member' WHEN ${text} = '0' OR ${text} = 'casual' THEN 'casual'`;
  return `CASE ${usual} WHEN ${sqlAmong(flag, YES)} THEN 'member' WHEN ${sqlAmong(flag, NO)} THEN 'casual' ELSE ${presentSql(text)} END`;
}

/** `riderSql` for one value. */
export function riderWord(name: string, text: string): string {
  const word = YES.includes(text.toLowerCase()) ? 'member' : NO.includes(text.toLowerCase()) ? 'casual' : null;
  return word !== null && isMemberFlag(name) ? word : text;
}

function isMemberFlag(name: string): boolean {
  const meaning = new NameMeaning(name);
  return meaning.has('member') && !meaning.has('kind');
}
