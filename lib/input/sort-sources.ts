import { TripcastError } from '../base/errors/tripcast-error.ts';
import { checkWritable } from '../base/files/check-writable.ts';
import { ColumnPicker } from './columns/column-picker.ts';
import { pickId } from './columns/id-column.ts';
import { NameMeaning } from './columns/name-meaning.ts';
import type { LocalFile } from './files/local-file.ts';
import { WrongKindError } from './input-error.ts';
import type { ColumnRole, ReferenceFiles } from './input-options.ts';
import type { InputSession } from './input-session.ts';
import { nothingFound, openSources, openZonesFile, passOver } from './open-sources.ts';
import type { ReferenceSources } from './reference/load-reference.ts';
import { findRouteColumns } from './reference/route-columns.ts';
import { findStationColumns } from './reference/station-columns.ts';
import { type DatedTable, splitDate } from './reference/valid-from.ts';
import { withoutRepeats } from './rows/repeated-rows.ts';
import { columnHint, columnsNamed, type RawTable } from './tables/raw-table.ts';
import { findTripColumns, type TripColumns } from './trips/trip-columns.ts';
import { quoted } from './wording.ts';

const FINDERS = { stations: findStationColumns, routes: findRouteColumns };

/** Users' files by what they hold. */
export interface SortedSources {
  readonly trips: readonly { readonly table: RawTable; readonly columns: TripColumns }[];
  /** Tables that are not trips nor, beside trips, their reference data; each with what it lacks to be trips. */
  readonly others: readonly { readonly table: RawTable; readonly notTrips: WrongKindError | null }[];
  readonly reference: ReferenceSources;
}

/** Opens the paths and the reference files. Stations, routes and zones that lie among trips are known as such. */
export async function sortSources(
  session: InputSession,
  paths: readonly string[],
  files: ReferenceFiles,
  joinsDumps = false,
): Promise<SortedSources> {
  const { options } = session;
  const { tables, zoneFiles } = await openSources(session, paths, joinsDumps);
  const stations = await openNamed(session, 'stations', files.stations);
  const routes = await openNamed(session, 'routes', files.routes);
  const named = { stations: [...stations], routes: [...routes] };
  refuseUnknownColumns(session, [...tables, ...[...stations, ...routes].map(({ table }) => table)]);
  const looked = tables.map((table) => ({
    table,
    columns: options.target === null ? findTripColumns(table, options) : null,
  }));
  const trips = looked.flatMap(({ table, columns }) =>
    columns === null || columns instanceof WrongKindError ? [] : [{ table, columns }],
  );
  const others: SortedSources['others'][number][] = [];
  for (const { table, columns } of looked) {
    if (columns !== null && !(columns instanceof WrongKindError)) continue;
    const kind = trips.length === 0 ? undefined : referenceKind(session, table);
    if (kind === undefined) others.push({ table, notTrips: columns });
    else if (named[kind].some((each) => each.table.digest === table.digest)) continue;
    else if (table.found && named[kind].length > 0) session.note(table.name, `passed over in favour of --${kind}`);
    else ({ stations, routes })[kind].push({ table, validFrom: null });
  }
  const zones = files.zones === undefined ? onlyZones(session, zoneFiles) : await openZonesFile(session, files.zones);
  const inputs = [...tables, ...[...stations, ...routes].map(({ table }) => table), ...(zones ? [zones] : [])];
  for (const output of options.outputs ?? [])
    checkWritable(
      output,
      inputs.map(({ name }) => name),
    );
  const reference = { stations, routes, zones };
  if (trips.length > 0) {
    return {
      trips: await withoutRepeats(
        session,
        trips.map((each) => ({ ...each, id: each.columns.id })),
      ),
      others,
      reference,
    };
  }
  const keyed = others.map((each) => ({ ...each, id: pickId(new ColumnPicker(each.table, options.columns)) }));
  return { trips, others: await withoutRepeats(session, keyed), reference };
}

function referenceKind({ options }: InputSession, table: RawTable): keyof typeof FINDERS | undefined {
  // A trip table whose start time was not understood looks much like a route table, but for its other columns.
  const timed = table.columns.some(({ name }) => {
    const meaning = new NameMeaning(name);
    return meaning.has('time') && meaning.has('start', 'end') && !meaning.has('valid');
  });
  if (!timed && !(findRouteColumns(table, options) instanceof WrongKindError)) return 'routes';
  return findStationColumns(table, options, !timed) instanceof WrongKindError ? undefined : 'stations';
}

async function openNamed(
  session: InputSession,
  kind: keyof typeof FINDERS,
  written: readonly string[] = [],
): Promise<DatedTable[]> {
  const dated: DatedTable[] = [];
  for (const each of [...new Set(written)].sort()) {
    const { path, validFrom } = splitDate(each, session.options.timezone);
    const { tables } = await openSources(session, [path]);
    const fitting = tables.filter((table) => {
      const columns = FINDERS[kind](table, session.options);
      return !(columns instanceof WrongKindError) || passOver(session, table, columns);
    });
    if (fitting.length === 0) throw nothingFound(session, kind);
    dated.push(...fitting.map((table) => ({ table, validFrom })));
  }
  return dated;
}

function onlyZones(session: InputSession, files: readonly LocalFile[]): LocalFile | null {
  if (files.length === 1) return files[0];
  for (const { name } of files) session.warn(name, 'passed over: of several zone files, name one with --zones');
  return null;
}

/** `--column` holds for the files that have the column, so that layouts can be mixed. One of them must have it. */
function refuseUnknownColumns({ options }: InputSession, tables: readonly RawTable[]): void {
  // The paths of a dump's records are not among its table's columns.
  if (options.hasFeed || tables.some(({ roles }) => roles)) return;
  for (const [role, name] of Object.entries(options.columns ?? {}) as [ColumnRole, string][]) {
    const most = /^(start|end|time)$/.test(role) ? 6 : 1;
    const counts = tables.map((table) => columnsNamed(table, name).length);
    if (name === '' || tables.length === 0 || counts.some((count) => count > 0 && count <= most)) continue;
    throw new TripcastError(
      'input',
      `${tables[0].name}: there is no column ${quoted(name)} for --column ${role}. ${columnHint(tables[0], name)}`,
    );
  }
}
