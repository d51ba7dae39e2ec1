import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../../schemas/package-file.ts';
import { csvOf } from '../../lib/batch/fitting/fit-files.ts';
import { drawn } from '../../lib/core/trees/sample-sets.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const { path, write } = scratchFolder();
const recipe = (name) => ['--config', packageFile(`examples/${name}.yaml`)];
const rowsOf = (file) => {
  const [header, ...lines] = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(cells.map((cell, index) => [header[index], cell])));
};

const readings = drawn(400, (random) => [30, 70, 1000, 90].map((scale) => scale * (1 + random.next())));
const plant = write(
  'plant.csv',
  csvOf(
    'AT,V,AP,RH,PE',
    readings.map((row) => [...row, 500 - 2 * row[0] + 0.25 * row[1]]),
  ),
);

it('prints the fields of the interface', async () => {
  const result = await tripcastJson(['fit', plant, ...recipe('power-plant'), '--penalty', 0]);
  const near = (value) => expect.closeTo(value, 6);
  expect(result).toMatchObject({
    rows: { train: 320, test: 80 },
    train: { mse: near(0), rmse: near(0) },
    test: { mse: near(0), rmse: near(0), r2: near(1) },
    intercept: near(500),
    coefficients: { AT: near(-2), V: near(0.25), AP: near(0), RH: near(0) },
  });
});

it('runs the Bixi recipe, and reports the line beside the route’s estimate', async () => {
  const stations = write(
    'stations.csv',
    csvOf(
      'code,name,latitude,longitude',
      [1, 2, 3].map((id) => [id, `S${id}`, 45 + id / 100, -73]),
    ),
  );
  const routes = write('routes.csv', 'origin,destination,metres,seconds\n1,2,1000,390\n1,3,3000,790\n2,3,1500,300\n');
  const ridden = [...Array(50).fill([1, 2, 400]), ...Array(50).fill([1, 3, 800]), [2, 3, 500], [1, 1, 700], [1, 2, 30]];
  const header = 'start_date,start_station_code,end_station_code,duration_sec';
  const trips = write(
    'trips.csv',
    csvOf(
      header,
      ridden.map((trip) => ['2020-05-01 08:00', ...trip]),
    ),
  );
  const files = [trips, '--stations', stations, '--routes', routes];
  const { stdout } = await tripcast([
    'fit',
    ...files,
    ...recipe('bixi-regression'),
    '--split',
    'none',
    '--iterations',
    5000,
  ]);
  expect(stdout).toContain('103 rows read: 100 to train, none to test\nLeft out: 2 filtered, 1 rare pair');
  expect(stdout).toContain('duration = 200 + 0.2 × route_m');
  expect(stdout).toMatch(/route's estimate +100 +10\.00 /);
});

it('prints a grid, a tree and the scores of classes, and says which flag did nothing', async () => {
  const flags = [
    '--derive',
    'hot="AT" > 45',
    '--label',
    'hot',
    '--feature',
    'AT',
    '--algorithm',
    'tree',
    '--depth',
    '1,2',
    '--rate',
    1,
  ];
  const { stdout, stderr } = await tripcast(['fit', plant, ...flags]);
  expect(stdout).toMatch(/depth +log loss, mean of 3 folds/);
  expect(stdout).toMatch(/if AT <= 4[45]\.\d+\n +predict 0\n +else\n +predict 1/);
  expect(stdout).toMatch(/accuracy +log loss +AUC\ntrain \(in-sample\) +tree +320 /);
  expect(stderr).toContain('--rate has no effect on tree.');
});

describe.each(['linear', 'boosted'])('a saved %s model', (algorithm) => {
  it('makes the stream’s first prediction just as it did in the fit', async () => {
    const [model, fitted, streamed] = ['model', 'fit.csv', 'stream.csv'].map((name) => path(`${algorithm}.${name}`));
    const flags = ['--algorithm', algorithm, '--feature', 'V,AT', '--save-model', model, '--predictions', fitted];
    await tripcastJson(['fit', plant, ...recipe('power-plant'), ...flags]);
    await tripcastJson(['backtest', plant, '--from-model', model, '--predictions', streamed]);
    const rows = rowsOf(fitted);
    expect(rows.map(({ AT }) => Number(AT))).toEqual(readings.map(([heat]) => heat));
    expect(rows.filter(({ part }) => part === 'test').length).toBe(80);
    expect(Number(rowsOf(streamed)[0].prediction)).toBeCloseTo(Number(rows[0].prediction), 6);
  });
});

it('says why a pipeline cannot go on from a saved model', async () => {
  const flags = ['--label', 'PE', '--derive', 'square=V * V', '--save-model', path('batch.model')];
  expect(await tripcast(['fit', plant, ...flags])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('A pipeline cannot go on from it, as "square" is derived.'),
  });
});

it('stops at Ctrl-C in the middle of a long fit', async () => {
  const running = startTripcast(['fit', plant, ...recipe('power-plant'), '--algorithm', 'boosted', '--trees', 1e6]);
  await eventually('the fit to begin', () => running.stderr.includes('no effect'));
  expect(await running.stop('SIGINT')).toMatchObject({
    status: 130,
    stdout: '',
    stderr: expect.stringContaining('interrupted'),
  });
});
