import { BAND_OF_HOUR, HOUR_BANDS, WEEKDAYS } from '../../base/time/bands.ts';
import { RIDER_KINDS } from '../../core/features/features.ts';
import type { InputTable } from '../../input/input-table.ts';
import { sqlName, sqlText } from '../../input/tables/sql-text.ts';
import { localClockSql } from '../../input/values/local-time.ts';
import { type EnrichedField, registerEnrichFunction, zoneNames } from './enrich-function.ts';
import { registerRiderFunction } from './rider-function.ts';
import { type Column, findColumn } from './table-schema.ts';

/** Over three thousand years from 1970. An absurd duration may put an end beyond any calendar. */
const MAX_TIME_MS = 1e14;

/** A SELECT, and the columns that it gives. */
export interface Query {
  readonly sql: string;
  readonly schema: readonly Column[];
}

interface Selected extends Column {
  readonly sql: string;
}

export interface EnrichedQuery extends Query {
  readonly notes: readonly string[];
  /** Null for a table that holds no trips. */
  readonly deferral: Deferral | null;
}

/** How to work out the enricher's columns in a later query, for fewer rows. */
export interface Deferral {
  readonly columns: readonly string[];
  /** What that query needs. The first one gives these too, beyond its schema. */
  readonly inputs: readonly string[];
  /** Adds the columns to a query that gives the inputs. */
  complete(sql: string): string;
}

/** The files' columns and, for trips, the enriched ones. A file's column gives way to an enriched one of its name. */
export function enrichedQuery(input: InputTable, timezone: string, onRows: (rows: number) => void): EnrichedQuery {
  const { connection, reference, view } = input;
  const own = input.columns.map((column): Selected => ({ ...column, source: 'file', sql: sqlName(column.name) }));
  if (!input.trips) return { ...selectFrom(view, own), notes: [], deferral: null };

  const call = registerEnrichFunction(connection, reference, onRows);
  const placed = placeColumns(zoneNames(reference));
  const enriched = tripColumns(placed, registerRiderFunction(connection));
  const renamed = own.filter(({ name }) => findColumn(enriched, name));
  const kept = own.map((column) =>
    renamed.includes(column) ? { ...column, name: freeName(column.name, own) } : column,
  );
  const changes = renamed.map(({ name }) => `${name} is now ${freeName(name, own)}`);
  const clock = (ms: string): string =>
    `CASE WHEN abs(${ms}) < ${MAX_TIME_MS} THEN epoch_ms((${localClockSql({ ms, absolute: 'true' }, timezone)})::BIGINT) END`;
  const clocks = `${clock('_time')} AS _start_clock, ${clock('_end_time')} AS _end_clock`;
  const source = `(SELECT *, ${clocks}, ${call.sql(sqlName)} AS _enriched FROM (SELECT *, _time + 1000 * _duration AS _end_time FROM ${view}))`;
  const carried = call.inputs.map((name) => `${name} AS ${sqlName(carriedName(name))}`);
  const laterCall = call.sql((name) => sqlName(carriedName(name)));
  return {
    ...selectFrom(source, [...kept, ...enriched], carried),
    notes: changes.length === 0 ? [] : [`Enriched columns take their names, so the file's ${changes.join(', ')}.`],
    deferral: {
      columns: placed.map(({ name }) => name),
      inputs: call.inputs.map(carriedName),
      complete: (sql) => selectFrom(`(SELECT *, ${laterCall} AS _enriched FROM (${sql}))`, placed, ['*']).sql,
    },
  };
}

/** No derived column can take such a name. */
function carriedName(input: string): string {
  return `(${input})`;
}

function selectFrom(source: string, columns: readonly Selected[], unlisted: readonly string[] = []): Query {
  const selected = [...columns.map(({ sql, name }) => `${sql} AS ${sqlName(name)}`), ...unlisted];
  return {
    sql: `SELECT ${selected.join(', ')} FROM ${source}`,
    schema: columns.map(({ name, kind, source }) => ({ name, kind, source })),
  };
}

function freeName(name: string, columns: readonly Column[]): string {
  return findColumn(columns, name) ? freeName(`file_${name}`, columns) : name;
}

/** The columns that come from the call of the enricher. */
function placeColumns(zones: readonly string[]): Selected[] {
  const field = (name: EnrichedField): string => `nullif(_enriched.${name}, 'nan'::DOUBLE)`;
  const number = (name: EnrichedField): Selected => column(name, 'number', field(name));
  const zone = (name: EnrichedField): Selected => column(name, 'text', label(zones, field(name)));
  return [
    ...(['origin_latitude', 'origin_longitude', 'destination_latitude', 'destination_longitude'] as const).map(number),
    ...(['geodesic_m', 'route_m', 'route_s', 'round_trip'] as const).map(number),
    ...(['origin_zone', 'destination_zone'] as const).map(zone),
  ];
}

function tripColumns(placed: readonly Selected[], riderKind: string): Selected[] {
  const bands = BAND_OF_HOUR.map((index) => HOUR_BANDS[index]);
  const band = (clock: string): string => label(bands, `hour(${clock})`);
  const weekday = (clock: string): string => label(WEEKDAYS, `isodow(${clock}) - 1`);
  const riders = RIDER_KINDS.map((kind) => (kind === 'unknown' ? null : kind));
  return [
    column('start_time', 'time', '_start_clock'),
    column('duration', 'number', '_duration'),
    column('origin', 'text', 'coalesce(_origin, _origin_zone)'),
    column('destination', 'text', 'coalesce(_destination, _destination_zone)'),
    ...placed,
    column('rider', 'text', label(riders, riderKind)),
    column('hour', 'number', 'hour(_start_clock)::DOUBLE'),
    column('hour_band', 'text', band('_start_clock')),
    column('weekday', 'text', weekday('_start_clock')),
    column('end_hour_band', 'text', band('_end_clock')),
    column('end_weekday', 'text', weekday('_end_clock')),
  ];
}

function column(name: string, kind: Column['kind'], sql: string): Selected {
  return { name, kind, sql, source: 'enriched' };
}

function label(labels: readonly (string | null)[], index: string): string {
  if (labels.length === 0) return 'NULL::VARCHAR';
  const listed = labels.map((text) => (text === null ? 'NULL' : sqlText(text)));
  return `([${listed.join(', ')}]::VARCHAR[])[(${index})::BIGINT + 1]`;
}
