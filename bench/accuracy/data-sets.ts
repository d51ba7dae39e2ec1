import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { JobOptions } from '../../pipeline/job.ts';
import { simulatedWorkload } from '../harness/workload.ts';

export interface DataSet {
  readonly name: string;
  readonly files: readonly string[];
  readonly options: JobOptions;
}

/** Readings are scored from the next row on. Trips are scored from the very first. */
export const UNSCORED_READINGS = 1000;
const SIMULATED_TRIPS = 60_000;

function realDataSets(folder: string): DataSet[] {
  const at = (path: string): string => join(folder, path);
  return [
    {
      name: 'Bixi 2018 day',
      files: [at('bixi/OD_2018-04-28.csv')],
      options: { stations: [at('bixi/Stations_2018.csv')] },
    },
    {
      name: 'Pittsburgh 2016',
      files: [1, 2, 3, 4].map((quarter) => at(`pittsburgh/healthyride-rentals-2016-q${quarter}.csv`)),
      options: { stations: [at('pittsburgh/HealthyRideStations2016.csv')], routes: [at('pittsburgh/gmap.csv')] },
    },
    {
      name: 'Jersey City 2016',
      files: [1, 2, 3, 4, 5, 6, 7].map((month) => at(`jersey-city/JC-20160${month}-citibike-tripdata.csv`)),
      options: {},
    },
    { name: 'New York taxis 2016', files: [at('taxi/durations_2016.csv.gz')], options: {} },
    { name: 'Power plant', files: [at('plant/Folds5x2_pp.csv')], options: { target: 'PE' } },
  ];
}

/** Those in TEST_DATA_DIR, or with none there the simulated city. */
export async function availableDataSets(): Promise<DataSet[]> {
  const folder = process.env.TEST_DATA_DIR;
  const present = (folder ? realDataSets(folder) : []).filter(({ name, files, options }) => {
    const missing = [...files, ...(options.stations ?? []), ...(options.routes ?? [])].find(
      (path) => !existsSync(path),
    );
    if (missing) console.log(`${name} is left out: there is no ${missing}.`);
    return !missing;
  });
  if (present.length > 0) return present;
  console.log('TEST_DATA_DIR names no folder of real data, so these figures are of a simulated city.\n');
  const { trips, stations, routes } = await simulatedWorkload(SIMULATED_TRIPS);
  return [{ name: 'Simulated city', files: [trips], options: { stations: [stations], routes: [routes] } }];
}
