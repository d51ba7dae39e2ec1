// What the trips under way cost a live trainer, measured on its core alone. `live-load` has the same trips through Kafka.
import { packageFile } from '../../schemas/package-file.ts';
import { MEAN_TRIP_SECONDS } from '../harness/live-traffic.ts';
import { measure } from '../harness/measured-process.ts';
import { medianOf } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import type { Held } from './hold-trips.ts';

const OPEN_TRIPS = 3_000_000;
const MOST_BYTES = 500;
const LONGEST_PAUSE_MS = 50;

const PAUSES = {
  snapshot: 'a snapshot',
  settle: 'a search for overdue trips',
  events: 'up to 512 events, garbage collection and new versions included',
} as const;

export default async function* openTrips({ scale }: BenchOptions): AsyncGenerator<Finding> {
  const trips = Math.round(OPEN_TRIPS * scale);
  const script = [process.execPath, '--import', 'tsx', packageFile('bench/open-trips/hold-trips.ts')];
  const { stdout } = await measure([...script, `${trips}`, `${MEAN_TRIP_SECONDS}`]);
  const { leastOpen, residentBytes, snapshotBytes, pausesMs }: Held = JSON.parse(stdout);
  const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MB`;
  yield {
    work: 'live trips under way in one trainer, through 13 minutes of their own time, blend',
    beside: '',
    result: leastOpen.toLocaleString('en'),
    target: trips.toLocaleString('en'),
    met: leastOpen >= trips,
    detail: `a snapshot has ${megabytes(snapshotBytes.all)}, and writes ${megabytes(snapshotBytes.head)} of model and ${megabytes(snapshotBytes.fresh)} of trips`,
  };
  yield {
    work: 'resident memory for each, with a UUID for its id',
    beside: '',
    result: `${Math.round(residentBytes / leastOpen)} bytes`,
    target: `${MOST_BYTES} bytes`,
    met: residentBytes / leastOpen <= MOST_BYTES,
    detail: `the process grew by ${megabytes(residentBytes)} at most, its model and remembered ids included`,
  };
  for (const [kind, cause] of Object.entries(PAUSES)) {
    const pauses = pausesMs[kind as keyof typeof PAUSES];
    const longest = pauses.reduce((a, b) => Math.max(a, b));
    const long = pauses.filter((ms) => ms > LONGEST_PAUSE_MS).length;
    yield {
      work: `longest pause for ${cause}`,
      beside: '',
      result: `${longest.toFixed(0)} ms`,
      target: `${LONGEST_PAUSE_MS} ms`,
      met: longest <= LONGEST_PAUSE_MS,
      detail: `the thread's CPU time; median ${medianOf(pauses).toFixed(0)} ms; ${long} of ${pauses.length.toLocaleString('en')} over the target`,
    };
  }
}
