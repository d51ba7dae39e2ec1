import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { writeWhole } from '../../base/files/write-whole.ts';
import { csvCell } from '../../base/text/csv-cell.ts';
import { dockEventChunks } from './dock-events.ts';
import type { SimulatedCity } from './simulated-city.ts';
import { TRIPS_HEADER, TripLines } from './trip-lines.ts';

export interface CityFiles {
  readonly trips: string;
  readonly stations: string;
  readonly routes: string;
}

interface WriteOptions {
  /** Writes the trips as a docked system's events. */
  readonly events?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (tripsWritten: number) => void;
}

/** Writes trips and stations in Bixi's layout, and a route table. */
export async function writeCity(city: SimulatedCity, folder: string, options: WriteOptions = {}): Promise<CityFiles> {
  const [trips, stations, routes] = [options.events ? 'events.jsonl' : 'trips.csv', 'stations.csv', 'routes.csv'].map(
    (name) => join(folder, `simulated-${name}`),
  );
  const stationRows = city.reference.stations.map(({ id, name, latitude, longitude }) => [
    id,
    name,
    latitude,
    longitude,
  ]);
  const routeRows = city.reference.routes.map(({ origin, destination, metres, seconds }) => [
    origin,
    destination,
    metres,
    seconds,
  ]);
  try {
    await mkdir(folder, { recursive: true });
    await writeChunks(
      trips,
      options.events ? dockEventChunks(city, options.onProgress) : tripChunks(city, options),
      options.signal,
    );
    await writeChunks(stations, [csvText('code,name,latitude,longitude', stationRows)]);
    await writeChunks(routes, [csvText('origin,destination,metres,seconds', routeRows)]);
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new TripcastError(
      'environment',
      `Cannot write to ${folder}: ${messageOf(error)}. Give --out another folder.`,
    );
  }
  return { trips, stations, routes };
}

function* tripChunks(city: SimulatedCity, { onProgress }: WriteOptions): Generator<string | Uint8Array> {
  const lines = new TripLines(city.reference.stations.map(({ id }) => id));
  let written = 0;
  yield TRIPS_HEADER;
  for (const batch of city.batches()) {
    yield lines.encode(batch);
    written += batch.length;
    onProgress?.(written);
  }
}

function csvText(header: string, rows: readonly (readonly (string | number | null)[])[]): string {
  return `${[header, ...rows.map((row) => row.map(csvCell).join(','))].join('\n')}\n`;
}

function writeChunks(path: string, chunks: Iterable<string | Uint8Array>, signal?: AbortSignal): Promise<void> {
  return writeWhole(path, (draft) =>
    pipeline(chunks, createWriteStream(draft, { highWaterMark: 2 ** 21 }), { signal }),
  );
}
