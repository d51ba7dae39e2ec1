import type { Reference } from '../../schemas/reference.ts';
import { withPersonalCategories } from '../core/features/personal-columns.ts';
import type { FeatureColumn } from '../core/settings/pipeline-settings.ts';
import type { History } from './history.ts';
import { inputError } from './input-error.ts';
import type { InputOptions, ReferenceFiles } from './input-options.ts';
import { type InputSession, inSession } from './input-session.ts';
import { nothingFound, passOver } from './open-sources.ts';
import { findReadingLayout, type ReadingLayout, readingFeatures } from './readings/reading-layout.ts';
import { spoolReadings } from './readings/spool-readings.ts';
import { loadReference } from './reference/load-reference.ts';
import { namedFeatures } from './rows/feature-columns.ts';
import type { SpooledTable } from './rows/spooled-table.ts';
import { type SortedSources, sortSources } from './sort-sources.ts';
import { firstTimeOf, spooledHistory } from './spooled-history.ts';
import { withMarkers } from './tables/marked-columns.ts';
import { columnNamed, type RawTable } from './tables/raw-table.ts';
import { type SpooledTrips, spoolTrips } from './trips/spool-trips.ts';
import { settleTripLayout } from './trips/trip-layout.ts';
import { quoted } from './wording.ts';

export interface Input {
  readonly history: History;
  readonly reference: Reference;
  /** The rows hold destinations that were not known at their starts. */
  readonly hidesDestinations?: boolean;
  /** The same lines as the history's. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Applies `where`, which may name enriched columns, and so is a layer above this one. */
type SourceFilter = (session: InputSession, sources: SortedSources, files: ReferenceFiles) => Promise<SortedSources>;

interface Loaded {
  readonly tables: readonly SpooledTable[];
  readonly trips: readonly SpooledTrips[];
  readonly features: readonly FeatureColumn[];
  readonly clockFrom: number | null;
}

/** Reads trips or readings, and their reference data. Every row has been checked by the time this returns. */
export function openInput(
  paths: readonly string[],
  options: InputOptions & ReferenceFiles,
  filter?: SourceFilter,
): Promise<Input> {
  return inSession(options, async (session) => {
    const all = await sortSources(session, paths, options, true);
    const sources = filter ? await filter(session, all, options) : all;
    const { tables, trips, features, clockFrom } =
      options.target === null
        ? await loadTrips(session, sources)
        : await loadReadings(session, sources, options.target);
    const places = trips.map(({ layout, sightings }) => ({ layout, uses: sightings.uses }));
    const reference = await loadReference(session, sources.reference, options, places);
    await session.database.close();
    const { notes, warnings } = session;
    const observed = new Map(
      trips.flatMap(({ sightings }) => sightings.stations).map((station) => [station.id, station]),
    );
    const spooled = spooledHistory(session.runFile, tables, clockFrom);
    const early = Object.entries(session.setAsideEarly);
    const history: History = {
      ...spooled,
      read: spooled.read + early.reduce((sum, [, records]) => sum + records, 0),
      rejected: { ...spooled.rejected, ...Object.fromEntries(early) },
      features,
      observedStations: [...observed.values()],
      notes,
      warnings,
      close: () => session.close(),
    };
    return { history, reference, notes, warnings, hidesDestinations: session.hidesDestinations };
  });
}

async function loadTrips(session: InputSession, sources: SortedSources): Promise<Loaded> {
  for (const { table, notTrips } of sources.others) {
    if (table.empty && table.columns.length > 1) noRows(session, table, sources.trips.length);
    else passOver(session, table, notTrips);
  }
  if (sources.trips.length === 0) throw nothingFound(session, 'trips');
  const named = namedFeatures(
    sources.trips.map(({ table }) => table),
    session.options.features ?? [],
    session.options.categorical,
  );
  const features = withPersonalCategories(named, session.options.fixedColumns);
  const trips: SpooledTrips[] = [];
  for (const { table, columns } of sources.trips) {
    if (table.empty) noRows(session, table, sources.trips.filter((each) => !each.table.empty).length);
    else if (isDue(session, table, features)) {
      const marked = features.some(({ kind }) => kind === 'number') ? await withMarkers(session, table, true) : table;
      trips.push(await spoolTrips(session, await settleTripLayout(session, marked, columns, features), features));
    }
  }
  return { tables: trips.sort(byTime), trips, features, clockFrom: null };
}

async function loadReadings(session: InputSession, { others }: SortedSources, target: string): Promise<Loaded> {
  const layouts: ReadingLayout[] = [];
  for (const { table } of others) {
    const layout = await findReadingLayout(session, table, target).catch((error) => passOver(session, table, error));
    if (layout !== null && table.empty) noRows(session, table, others.filter((each) => !each.table.empty).length);
    else if (layout !== null) layouts.push(layout);
  }
  if (layouts.length === 0) throw nothingFound(session, 'readings');
  const [timed, untimed] = [layouts.find(({ time }) => time !== null), layouts.find(({ time }) => time === null)];
  if (timed && untimed) {
    throw inputError(
      untimed.table.name,
      `it has no time column, but ${timed.table.name} has. Give --column time= to use file order for both.`,
    );
  }
  const features = readingFeatures(session, layouts);
  const tables: SpooledTable[] = [];
  for (const layout of layouts) {
    if (!isDue(session, layout.table, features)) continue;
    tables.push(await spoolReadings(session, { ...layout, table: await withMarkers(session, layout.table) }, features));
  }
  return {
    tables: timed ? tables.sort(byTime) : tables,
    trips: [],
    features,
    clockFrom: timed ? null : (session.options.startTime ?? 0),
  };
}

/** Earlier files first, as they would be replayed one by one. Names play no part. */
function byTime(a: SpooledTable, b: SpooledTable): number {
  return firstTimeOf(a) - firstTimeOf(b) || (a.table.digest < b.table.digest ? -1 : 1);
}

function noRows(session: InputSession, { name }: RawTable, usableTables: number): void {
  if (usableTables === 0) throw inputError(name, 'it has a header but no rows.');
  session.warn(name, 'passed over: it has a header but no rows');
}

/** False for a file that was replayed before. Warns of the features that a file which is due lacks. */
function isDue(session: InputSession, table: RawTable, features: readonly FeatureColumn[]): boolean {
  if (session.options.skipDigests?.includes(table.digest)) {
    session.note(table.name, 'passed over: already replayed');
    return false;
  }
  for (const { name } of features) {
    if (!columnNamed(table, name))
      session.warn(table.name, `it has no column ${quoted(name)}, which is taken as missing`);
  }
  return true;
}
