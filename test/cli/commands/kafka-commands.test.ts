import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../infra/launcher/ports.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually, startTripcast, tripcast } from '../../support/tripcast-process.ts';

const scratch = scratchFolder();
const lastLine = ({ status, stderr }) => `${status} ${stderr.trim().split('\n').at(-1)}`;

test('each command says in one line that Kafka does not answer', async () => {
  const kafka = `127.0.0.1:${await freePort()}`;
  const calls = [['enrich'], ['train'], ['tail'], ['replay', '--flush']];
  for (const { status, stderr } of await Promise.all(calls.map((call) => tripcast([...call, '--kafka', kafka])))) {
    expect(stderr).toMatch(/^tripcast: Kafka at 127.0.0.1:\d+ does not answer .*tripcast stack up.*\n$/);
    expect(status).toBe(1);
  }
});

describeWithStack('the Kafka commands', (stack) => {
  const month = (number) => {
    const rows = [1, 2, 3].map((day) => `2024-0${number}-0${day} 08:00:00,2024-0${number}-0${day} 08:10:00,1,2`);
    return scratch.write(
      `month-${number}.csv`,
      ['start_time,end_time,start_station_id,end_station_id', ...rows].join('\n'),
    );
  };

  test('count one trip in the singular, and on a later run also what earlier runs read', async () => {
    const flags = [...stack.flags(stack.pipeline()), '--port', 0, '--exit', '--speed', 'max', '--model', 'line'];
    const one = scratch.write(
      'one.csv',
      'start_time,duration_sec,start_station_id,end_station_id\n2024-04-01 08:00:00,600,1,2',
    );
    expect((await tripcast(['run', one, ...flags])).stdout).toMatch(/^1 trip read, 1 predicted, 1 learned/);
    const { stdout, stderr } = await tripcast(['run', one, month(5), ...flags]);
    expect(stdout).toMatch(/^4 trips read, 4 predicted, 4 learned/);
    expect(stderr).toContain('with 1 row from earlier runs');
  });

  test('pass over a file they have had, refuse an older one and a contradiction, and tail what was predicted', async () => {
    const flags = [...stack.flags(stack.pipeline()), '--port', 0];
    const tail = startTripcast(['tail', ...flags.slice(0, -2)]);
    onTestFinished(() => tail.stop('SIGKILL'));
    await eventually('tail to wait', () => tail.stderr.includes('Waiting for pipeline'));
    expect((await tripcast(['replay', month(5), '--timezone', 'Europe/Oslo', ...flags])).stdout).toMatch(
      /^Published 3 rows/,
    );
    const again = await tripcast(['replay', month(5), month(6), ...flags]);
    expect([again.stdout, again.stderr]).toEqual([
      expect.stringMatching(/^Published 3 rows/),
      expect.stringMatching(/month-5.csv.*already/),
    ]);
    const refusals = await Promise.all([
      tripcast(['replay', month(4), ...flags]),
      tripcast(['enrich', '--timezone', 'UTC', ...flags]),
      tripcast(['train', ...flags, '--redis', `redis://127.0.0.1:${await freePort()}`]),
    ]);
    expect(refusals.map(lastLine)).toEqual([
      expect.stringMatching(/^1 tripcast: .*month-4.csv begins at 2024-04-01T06:00.*--name\.$/),
      expect.stringMatching(/^1 tripcast: .*--timezone Europe\/Oslo, not --timezone UTC/),
      expect.stringMatching(/^1 tripcast: Redis at /),
    ]);

    const services = [startTripcast(['enrich', ...flags]), startTripcast(['train', '--model', 'line', ...flags])];
    onTestFinished(() => Promise.all(services.map((service) => service.stop('SIGKILL'))));
    await eventually('six predictions', () => tail.stdout.split('\n').length === 7);
    expect(JSON.parse(tail.stdout.split('\n')[3])).toMatchObject({
      time: '2024-06-01T06:00:00.000Z',
      origin: '1',
      version: 4,
    });
    const ends = await Promise.all([tail, ...services].map((process) => process.stop()));
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0]);
  });
});
