import { describe, expect, it } from 'vitest';
import { geodesicMetres } from '../../../../lib/base/geo/geodesic.ts';
import { openInput } from '../../../../lib/input/open-input.ts';
import { isSimulated } from '../../../../lib/input/simulation/is-simulated.ts';
import { SimulatedCity } from '../../../../lib/input/simulation/simulated-city.ts';
import { writeCity } from '../../../../lib/input/simulation/write-city.ts';
import { scratchFolder } from '../../../support/scratch.ts';

const { path, write } = scratchFolder();
const OPTIONS = { seed: 3, trips: 30_000, stations: 60, days: 14 };

async function rowsOf(history) {
  const all = [];
  for await (const rows of history.rows({ firstSequence: 0, ids: false })) all.push(...rows);
  return all;
}
const digest = (rows) =>
  JSON.stringify(
    rows.map(({ start, actual }) => [start.time, start.origin.station, start.destination.station, start.rider, actual]),
  );
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const city = new SimulatedCity(OPTIONS);
const rows = await rowsOf(city.history());
const routes = new Map(city.reference.routes.map((route) => [`${route.origin} ${route.destination}`, route]));
const routeOf = ({ start }) => routes.get(`${start.origin.station} ${start.destination.station}`);
const slowness = (some) => median(some.filter(routeOf).map((row) => row.actual / routeOf(row).seconds));
const hourOf = ({ start }) => new Date(start.time).getUTCHours();
const isWeekend = ({ start }) => new Date(start.time).getUTCDay() % 6 === 0;

describe('the simulated city', () => {
  it('is the same for a seed, and another for another', async () => {
    const again = async (seed) => digest(await rowsOf(new SimulatedCity({ ...OPTIONS, seed }).history()));
    expect((await again(3)) === digest(rows)).toBe(true);
    expect((await again(4)) === digest(rows)).toBe(false);
  });

  it.each([
    [1, 2],
    [2, 2],
    [4097, 300],
  ])('gives exactly %i trips among %i stations, in order, over the span it states', async (trips, stations) => {
    const history = new SimulatedCity({ seed: 1, trips, stations }).history();
    const times = (await rowsOf(history)).map(({ start }) => start.time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(history.sources).toMatchObject([{ rows: times.length, firstTime: times[0], lastTime: times.at(-1) }]);
    expect(times).toHaveLength(trips);
  });

  it('has rush hours on working days only', () => {
    const rush = (some) =>
      some.filter((row) => hourOf(row) === 8).length / some.filter((row) => hourOf(row) === 11).length;
    expect(rush(rows.filter((row) => !isWeekend(row)))).toBeGreaterThan(2);
    expect(rush(rows.filter(isWeekend))).toBeLessThan(1);
  });

  it('has casual riders, who are slower than members', () => {
    const [casual, members] = ['casual', 'member'].map((kind) => rows.filter(({ start }) => start.rider === kind));
    expect(slowness(casual) / slowness(members)).toBeGreaterThan(1.2);
  });

  it('has hills, so that some ways take far longer than the way back', () => {
    const ratios = city.reference.routes.map(
      ({ origin, destination, seconds }) => seconds / routes.get(`${destination} ${origin}`)?.seconds,
    );
    expect(ratios.filter((ratio) => ratio > 1.3).length).toBeGreaterThan(50);
  });

  it('lacks a route for some trips, and has no route shorter than the geodesic', () => {
    const between = rows.filter(({ start }) => start.origin !== start.destination);
    const routed = between.filter(routeOf).length / between.length;
    expect(routed).toBeGreaterThan(0.8);
    expect(routed).toBeLessThan(0.99);
    const stations = new Map(city.reference.stations.map((station) => [station.id, station]));
    const straight = ({ origin, destination }) => geodesicMetres(stations.get(origin), stations.get(destination));
    expect(city.reference.routes.filter((route) => route.metres < straight(route))).toEqual([]);
  });

  it('slows down halfway through, unless that is turned off', async () => {
    const steady = new SimulatedCity({ ...OPTIONS, change: false });
    const steadyRows = await rowsOf(steady.history());
    const turn = rows.findIndex(({ start }) => start.time >= city.changeTime);
    const step = (some) => slowness(some.slice(turn)) / slowness(some.slice(0, turn));
    expect(turn / rows.length).toBeCloseTo(0.5, 1);
    expect(step(rows)).toBeGreaterThan(1.15);
    expect(step(steadyRows)).toBeCloseTo(1, 1);
    expect(steady.changeTime).toBeNull();
  });

  it('writes files that read back as its history, and as simulated', async () => {
    const { trips, stations, routes: routeFile } = await writeCity(city, path('city'));
    const input = await openInput([trips], {
      timezone: 'UTC',
      target: null,
      stations: [stations],
      routes: [routeFile],
    });
    const read = await rowsOf(input.history).finally(() => input.history.close());
    expect(digest(read) === digest(rows)).toBe(true);
    expect(JSON.stringify(input.reference) === JSON.stringify(city.reference)).toBe(true);
    expect(isSimulated(input.reference.stations)).toBe(true);
    expect(input.warnings).toEqual([]);
  });

  it('says so when its folder cannot be made', async () => {
    await expect(writeCity(city, write('taken', ''))).rejects.toThrow(/Cannot write to .*taken.*--out/);
  });
});
