import type { SimulatedCity } from './simulated-city.ts';

/** The city's trips as a docked system tells them, in JSON lines: an `unlock` and a `dock` for each, in order of time. */
export function* dockEventChunks(city: SimulatedCity, onProgress?: (trips: number) => void): Generator<string> {
  const ids = city.reference.stations.map(({ id }) => id);
  let waiting: { second: number; line: string }[] = [];
  let trips = 0;
  const add = (event: string, second: number, station: number, more = {}): void => {
    const timestamp = new Date(1000 * second).toISOString();
    const record = { event, ride_id: `ride-${trips}`, timestamp, station_id: ids[station], ...more };
    waiting.push({ second, line: `${JSON.stringify(record)}\n` });
  };
  const upTo = (second: number): string => {
    const due = waiting.filter((event) => event.second <= second).sort((a, b) => a.second - b.second);
    waiting = waiting.filter((event) => event.second > second);
    return due.map(({ line }) => line).join('');
  };
  for (const { length, startSecond, durationSeconds, origin, destination, isMember } of city.batches()) {
    for (let i = 0; i < length; i++) {
      trips++;
      add('unlock', startSecond[i], origin[i], { user_type: isMember[i] ? 'member' : 'casual' });
      add('dock', startSecond[i] + durationSeconds[i], destination[i]);
    }
    yield upTo(startSecond[length - 1]);
    onProgress?.(trips);
  }
  yield upTo(Number.POSITIVE_INFINITY);
}
