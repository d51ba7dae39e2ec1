import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';

/** A docked operator's own events for a simulated city, in order of time, and the trips that they tell. */
export async function dockFeed(count) {
  const city = new SimulatedCity({ seed: 7, trips: count, stations: 25 });
  const trips = [];
  for await (const rows of city.history().rows({ firstSequence: 0, ids: true })) {
    for (const { start, actual } of rows) {
      const [from, to] = [start.origin.station, start.destination.station];
      trips.push({ id: `ride-${trips.length}`, time: start.time, seconds: Math.round(actual), from, to });
    }
  }
  const event = (name, { id }, time, station) => ({
    event: name,
    ride_id: id,
    timestamp: new Date(time).toISOString(),
    station_id: station,
  });
  const events = trips
    .flatMap((trip) => [
      event('unlock', trip, trip.time, trip.from),
      event('dock', trip, trip.time + 1000 * trip.seconds, trip.to),
    ])
    .sort((a, b) => a.timestamp.localeCompare(b.timestamp));
  return { trips, events, stations: city.reference.stations };
}
