import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { writeCity } from '../../lib/input/simulation/write-city.ts';
import { backtest } from '../../pipeline/backtest.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { scratchFolder } from '../support/scratch.ts';
import { tripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const city = scratch.path('city');
beforeAll(() => writeCity(new SimulatedCity({ seed: 3, trips: 5000, stations: 25 }), city));

const rowsOf = (path) => {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
};

test('the predictions file has each trip with its outcome, and the report accounts for every row', async () => {
  const stations = scratch.write('stations.csv', 'code,name,latitude,longitude\n1,North,45.005,7\n2,South,44.995,7\n');
  const trips = scratch.write(
    'trips.csv',
    `trip_id,start_date,start_station_code,end_station_code,duration_sec
=late,2020-06-01 09:00,1,9,400
first,2020-06-01 08:00,1,2,300
short,2020-06-01 08:01,2,2,5
open,2020-06-01 08:02,2,1,
broken,never,1,2,300
`,
  );
  const { rows } = await backtest([trips], {
    stations: [stations],
    timezone: 'Europe/Rome',
    predictions: scratch.path('p.csv'),
  });
  expect(rows).toMatchObject({
    read: 5,
    predicted: 4,
    learned: 2,
    unlearned: { duration_out_of_range: 1, expired: 1 },
  });
  expect(Object.values(rows.rejected)).toEqual([1]);
  const written = rowsOf(scratch.path('p.csv'));
  expect(Object.keys(written[0]).join()).toBe(
    'id,time,origin,destination,prediction,low,high,actual,version,geodesic_m',
  );
  expect(written.map(({ id, time, actual, geodesic_m }) => [id, time, actual, geodesic_m])).toEqual([
    ['first', '2020-06-01T06:00:00.000Z', '300', '1111'],
    ['short', '2020-06-01T06:01:00.000Z', '5', '0'],
    ['open', '2020-06-01T06:02:00.000Z', '', '1111'],
    ["'=late", '2020-06-01T07:00:00.000Z', '400', ''],
  ]);
});

test("the report's scores are those of the predictions file", async () => {
  const { scores } = await backtest([city], { model: 'sgd', predictions: scratch.path('p.csv') });
  const errors = rowsOf(scratch.path('p.csv'))
    .filter(({ origin, destination, actual }) => origin !== destination && actual >= 60 && actual <= 7200)
    .map(({ prediction, actual }) => Math.abs(prediction - actual));
  expect(scores.served.n).toBe(errors.length);
  expect(scores.served.mae).toBeCloseTo(errors.reduce((sum, error) => sum + error) / errors.length, 8);
  expect(scores.served.mae).toBeLessThan(scores.line.mae);
});

test('an embedded run ends with the very report of the backtest', async () => {
  const report = await tripcastJson(['run', city, '--speed', 200_000, '--exit', '--port', 0]);
  expect(report).toEqual(await backtest([city]));
  expect(report).toMatchObject({ simulated: true, settings: { model: 'blend' } });
});

test('a saved model starts another run warm, with its settings, stations and routes', async () => {
  const model = scratch.path('city.model');
  const cold = await backtest([city], { model: 'sgd', timezone: 'Europe/Rome', saveModel: model });
  const trips = `${city}/simulated-trips.csv`;
  const warm = await backtest([trips], { fromModel: model });
  expect([warm.settings, warm.scores.route.n]).toEqual([cold.settings, cold.scores.route.n]);
  expect(warm.scores.served.mae).toBeLessThan(0.97 * cold.scores.served.mae);
  const refused = await tripcast(['backtest', trips, '--from-model', model, '--timezone', 'UTC']);
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/timezone Europe\/Rome, not UTC/) });
});

describeWithRealData('the backtest on real files', () => {
  test('a day of Bixi is predicted whole', async () => {
    const stations = [realData('bixi/Stations_2018.csv')];
    const { rows, scores } = await backtest([realData('bixi/OD_2018-04-28.csv')], { stations, model: 'line' });
    expect([rows.read, rows.predicted, scores.served.n]).toEqual([17_400, 17_400, 16_918]);
  });

  test("Pittsburgh's report shows the model beating Google's estimate", async () => {
    const { stdout } = await tripcast(['backtest', realData('pittsburgh'), '--model', 'sgd']);
    expect(stdout).toMatch(/route's estimate +52,891 +758\.5 +1433\.\d +2\d\.\d% lower/);
  });

  test("geodesics to Bixi's station 6336 match GeographicLib's for Java", async () => {
    const rows = [6127, 6029, 6344, 6910, 6327].map((origin) => `2017-06-01 08:00,${origin},6336,300\n`);
    const trips = scratch.write(
      'to-6336.csv',
      `start_date,start_station_code,end_station_code,duration_sec\n${rows.join('')}`,
    );
    const metres = [];
    const onPrediction = ({ geodesicMetres }) => metres.push(geodesicMetres);
    await backtest([trips], { stations: [realData('bixi/Stations_2017.csv')], model: 'line', onPrediction });
    expect(metres).toEqual([547, 7168, 847, 1409, 372]);
  });
});
