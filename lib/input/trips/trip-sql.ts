import { NameMeaning } from '../columns/name-meaning.ts';
import type { PlaceColumns } from '../columns/place-columns.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { sqlAmong } from '../tables/sql-text.ts';
import { coordinatesSql } from '../values/coordinates.ts';
import { amountSql, secondsSql } from '../values/durations.ts';
import { type Instants, instantsSql } from '../values/local-time.ts';
import { presentSql } from '../values/missing.ts';
import { writtenTimeSql } from '../values/time-sql.ts';
import { endTimeSql } from './end-time.ts';
import type { TripLayout } from './trip-layout.ts';

const NO_TEXT = 'NULL::VARCHAR';
const YES = ['1', '1.0', '1,0', 'true', 't', 'yes', 'y', 'oui', 'vrai', 'ja', 'wahr', 'si'];
const NO = ['0', '0.0', '0,0', 'false', 'f', 'no', 'n', 'non', 'faux', 'nein', 'falsch'];

/** SQL for each part of a place. */
export interface PlaceSql {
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
}

export function tripSql(query: RowQuery, layout: TripLayout, timezone: string): TripSql {
  return {
    ...timesSql(query, layout, timezone),
    origin: placeSql(query, layout.table, layout.origin),
    destination: placeSql(query, layout.table, layout.destination),
    rider: layout.rider === null ? NO_TEXT : query.step(riderSql(layout.rider)),
  };
}

function timesSql(query: RowQuery, layout: TripLayout, timezone: string): Pick<TripSql, 'time' | 'duration'> {
  const { table, order, duration } = layout;
  const stated = query.step(
    duration === null
      ? 'NULL::DOUBLE'
      : secondsSql(amountSql(query, table, duration.column), duration.column, duration.unit),
  );
  const written = writtenTimeSql(query, table, layout.start, order);
  const start = instantsSql(query, written, timezone);
  if (layout.end === null) return { time: start.earlier, duration: stated };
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
  return { time, duration: `coalesce(${stated}, (${endTime} - ${time}) / 1000)` };
}

/** Of an hour that the clocks repeat: the pass that the duration fits, or else the one that makes the trip shorter. */
function startsLaterSql(start: Instants, end: Instants, seconds: string): string {
  const misfit = (from: string): string =>
    `least(${[end.earlier, end.later].map((to) => `abs(${to} - ${from} - ${seconds} * 1000)`)})`;
  return `CASE WHEN ${seconds} IS NULL THEN ${end.earlier} >= ${start.later} ELSE ${misfit(start.later)} < ${misfit(start.earlier)} END`;
}

function stationSql({ station, name }: PlaceColumns): string {
  const keys = [station, name].filter((column) => column !== null);
  return keys.length === 0 ? NO_TEXT : `coalesce(${keys.map(({ text }) => presentSql(text)).join(', ')})`;
}

function placeSql(query: RowQuery, table: RawTable, place: PlaceColumns): PlaceSql {
  const [latitude, longitude] =
    place.coordinates === null ? ['NULL::DOUBLE', 'NULL::DOUBLE'] : coordinatesSql(query, table, place.coordinates);
  const zone = place.zone === null ? NO_TEXT : query.step(presentSql(place.zone.text));
  return { station: query.step(stationSql(place)), zone, latitude, longitude };
}

/** A yes or no under a name such as `is_member` becomes a word. Other kinds keep the operator's own. */
function riderSql({ name, text }: RawColumn): string {
  const meaning = new NameMeaning(name);
  if (!meaning.has('member') || meaning.has('kind')) return presentSql(text);
  const flag = `lower(trim(${text}))`;
  return `CASE WHEN ${sqlAmong(flag, YES)} THEN 'member' WHEN ${sqlAmong(flag, NO)} THEN 'casual' ELSE ${presentSql(text)} END`;
}
