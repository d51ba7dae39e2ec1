import { BAND_OF_HOUR, HOUR_BANDS, WEEKDAYS } from '../calendar/bands.ts';
import { RIDER_KINDS } from '../examples/features.ts';
import type { InputTable } from '../input/input-table.ts';
import { sqlName, sqlText } from '../input/tables/sql-text.ts';
import { type EnrichedField, enrichCall, zoneNames } from './enrich-function.ts';
import { localClock } from './local-clock.ts';
import { type Column, findColumn } from './table-schema.ts';

/** A SELECT, and the columns that it gives. */
export interface Query {
  readonly sql: string;
  readonly schema: readonly Column[];
}

interface Selected extends Column {
  readonly sql: string;
}

/** The files' columns and, for trips, the enriched ones. A file's column gives way to an enriched one of its name. */
export function enrichedQuery(input: InputTable, timezone: string): Query & { readonly notes: readonly string[] } {
  const enriched = input.trips ? tripColumns(zoneNames(input.reference)) : [];
  const own = input.columns.map((column): Selected => ({ ...column, source: 'file', sql: sqlName(column.name) }));
  const renamed = own.filter(({ name }) => findColumn(enriched, name));
  const selected = [
    ...own.map((column) => (renamed.includes(column) ? { ...column, name: freeName(column.name, own) } : column)),
    ...enriched,
  ];
  const source = input.trips ? tripSource(input, timezone) : input.view;
  const changes = renamed.map(({ name }) => `${name} is now ${freeName(name, own)}`);
  return {
    sql: `SELECT ${selected.map(({ sql, name }) => `${sql} AS ${sqlName(name)}`).join(', ')} FROM ${source}`,
    schema: selected.map(({ name, kind, source }) => ({ name, kind, source })),
    notes: changes.length === 0 ? [] : [`Enriched columns take their names, so the file's ${changes.join(', ')}.`],
  };
}

function tripSource({ connection, reference, view }: InputTable, timezone: string): string {
  const clock = localClock(connection, timezone);
  const clocks = `${clock('_time')} AS _start_clock, ${clock('_time + 1000 * _duration')} AS _end_clock`;
  return `(SELECT *, ${clocks}, ${enrichCall(reference)} AS _enriched FROM ${view})`;
}

function freeName(name: string, columns: readonly Column[]): string {
  return findColumn(columns, name) ? freeName(`file_${name}`, columns) : name;
}

function tripColumns(zones: readonly string[]): Selected[] {
  const field = (name: EnrichedField): string => `nullif(_enriched.${name}, 'nan'::DOUBLE)`;
  const label = (labels: readonly string[], index: string): string =>
    `([${labels.map(sqlText).join(', ')}]::VARCHAR[])[(${index})::BIGINT + 1]`;
  const bands = BAND_OF_HOUR.map((index) => HOUR_BANDS[index]);
  const band = (clock: string): string => label(bands, `hour(${clock})`);
  const weekday = (clock: string): string => label(WEEKDAYS, `isodow(${clock}) - 1`);
  const column = (name: string, kind: Column['kind'], sql: string): Selected => ({
    name,
    kind,
    sql,
    source: 'enriched',
  });
  const number = (name: EnrichedField): Selected => column(name, 'number', field(name));
  return [
    column('start_time', 'time', '_start_clock'),
    column('duration', 'number', '_duration'),
    column('origin', 'text', 'coalesce(_origin, _origin_zone)'),
    column('destination', 'text', 'coalesce(_destination, _destination_zone)'),
    ...(['origin_latitude', 'origin_longitude', 'destination_latitude', 'destination_longitude'] as const).map(number),
    ...(['geodesic_m', 'route_m', 'route_s', 'round_trip'] as const).map(number),
    column('origin_zone', 'text', label(zones, field('origin_zone'))),
    column('destination_zone', 'text', label(zones, field('destination_zone'))),
    column('rider', 'text', label(RIDER_KINDS, `nullif(${field('rider')}, ${RIDER_KINDS.indexOf('unknown')})`)),
    column('hour', 'number', 'hour(_start_clock)::DOUBLE'),
    column('hour_band', 'text', band('_start_clock')),
    column('weekday', 'text', weekday('_start_clock')),
    column('end_hour_band', 'text', band('_end_clock')),
    column('end_weekday', 'text', weekday('_end_clock')),
  ];
}
