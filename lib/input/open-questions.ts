import type { StartEvent } from '../../schemas/events.ts';
import type { Reference } from '../../schemas/reference.ts';
import type { FeatureColumn } from '../core/settings/pipeline-settings.ts';
import { ColumnPicker } from './columns/column-picker.ts';
import { inputError, WrongKindError } from './input-error.ts';
import type { InputOptions, ReferenceFiles } from './input-options.ts';
import { type InputSession, inSession } from './input-session.ts';
import { nothingFound, passOver } from './open-sources.ts';
import { findClock } from './readings/reading-layout.ts';
import { spoolReadings } from './readings/spool-readings.ts';
import { loadReference } from './reference/load-reference.ts';
import { type Decode, mergeRuns } from './rows/merge-runs.ts';
import { type SpooledTable, TIME } from './rows/spooled-table.ts';
import { type SortedSources, sortSources } from './sort-sources.ts';
import { withMarkers } from './tables/marked-columns.ts';
import { columnHint, columnNamed, type RawTable } from './tables/raw-table.ts';
import { type SpooledTrips, spoolTrips } from './trips/spool-trips.ts';
import { settleTripLayout } from './trips/trip-layout.ts';
import { listed, quoted } from './wording.ts';
import { rowKey, WrittenRows } from './written-rows.ts';

export interface RowQuestion {
  /** Of the written row. */
  readonly key: number;
  readonly start: StartEvent;
}

/** Files that are only to be predicted. */
export interface Questions {
  readonly written: WrittenRows;
  readonly reference: Reference;
  /** Those of the wanted columns that some file has. */
  readonly columns: readonly FeatureColumn[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** In the order of `written`, without the rows that cannot be read. */
  batches(): Generator<RowQuestion[]>;
  close(): Promise<void>;
}

/** Reads trips or readings as `openInput` does, with the columns that a model asks for. */
export function openQuestions(
  paths: readonly string[],
  options: InputOptions & ReferenceFiles,
  wanted: readonly FeatureColumn[],
): Promise<Questions> {
  const features = wanted.map(({ name }) => name);
  return inSession({ ...options, features, predicting: true, ids: false }, async (session) => {
    const sources = await sortSources(session, paths, options, true);
    const trips = options.target === null ? await loadTrips(session, sources, wanted) : null;
    const tables = trips ?? (await loadReadings(session, sources, wanted));
    if (tables.length === 0) throw nothingFound(session, trips ? 'trips' : 'readings');
    const places = (trips ?? []).map(({ layout, sightings }) => ({ layout, uses: sightings.uses }));
    const reference = await loadReference(session, sources.reference, options, places);
    const raw = tables.map(({ table }) => table);
    return {
      written: new WrittenRows(session, raw),
      reference,
      columns: wanted.filter(({ name }) => raw.some((table) => columnNamed(table, name))),
      notes: session.notes,
      warnings: session.warnings,
      batches: () => inFileOrder(session, tables),
      close: () => session.close(),
    };
  });
}

async function loadTrips(session: InputSession, sources: SortedSources, wanted: readonly FeatureColumn[]) {
  for (const { table, notTrips } of sources.others) passOver(session, table, notTrips);
  const trips: SpooledTrips[] = [];
  for (const { table, columns } of sources.trips) {
    refuseEmpty(table);
    const hasNumbers = wanted.some(({ name, kind }) => kind === 'number' && columnNamed(table, name));
    const marked = hasNumbers ? await withMarkers(session, table, true) : table;
    const durations = columns.durations.filter(
      (column) => !wanted.some(({ name }) => columnNamed(table, name) === column),
    );
    trips.push(await spoolTrips(session, await settleTripLayout(session, marked, { ...columns, durations }), wanted));
  }
  return trips;
}

async function loadReadings(session: InputSession, { others }: SortedSources, wanted: readonly FeatureColumn[]) {
  const tables: SpooledTable[] = [];
  for (const { table } of others) {
    if (!wanted.some(({ name }) => columnNamed(table, name))) {
      const names = listed(wanted.map(({ name }) => quoted(name)));
      const problem = `it has none of the model's columns, which are ${names}. ${columnHint(table)}`;
      passOver(session, table, new WrongKindError(table.name, problem));
      continue;
    }
    refuseEmpty(table);
    const clock = session.options.readsClock ? await clockOf(session, table, wanted) : { time: null, order: null };
    const columns = { table: await withMarkers(session, table), ...clock, id: null };
    tables.push(await spoolReadings(session, columns, wanted));
  }
  return tables;
}

async function clockOf(session: InputSession, table: RawTable, wanted: readonly FeatureColumn[]) {
  const columns = table.columns.filter((column) => !wanted.some(({ name }) => columnNamed(table, name) === column));
  const clock = await findClock(session, table, new ColumnPicker({ ...table, columns }, session.options.columns));
  if (clock.time === null) {
    session.warn(table.name, 'it has no time column, so its readings are taken to come long after the last outcome');
  }
  return clock;
}

function refuseEmpty({ name, empty }: RawTable): void {
  if (empty) throw inputError(name, 'it has a header but no rows.');
}

function* inFileOrder({ runFile }: InputSession, tables: readonly SpooledTable[]): Generator<RowQuestion[]> {
  for (const [index, { runs, start }] of tables.entries()) {
    for (const run of runs) {
      const decode: Decode<RowQuestion> = (records, at) => ({
        key: rowKey(index, records[at + run.width - 1]),
        start: start(records, at, '', records[at + TIME], 0),
      });
      yield* mergeRuns(runFile, [{ run, decode }], false);
    }
  }
}
