import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, it } from 'vitest';
import { backtest, loadModel } from '../../../client/index.ts';
import { readBatchModel } from '../../../lib/batch/fitting/batch-model.ts';
import { predictFiles } from '../../../pipeline/predict-files.ts';
import { csvOf } from '../../lib/batch/fitting/fit-files.ts';
import { drawn } from '../../lib/core/trees/sample-sets.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const { path, write } = scratchFolder();
const linesOf = (file) => readFileSync(file, 'utf8').trimEnd().split('\n');
const objectsOf = (file) => linesOf(file).map((line) => JSON.parse(line));
const sql = async (query) =>
  (await (await (await DuckDBInstance.create()).connect()).runAndReadAll(query)).getRowObjectsJS();

async function predicted(model, files, options = {}) {
  await predictFiles(model, [files].flat(), { ...options, out: path('out.jsonl') });
  return objectsOf(path('out.jsonl'));
}

const stations = write(
  'stations.csv',
  csvOf(
    'code,name,latitude,longitude',
    [1, 2, 3, 4].map((id) => [id, `S${id}`, 45 + id / 100, -73]),
  ),
);
const rides = drawn(600, (random) => [
  1 + Math.floor(2 * random.next()),
  3 + Math.floor(2 * random.next()),
  random.next(),
]).map(([from, to, luck], at) => {
  const start = new Date(Date.UTC(2024, 4, 1, at)).toISOString().slice(0, 16);
  return [
    start,
    from,
    to,
    at % 3 ? 'member' : 'casual',
    Math.round(300 * (to - from) * (at % 3 ? 1 : 1.5) + 60 * luck),
  ];
});
const trips = write('trips.csv', csvOf('start_date,start_station,end_station,user_type,duration_sec', rides));
const city = path('city.model');
const planned = [
  'start_date,start_station,end_station,user_type,remark',
  '2024-06-03T17:30,1,4,casual,"late, ""007"""',
  '2024-06-01T08:00,02,3,member, as it stands ',
  ',1,3,member,no time',
  '2024-06-01T08:00,1,99,,007',
];

beforeAll(() =>
  backtest(trips, {
    stations: [stations],
    timezone: 'Europe/Oslo',
    saveModel: city,
    predictions: path('backtest.parquet'),
  }),
);

describe('a model of trips', () => {
  it('gives every line back as it was and in its order, with the numbers of the library', async () => {
    const { stdout, stderr } = await tripcast(['predict', city, write('planned.csv', `${planned.join('\n')}\n`)]);
    const model = await loadModel(city);
    const numbers = (time, origin, destination, rider) => {
      const { prediction, low, high } = model.predict({ time: `2024-06-${time}:00+02:00`, origin, destination, rider });
      return [prediction, low, high].join();
    };
    const added = [
      'prediction,low,high',
      numbers('03T17:30', 1, 4, 'casual'),
      numbers('01T08:00', 2, 3, 'member'),
      ',,',
      numbers('01T08:00', 1, 99, null),
    ];
    expect(stdout).toBe(planned.map((line, at) => `${line},${added[at]}\n`).join(''));
    expect(stderr).toContain('set aside 1 row as ');
    expect(stderr).toContain('In 1 row, "to" is not a known place.');
    expect(stderr).toContain('Predicted 3 of 4 rows');
    expect(stderr).not.toMatch(/"from"|nothing can be learned|--stations/);
  });

  it('keeps files in the order given, rows that repeat, and a column that is called prediction', async () => {
    const row = '7,2024-06-01T08:00,1,3,5';
    const later = write('z.csv', `trip_id,start_date,start_station,end_station,prediction\n${row}\n\n${row}\n`);
    const rows = await predicted(city, [later, trips]);
    expect(rows.map(({ start_date }) => start_date)).toEqual([
      '2024-06-01T08:00',
      '2024-06-01T08:00',
      ...rides.map(([start]) => start),
    ]);
    expect(rows[1]).toMatchObject({
      trip_id: 7,
      file_prediction: 5,
      duration_sec: null,
      prediction: rows[0].prediction,
    });
    expect(rows.every(({ prediction }) => prediction > 0)).toBe(true);
  });

  it('explains each row as the library does', async () => {
    const [row] = await predicted(city, write('one.csv', planned.slice(0, 2).join('\n')), { explain: true });
    const question = { time: '2024-06-03T17:30:00+02:00', origin: 1, destination: 4, rider: 'casual', explain: true };
    const { contributions } = (await loadModel(city)).predict(question);
    expect(Object.entries(row).slice(-8)).toEqual(
      Object.entries(contributions).map(([name, value]) => [`why_${name}`, value]),
    );
    // Casual riders take 1,350 s here, and members 900 s.
    expect(row.why_rider).toBeCloseTo(225, -2.3);
  });

  it('takes a file with no destination, and the time that each trip has been under way', async () => {
    const file = write(
      'under-way.csv',
      'start_date,start_station,elapsed\n2024-06-03T17:30,1,900\n2024-06-03T17:30,1,\n',
    );
    const model = await loadModel(city);
    const answers = [900, null].map((elapsed) =>
      model.predict({ time: '2024-06-03T17:30:00+02:00', origin: 1, elapsed }),
    );
    const expected = answers.map(({ prediction, high, remaining = null }) => ({ prediction, high, remaining }));
    expect(await predicted(city, file)).toMatchObject(expected);
  });

  it('keeps the types of a Parquet file', async () => {
    const row =
      "TIMESTAMP '2024-06-01 08:00' AS start_date, 1::SMALLINT AS start_station, '03' AS end_station, 1.50::DECIMAL(4,2) AS fare, [1, 2] AS stops";
    await sql(`COPY (SELECT ${row}) TO '${path('in.parquet')}'`);
    await predictFiles(city, [path('in.parquet')], { out: path('out.parquet') });
    const own = `SELECT * EXCLUDE (prediction, low, high) FROM '${path('out.parquet')}'`;
    expect(await sql(own)).toEqual(await sql(`FROM '${path('in.parquet')}'`));
    expect(await sql(`DESCRIBE ${own}`)).toEqual(await sql(`DESCRIBE FROM '${path('in.parquet')}'`));
  });

  it.each([
    [{ timezone: 'UTC' }, /keeps the clock of Europe\/Oslo/],
    [{ out: city }, /one of the inputs/],
    [{ out: path('out.xlsx') }, /End its name in .csv, .parquet or .jsonl/],
  ])('refuses %j', (options, message) => expect(predictFiles(city, [trips], options)).rejects.toThrow(message));
});

it('writes a backtest’s predictions in the format of the extension, with the same numbers', async () => {
  const options = { stations: [stations], timezone: 'Europe/Oslo' };
  await backtest(trips, { ...options, predictions: path('backtest.csv.gz') });
  const [header, ...lines] = gunzipSync(readFileSync(path('backtest.csv.gz')))
    .toString()
    .trim()
    .split('\n');
  const rows = await sql(`FROM read_parquet('${path('backtest.parquet')}')`);
  expect(Object.keys(rows[0]).join()).toBe(header);
  expect(rows.map((row) => Object.values({ ...row, time: row.time.toISOString() }).join())).toEqual(lines);
});

describe('a model of fit', () => {
  const readings = drawn(300, (random) => [
    10 * random.next(),
    10 * random.next(),
    random.next() < 0.5 ? 'wet' : 'dry',
  ]);
  const plant = write(
    'plant.csv',
    csvOf(
      'heat,load,air,power',
      readings.map((row) => [...row, 3 * row[0] - row[1] + (row[2] === 'wet' ? 5 : 0)]),
    ),
  );
  const unlabelled = write('unlabelled.csv', csvOf('heat,load,air', readings));
  const unfinished = write(
    'unfinished.csv',
    csvOf(
      'start_date,start_station,end_station,user_type',
      rides.map((ride) => ride.slice(0, 4)),
    ),
  );
  const model = path('fit.model');
  const sizes = [
    '--derive',
    "size=CASE WHEN power > 20 THEN 'big' WHEN power > 10 THEN 'fair' ELSE 'small' END",
    '--label',
    'size',
  ];

  it.each([
    [
      'a forest of numbers',
      plant,
      unlabelled,
      ['--label', 'power', '--feature', 'heat,load', '--algorithm', 'forest', '--trees', 5],
    ],
    [
      'a line with a category and a derived column',
      plant,
      unlabelled,
      ['--label', 'power', '--derive', 'half=heat / 2', '--derive', 'square=half * half', '--feature', 'square,air'],
    ],
    ['three classes of a derived label', plant, unlabelled, [...sizes, '--feature', 'heat,load,air']],
    [
      'a classifier of trips',
      trips,
      unfinished,
      [
        '--stations',
        stations,
        '--derive',
        'long=duration > 700',
        '--label',
        'long',
        '--algorithm',
        'boosted',
        '--trees',
        9,
      ],
    ],
  ])('predicts rows with no outcome as %s did', async (_, labelled, file, flags) => {
    await tripcastJson([
      'fit',
      labelled,
      ...flags,
      '--threads',
      1,
      '--save-model',
      model,
      '--predictions',
      path('fit.jsonl'),
    ]);
    const answers = (rows) =>
      rows.map((row) => Object.entries(row).filter(([name]) => /^(prediction|chance_)/.test(name)));
    const rows = await predicted(model, file, { explain: true });
    expect(answers(rows)).toEqual(answers(objectsOf(path('fit.jsonl'))));
    for (const row of rows) {
      const sum = Object.entries(row).reduce(
        (total, [name, value]) => total + (name.startsWith('why_') ? value : 0),
        0,
      );
      expect(sum).toBeCloseTo(row.chance_1 ?? row[`chance_${row.prediction}`] ?? row.prediction, 9);
    }
  });

  it('keeps the categories of a personal column as hashes, and knows them again', async () => {
    const header = 'start_date,start_station,end_station,user_id,duration_sec';
    const file = write('riders.csv', csvOf(header, rides));
    const model = path('riders.model');
    await tripcastJson([
      'fit',
      file,
      '--feature',
      'user_id',
      '--save-model',
      model,
      '--predictions',
      path('fit.jsonl'),
    ]);
    const [{ categories }] = (await readBatchModel(model)).features;
    expect(categories).toEqual(new Array(2).fill(expect.stringMatching(/^hash1:/)));
    const answers = (rows) => [...new Set(rows.map(({ prediction }) => prediction))].sort();
    expect(answers(objectsOf(path('fit.jsonl')))).toHaveLength(2);
    expect(answers(await predicted(model, file))).toEqual(answers(objectsOf(path('fit.jsonl'))));
  });

  it('gives an overgrown forest intervals that hold on new rows', async () => {
    const [known, fresh] = [0, 1].map((part) => {
      const rows = drawn(10_000, (random) => [10 * random.next(), random.normal()]).slice(
        5000 * part,
        5000 * part + 5000,
      );
      return write(
        `noisy-${part}.csv`,
        csvOf(
          'heat,power',
          rows.map(([heat, noise]) => [heat, heat + noise]),
        ),
      );
    });
    const flags = ['--algorithm', 'forest', '--trees', 10, '--min-leaf-rows', 1, '--save-model', path('forest.model')];
    await tripcastJson(['fit', known, '--label', 'power', ...flags]);
    const rows = await predicted(path('forest.model'), fresh);
    expect(rows.filter(({ low, power, high }) => low <= power && power <= high).length / 5000).toBeCloseTo(0.8, 1);
  });

  it('says what takes a batch model, and which column a file lacks', async () => {
    await expect(loadModel(model)).rejects.toThrow(/only "tripcast predict" takes/);
    await expect(predicted(model, plant)).rejects.toThrow(
      /plant.csv lacks what the model needs. There is no column "geodesic_m"/,
    );
  });
});
