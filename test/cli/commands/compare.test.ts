import { expect, it, onTestFinished } from 'vitest';
import { compareFiles } from '../../../lib/batch/compare/compare-files.ts';
import { pairedDifference } from '../../../lib/batch/compare/paired-difference.ts';
import { backtestJob } from '../../../pipeline/backtest.ts';
import { csvOf } from '../../lib/batch/fitting/fit-files.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const { path, write } = scratchFolder();
const OPTIONS = { timezone: 'UTC', minDurationSeconds: 60, maxDurationSeconds: 7200 };
const HEADER = 'id,time,origin,destination,prediction,low,high,actual,version,geodesic_m';

/** Twenty days of a hundred trips, of which every tenth is a round trip. Each takes 600 s. */
const rowsOf = (errorOf) =>
  Array.from({ length: 2000 }, (_, id) => {
    const [day, round] = [Math.floor(id / 100), id % 10 === 0];
    const prediction = 600 + errorOf(day, round);
    const time = new Date(Date.UTC(2024, 4, 1 + day, 12)).toISOString();
    return [id, time, 1, round ? 1 : 2, prediction, prediction - 90, prediction + 90, 600, 1, round ? 0 : 1500];
  });
const fileOf = (name, rows) => write(name, csvOf(HEADER, rows));
const steady = fileOf(
  'steady.csv',
  rowsOf(() => 100),
);

it('gives the interval of a paired t-test where the blocks are of one size', () => {
  // The differences 1 to 10 have a mean of 5.5 and a standard error of 0.9574, and t is 2.2622 for 9 degrees of freedom.
  const blocks = Array.from({ length: 10 }, (_, at) => ({ n: 4, errorA: 40, errorB: 40 + 4 * (at + 1) }));
  const interval = [expect.closeTo(3.334, 2), expect.closeTo(7.666, 2)];
  expect(pairedDifference(blocks, 0.95)).toMatchObject({ difference: 5.5, interval, winner: 'a' });
  expect(pairedDifference(blocks.slice(0, 4), 0.95)).toMatchObject({ interval: null, winner: null });
});

it('pairs by id, names the better file and where it loses, and counts what it left out', async () => {
  const other = rowsOf((_, round) => (round ? 150 : -50)).reverse();
  const { stdout } = await tripcast(['compare', steady, fileOf('other.csv', [...other, ['x', ...other[0].slice(1)]])]);
  expect(stdout).toContain('2,000 pairs compared\n  left out: 1 only in B');
  expect(stdout).toMatch(/other.csv +60.00 +67.08 +90.0% +180.0/);
  expect(stdout).toMatch(/within one place +200 +100.0 +150.0 .* A\n/);
  expect(stdout).toMatch(
    /other.csv is better: its error is 40.0% lower .* But .*steady.csv is better in: within one place/,
  );
});

it('does not take two thousand rows for evidence when whole days go together', async () => {
  // As independent rows, a mean of -5 would be 4.5 standard errors from 0.
  const moody = fileOf(
    'moody.csv',
    rowsOf((day) => (day < 11 ? 50 : 150)),
  );
  expect(await compareFiles([steady, moody], OPTIONS)).toMatchObject({
    difference: -5,
    winner: null,
    blocks: { count: 20, of: 'days' },
  });
});

it('pairs the files of fit by position, on their test rows', async () => {
  const fitted = (name, error) =>
    write(
      name,
      csvOf(
        'x,part,actual,prediction',
        Array.from({ length: 40 }, (_, x) => [x, x % 2 ? 'train' : 'test', x, x + error]),
      ),
    );
  const expected = { n: 20, maeA: 1, maeB: 2, winner: 'a', intervalsA: null, leftOut: { trained_on: 20 } };
  expect(await compareFiles([fitted('a.csv', 1), fitted('b.csv', -2)], OPTIONS)).toMatchObject(expected);
});

it.each([
  [
    csvOf(
      HEADER,
      rowsOf(() => 0).map((row) => row.with(7, 700)),
    ),
    /no pair to compare \(2000 outcomes differ\)/,
  ],
  ['id,prediction\n1,2\n', /there is no column "actual"/],
  ['actual,prediction\n1,2\n', /no "id" to pair/],
])('refuses files that cannot be paired', (text, message) =>
  expect(compareFiles([steady, write('wrong.csv', text)], OPTIONS)).rejects.toThrow(message),
);

describeWithStack('two live pipelines', (stack) => {
  it('compare as their backtests do', async () => {
    const names = [];
    const files = [];
    for (const model of ['line', 'sgd']) {
      const { job } = await cityOf(600, { model });
      const live = await kafkaPipeline(stack, onTestFinished);
      await live.replay(job(), { flush: true });
      live.enricher();
      live.trainer();
      await live.processed();
      await backtestJob(job(), { predictions: path(`${model}.parquet`) });
      names.push(live.pipeline.name);
      files.push(path(`${model}.parquet`));
    }
    const { n, maeA, maeB, winner } = await compareFiles(files, OPTIONS);
    expect(n).toBeGreaterThan(500);
    const expected = { n, winner, maeA: expect.closeTo(maeA, 9), maeB: expect.closeTo(maeB, 9) };
    expect(await tripcastJson(['compare', ...names, '--kafka', stack.kafka])).toMatchObject(expected);
  });
});
