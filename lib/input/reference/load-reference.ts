import { basename } from 'node:path';
import type { Reference, Route, Station, Zone } from '../../../schemas/reference.ts';
import { counted } from '../../base/text/counted.ts';
import type { LocalFile } from '../files/local-file.ts';
import type { ReferenceFiles } from '../input-options.ts';
import type { InputSession } from '../input-session.ts';
import { crossCheck, type TripPlaces } from './cross-checks.ts';
import { readRoutes } from './read-routes.ts';
import { readStations } from './read-stations.ts';
import { type DatedTable, datedByName } from './valid-from.ts';

export interface ReferenceSources {
  readonly stations: readonly DatedTable[];
  readonly routes: readonly DatedTable[];
  readonly zones: LocalFile | null;
}

/** Reads the reference data, and checks it against the trips that it will serve. */
export async function loadReference(
  session: InputSession,
  sources: ReferenceSources,
  choices: ReferenceFiles,
  trips: readonly TripPlaces[],
): Promise<Reference> {
  const stations = await combine<Station>(session, sources.stations, (each) => readStations(session, each, trips), {
    key: ({ id }) => id,
    value: ({ latitude, longitude }) => `${latitude} ${longitude}`,
  });
  const routes = await combine<Route>(session, sources.routes, (each) => readRoutes(session, each), {
    key: ({ origin, destination }) => `${origin}\0${destination}`,
    value: ({ metres, seconds }) => `${metres} ${seconds}`,
  });
  const { known = {} } = choices;
  const reference = {
    stations: stations.length > 0 ? stations : (known.stations ?? []),
    routes: routes.length > 0 ? routes : (known.routes ?? []),
    zones: sources.zones === null ? (known.zones ?? []) : await loadZones(session, sources.zones, choices),
  };
  crossCheck(session, trips, reference);
  return reference;
}

/** One entry for each key and time. Of entries that disagree, the last holds. */
async function combine<Entry extends { readonly validFrom: number }>(
  session: InputSession,
  tables: readonly DatedTable[],
  read: (table: DatedTable) => Promise<Entry[]>,
  { key, value }: { key(entry: Entry): string; value(entry: Entry): string },
): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for (const dated of datedByName(session, tables)) {
    let replaced = 0;
    for (const entry of await read(dated)) {
      const slot = `${entry.validFrom} ${key(entry)}`;
      const earlier = entries.get(slot);
      if (earlier !== undefined && value(earlier) !== value(entry)) replaced++;
      entries.set(slot, entry);
    }
    if (replaced > 0) {
      session.warn(
        dated.table.name,
        `an earlier entry is contradicted, and replaced, by ${counted(replaced, 'row')}; FILE@DATE or a valid_from column keeps both`,
      );
    }
  }
  return [...entries.values()];
}

async function loadZones(session: InputSession, file: LocalFile, choices: ReferenceFiles): Promise<Zone[]> {
  const { readZones } = await import('../zones/read-zones.ts');
  const { zones, notes } = await readZones(file.path, {
    nameField: choices.zoneName,
    idField: choices.zoneId,
    filter: choices.zoneFilter,
  });
  for (const note of notes) session.note(file.name, note.replace(`${basename(file.path)}: `, '').replace(/\.$/, ''));
  return zones;
}
