import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { waitUntilProcessed } from '../../lib/stream/topics/lag.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { expectSame } from '../support/kafka-pipeline.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { startTripcast, tripcast, tripcastJson } from '../support/tripcast-process.ts';

const scratch = scratchFolder();
const backtests = new Map();
const essentials = ({ id, time, prediction, low, high, version }) => ({
  id,
  time,
  numbers: [prediction, low, high, version].map(Number),
});

async function backtested(input) {
  const path = backtests.get(input.join()) ?? scratch.path(`predictions-${backtests.size}.csv`);
  if (!backtests.has(input.join())) await tripcastJson(['backtest', ...input, '--predictions', path]);
  backtests.set(input.join(), path);
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => essentials(Object.fromEntries(header.map((name, i) => [name, cells[i]]))));
}

describeWithStack('the commands, each a process', (stack) => {
  async function tailed(name) {
    const { stdout } = await tripcast(['tail', '--from-beginning', '--idle-exit', 1, ...stack.flags(name)]);
    return stdout
      .trim()
      .split('\n')
      .map((line) => essentials(JSON.parse(line)));
  }

  /** The services start first and with no settings of their own: they adopt replay's. */
  async function throughServices(partitions, replays) {
    const name = stack.pipeline();
    const flags = [...stack.flags(name), '--partitions', partitions, '--port', 0];
    const services = ['train', 'enrich', ...(partitions > 1 ? ['enrich'] : [])].map((one) =>
      startTripcast([one, ...flags]),
    );
    onTestFinished(() => Promise.all(services.map((service) => service.stop('SIGKILL'))));
    for (const input of replays) await tripcastJson(['replay', ...input, ...flags]);
    const pipeline = await openPipeline({ kafka: { brokers: stack.kafka.split(',') }, name }, { create: false });
    const died = Promise.race(services.map(({ exited }) => exited)).then(({ stderr }) => stderr);
    expect(await Promise.race([waitUntilProcessed(pipeline), died]).finally(pipeline.close)).toBeUndefined();
    const [predictions, ...ends] = await Promise.all([tailed(name), ...services.map((service) => service.stop())]);
    expect(ends.map(({ status }) => status)).toEqual(services.map(() => 0));
    return predictions;
  }

  async function throughRun(partitions, input) {
    const name = stack.pipeline();
    const flags = [...stack.flags(name), '--partitions', partitions, '--port', 0];
    await tripcastJson(['run', ...input, '--exit', '--speed', 'max', ...flags]);
    return tailed(name);
  }

  test("give the backtest's predictions for a simulated city's files, as services and as run", async () => {
    await tripcastJson(['simulate', '--trips', 3000, '--station-count', 20, '--out', scratch.path('city')]);
    const [trips, stations, routes] = ['trips', 'stations', 'routes'].map((file) =>
      scratch.path(`city/simulated-${file}.csv`),
    );
    const input = [trips, '--stations', stations, '--routes', routes, '--timezone', 'America/Montreal'];
    const expected = await backtested(input);
    expectSame(await throughServices(6, [input, input]), expected);
    expectSame(await throughRun(1, input), expected);
  });

  test('give them for readings', async () => {
    const rows = Array.from({ length: 1500 }, (_, i) => [
      i % 17,
      ['east', 'west'][i % 2],
      3 * (i % 17) + (i % 2) + (i % 5),
    ]);
    const input = [scratch.write('plant.csv', ['heat,side,output', ...rows].join('\n')), '--target', 'output'];
    expectSame(await throughServices(2, [input]), await backtested(input));
  });

  describeWithRealData('on real trips', () => {
    const bixi = [realData('bixi/OD_2018-04-28.csv'), '--stations', realData('bixi/Stations_2018.csv')];
    const montreal = [...bixi, '--timezone', 'America/Montreal'];

    test('a day of Bixi, as run on one partition', async () => {
      const expected = await backtested(montreal);
      expect(expected).toHaveLength(17_400);
      expectSame(await throughRun(1, montreal), expected);
    });

    test("Jersey City's January and then its February, as services on 6 partitions", async () => {
      const [january, february] = ['01', '02'].map((month) =>
        realData(`jersey-city/JC-2016${month}-citibike-tripdata.csv`),
      );
      const zone = ['--timezone', 'America/New_York'];
      expectSame(
        await throughServices(6, [[january, ...zone], [february]]),
        await backtested([january, february, ...zone]),
      );
    });
  });
});
