import { describe, expect, it } from 'vitest';
import { backtest } from '../../pipeline/backtest.ts';
import { csvOf, fitFiles } from '../lib/batch/fitting/fit-files.ts';
import { drawn } from '../lib/core/trees/sample-sets.ts';
import { scratchFolder } from '../support/scratch.ts';
import { tripcastJson } from '../support/tripcast-process.ts';

const { path, write } = scratchFolder();
const stations = [
  write(
    'stations.csv',
    csvOf(
      'code,name,latitude,longitude',
      [1, 2, 3, 4].map((id) => [id, `S${id}`, 45 + id / 100, -73]),
    ),
  ),
];

/** Stations are 1.1 km apart. Distance and a load decide the duration, and neither the day's weather nor the noise does. */
const weather = drawn(100, (random) => Math.round(30 * random.next()));
const rides = drawn(2400, (random) => [1 + random.below(3), random.below(2), random.next(), random.next()]).map(
  ([steps, load, noise, luck], at) => ({
    start_date: new Date(Date.UTC(2024, 0, 1, at)).toISOString(),
    start_station: 1,
    end_station: 1 + steps,
    city: at % 3 ? 'Oslo' : 'Bergen',
    load: load ? 'heavy' : 'light',
    weather: weather[Math.floor(at / 24)],
    noise,
    duration_sec: Math.round(300 * steps * (load ? 1.4 : 1) * (0.8 + 0.4 * luck)),
  }),
);
const fileOf = (name, some) => write(name, csvOf(Object.keys(rides[0]).join(), some.map(Object.values)));
const trips = fileOf('trips.csv', rides);

async function predictionsOf(files, options = {}) {
  const predictions = [];
  const report = await backtest(files, {
    stations,
    model: 'sgd',
    ...options,
    onPrediction: ({ prediction }) => predictions.push(prediction),
  });
  return { predictions, report };
}

describe('--where', () => {
  it('backtests just the rows that pass, by own and enriched columns, and those are the rows that fit takes', async () => {
    const where = ['city=Oslo', 'geodesic_m > 2000 AND hour < 12'];
    const passing = rides.filter(({ city, end_station }, at) => city === 'Oslo' && end_station > 2 && at % 24 < 12);
    const none = fileOf(
      'bergen.csv',
      rides.slice(0, 9).map((ride) => ({ ...ride, city: 'Bergen' })),
    );
    const { predictions, report } = await predictionsOf([trips, none], { where });
    expect(predictions).toEqual((await predictionsOf([fileOf('passing.csv', passing)])).predictions);
    expect(report.rows).toMatchObject({ read: 2409, rejected: { filtered_out: 2409 - passing.length } });
    expect((await fitFiles(trips, { stations, where, split: 'none' })).rows.train).toBe(passing.length);
  });

  it('takes readings too', async () => {
    const { rows } = await backtest([trips], {
      target: 'duration_sec',
      model: 'sgd',
      where: ['city!=Oslo', 'end_station = 2'],
    });
    expect(rows.predicted).toBe(rides.filter(({ city, end_station }) => city !== 'Oslo' && end_station === 2).length);
  });

  it.each([
    ['wether > 3', /no column "wether". Did you mean "weather"/],
    ['weather > 99', /Of 2,400 rows, none passes --where/],
  ])('refuses %s', (condition, message) => expect(backtest([trips], { where: [condition] })).rejects.toThrow(message));
});

describe('importance', () => {
  it('of a backtest is about none for useless columns, is kept with the model, and changes no prediction', async () => {
    const options = { features: ['load,weather,noise'] };
    const { predictions, report } = await predictionsOf([trips], { ...options, saveModel: path('city.model') });
    const shares = Object.fromEntries(report.importance.map(({ feature, share }) => [feature, share]));
    expect(shares.distance).toBeGreaterThan(shares.load);
    expect(shares.load).toBeGreaterThan(0.1);
    expect(shares.weather + shares.noise).toBeLessThan(0.01);
    expect(predictions).toEqual((await predictionsOf([trips], options)).predictions);
    expect(await tripcastJson(['models', 'show', path('city.model')])).toMatchObject({
      strongest: report.importance,
      outOfSample: true,
    });
  });

  it.each(['random', 'none'])('of an overgrown forest is about none for noise, under a %s split', async (split) => {
    const flags = { stations, split, feature: 'geodesic_m,load,noise', algorithm: 'forest', trees: 10, minLeafRows: 1 };
    const { importance } = await fitFiles(trips, flags);
    expect(importance.geodesic_m).toBeGreaterThan(importance.load);
    expect(importance.load).toBeGreaterThan(0.1);
    expect(importance.noise).toBeLessThan(0.005);
  });
});
