import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../schemas/package-file.ts';
import { measure, TRIPCAST } from './measured-process.ts';

/** A year of Bixi's size. */
export const YEAR_TRIPS = 4_000_000;
export const STATIONS = 546;

export interface Workload {
  readonly count: number;
  readonly folder: string;
  readonly trips: string;
  readonly stations: string;
  readonly routes: string;
  /** The operands and flags that give all three files to a command. */
  readonly input: readonly string[];
}

/** A path under .cache/bench, which is kept between runs. Delete it after a change to the simulation. */
export function cachePath(name: string): string {
  const folder = packageFile('.cache/bench');
  mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

/** A simulated city's files, written on first use. */
export async function simulatedWorkload(wanted: number): Promise<Workload> {
  const count = Math.round(wanted);
  const folder = cachePath(`city-${count}`);
  if (!existsSync(folder)) {
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    await measure([...TRIPCAST, 'simulate', '--out', partial, '--trips', `${count}`, '--station-count', `${STATIONS}`]);
    renameSync(partial, folder);
  }
  const [trips, stations, routes] = ['trips', 'stations', 'routes'].map((name) =>
    join(folder, `simulated-${name}.csv`),
  );
  return { count, folder, trips, stations, routes, input: [trips, '--stations', stations, '--routes', routes] };
}
