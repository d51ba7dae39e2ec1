import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const TRIPS = 'start_date,start_station_code,end_station_code,duration_sec\n2020-06-01 08:00,1,2,300\n';
const trips = scratch.write('trips.csv', TRIPS);

test.each([
  [['bactest'], 2, /Did you mean backtest/],
  [['backtest', trips, '--modle', 'sgd'], 2, /Did you mean --model/],
  [['backtest', trips, '--model', 'forest'], 2, /--model takes one of line, sgd, trees, blend/],
  [
    ['backtest', trips, '--config', scratch.write('typo.yaml', 'timezon: UTC')],
    2,
    /typo\.yaml.*Did you mean "timezone"/,
  ],
  [['backtest', scratch.path('none.csv')], 1, /none\.csv/],
  [['backtest', trips, '--predictions', scratch.path('no/out.csv')], 2, /there is no folder/],
  [['backtest', trips, '--predictions', trips], 2, /it is one of the inputs/],
  [['backtest', trips, '--predictions', '-'], 2, /standard output is kept/],
  [['run', '--target', 'PE'], 2, /No FILE/],
])('%j is told briefly, with no stack trace', async (args, status, message) => {
  const result = await tripcast(args);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(readFileSync(trips, 'utf8')).toBe(TRIPS);
});

function folderOfTrips(name) {
  mkdirSync(scratch.path(name));
  return { folder: scratch.path(name), file: scratch.write(`${name}/trips.csv`, TRIPS) };
}

test.each([
  ['backtest', '--predictions'],
  ['describe', '--write-table'],
  ['describe', '--html'],
  ['fit', '--predictions'],
])('%s %s does not replace a file that was read from a folder', async (command, flag) => {
  const { folder, file } = folderOfTrips(command + flag);
  const { status, stderr } = await tripcast([command, folder, flag, file]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('it is one of the inputs')]);
  expect(readFileSync(file, 'utf8')).toBe(TRIPS);
});

test('predictions written into the folder of trips are not read as trips the next time', async () => {
  const { folder } = folderOfTrips('twice');
  const args = ['backtest', folder, '--model', 'line', '--predictions', scratch.path('twice/out.csv')];
  await tripcastJson(args);
  expect((await tripcastJson(args)).rows.read).toBe(1);
});

test('a port in use is named, with the way out', async () => {
  const holder = createServer();
  await new Promise((resolve) => holder.listen(0, '127.0.0.1', resolve));
  const { port } = holder.address();
  const { status, stderr } = await tripcast(['run', '--port', port]).finally(() => holder.close());
  expect([status, stderr]).toEqual([1, expect.stringMatching(new RegExp(`${port}.*--port`))]);
});

test('a run with no file says that its city is simulated, and Ctrl-C ends it cleanly', async () => {
  const run = startTripcast(['run', '--port', 0]);
  await eventually('the address', () => run.stderr.includes('http://127.0.0.1:'));
  expect(await run.stop('SIGINT')).toMatchObject({ status: 0, stderr: expect.stringContaining('simulated city') });
});

test('a reader that closes the pipe early is no failure', async () => {
  const backtest = startTripcast(['backtest', trips, '--model', 'line']);
  backtest.child.stdout.destroy();
  expect(await backtest.exited).toMatchObject({ status: 0, stderr: expect.not.stringContaining('EPIPE') });
});
