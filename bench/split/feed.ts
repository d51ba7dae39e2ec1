import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { createTopics } from '../../lib/stream/kafka/create-topics.ts';
import { partitionFor } from '../../lib/stream/kafka/partitioner.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { PARTITIONS } from '../harness/bench-stack.ts';
import { STATIONS } from '../harness/workload.ts';

export const FEED = 'rides';
const RECORDS_AT_ONCE = 20_000;

/** Fills an operator's own topic with a start and an end for each trip, as JSON keyed by id. Half are in Oslo. */
export async function fillFeed({ cluster, publisher }: Pipeline, trips: number): Promise<SimulatedCity> {
  const city = new SimulatedCity({ seed: 1, trips, stations: STATIONS });
  const events: { id: string; time: number; json: string }[] = [];
  const add = (id: string, time: number, fields: object): void => {
    events.push({
      id,
      time,
      json: JSON.stringify({ ride_id: id, timestamp: new Date(time).toISOString(), ...fields }),
    });
  };
  for await (const rows of city.history().rows({ firstSequence: 0, ids: true })) {
    for (const { start, actual } of rows) {
      if (start.type !== 'TripStarted') continue;
      const { id, time, origin, destination, rider } = start;
      const where = { city: Number(origin.station) % 2 === 0 ? 'Oslo' : 'Bergen' };
      const places = { start_station_id: origin.station, end_station_id: destination.station };
      add(id, time, { event: 'trip_started', ...where, ...places, user_type: rider });
      add(id, time + Math.round(1000 * actual), { event: 'trip_ended', ...where });
    }
  }
  events.sort((a, b) => a.time - b.time);
  await createTopics(cluster, [{ topic: FEED, partitions: PARTITIONS, config: {} }]);
  for (let first = 0; first < events.length; first += RECORDS_AT_ONCE) {
    const some = events.slice(first, first + RECORDS_AT_ONCE);
    const records = some.map(({ id, json }) => ({ key: id, value: Buffer.from(json) }));
    await publisher.publish(
      Array.from({ length: PARTITIONS }, (_, partition) => ({
        topic: FEED,
        partition,
        records: records.filter(({ key }) => partitionFor(key, PARTITIONS) === partition),
      })),
    );
  }
  return city;
}
