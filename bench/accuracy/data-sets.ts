import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { History, HistoryRow } from '../../lib/input/history.ts';
import { type Job, type JobOptions, openJob } from '../../pipeline/job.ts';
import { simulatedWorkload } from '../harness/workload.ts';

export interface DataSet {
  readonly name: string;
  readonly files: readonly string[];
  readonly options: JobOptions;
  /** Readings are scored from the next outcome on. Trips are scored from the very first. */
  readonly unscored?: number;
  /** Trips that start between `from` and `to` take `factor` times as long. Only those from `scoredFrom` on are scored. */
  readonly slowDay?: {
    readonly factor: number;
    readonly from: number;
    readonly scoredFrom: number;
    readonly to: number;
  };
}

const july19At = (hour: number): number => Date.UTC(2016, 6, 19, hour);
const SIMULATED_TRIPS = 60_000;

function realDataSets(folder: string): DataSet[] {
  const at = (path: string): string => join(folder, path);
  const jerseyCity = [1, 2, 3, 4, 5, 6, 7].map((month) => at(`jersey-city/JC-20160${month}-citibike-tripdata.csv`));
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
    { name: 'Jersey City 2016', files: jerseyCity, options: {} },
    { name: 'With birth year and gender', files: jerseyCity, options: { features: ['Birth Year', 'Gender'] } },
    {
      name: 'A slow day',
      files: jerseyCity,
      options: {},
      slowDay: { factor: 1.3, from: july19At(6), scoredFrom: july19At(9), to: july19At(24) },
    },
    { name: 'Chicago 2021', files: [at('chicago/202102-divvy-tripdata.zip')], options: {} },
    { name: 'New York taxis 2016', files: [at('taxi/durations_2016.csv.gz')], options: {} },
    { name: 'Power plant', files: [at('plant/Folds5x2_pp.csv')], options: { target: 'PE' }, unscored: 1000 },
    { name: 'Air quality', files: [at('sensors/AirQualityUCI.csv')], options: { target: 'CO(GT)' }, unscored: 100 },
    { name: 'Appliances', files: [at('sensors/appliances.csv')], options: { target: 'Appliances' }, unscored: 100 },
  ];
}

/** The same rows for every side. Close the job's history when done. */
export async function openDataSet({ files, options, slowDay }: DataSet, more: JobOptions = {}): Promise<Job> {
  const job = await openJob(files, { ...options, ...more });
  if (slowDay === undefined) return job;
  const { history } = job;
  const slowed = (row: HistoryRow): HistoryRow =>
    row.start.time >= slowDay.from && row.start.time < slowDay.to
      ? { ...row, actual: slowDay.factor * row.actual }
      : row;
  const rows: History['rows'] = async function* (wanted) {
    for await (const batch of history.rows(wanted)) yield batch.map(slowed);
  };
  return { ...job, history: { ...history, rows } };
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
