import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readReference } from '../../../lib/input/read-reference.ts';
import { googleServer, KEY } from '../../lib/batch/routes/route-servers.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, startTripcast, tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const { write, path } = scratchFolder();
const RIDES = { '1,2': 5, '2,3': 4, '3,1': 3, '2,4': 2, '2,1': 1, '3,3': 6, '1,99': 1 };
const rows = Object.entries(RIDES).flatMap(([pair, count]) => Array(count).fill(`2021-06-07 08:00:00,${pair},300\n`));
const input = [
  write('trips.csv', `start_time,from_station,to_station,duration\n${rows.join('')}`),
  ...['--stations', write('stations.csv', 'id,latitude,longitude\n1,45,10\n2,45.01,10\n3,45.03,10\n4,81,10\n')],
  ...['--routes', write('known.csv', 'from,to,metres\n001,2,1400\n')],
];
const call = (server, out, ...more) => ['routes', ...input, '--google-url', server.url, '--out', path(out), ...more];
const env = { TRIPCAST_GOOGLE_KEY: KEY };
const HEADER = 'origin,destination,metres,seconds\n';

describe('tripcast routes', () => {
  it('shows the billable elements, and calls nobody in a dry run or without a cap', async () => {
    const server = await googleServer();
    const { plan } = await tripcastJson(call(server, 'none.csv', '--dry-run', '--max-elements', 2), { env });
    expect(plan).toEqual({ missing: 4, unlocated: 1, elements: 2, tripShare: 0.7 });
    const { status, stderr } = await tripcast(call(server, 'none.csv'), { env });
    expect(stderr).toMatch(/4 billable elements[\s\S]*--max-elements 4/);
    expect([status, server.requests, existsSync(path('none.csv'))]).toEqual([2, [], false]);
  });

  it('goes on after a kill without paying for an answer twice, and writes a table that the readers take', async () => {
    const server = await googleServer((reply, n) => (n === 2 ? new Promise(() => {}) : reply));
    const running = startTripcast(call(server, 'out.csv', '--max-elements', 2), { env });
    await eventually('the second request', () => server.requests.length === 2);
    await running.stop('SIGKILL');
    expect(readFileSync(path('out.csv'), 'utf8')).toBe(`${HEADER}2,3,2000,400\n`);

    const rest = await tripcastJson(call(server, 'out.csv', '--max-elements', 10), { env });
    expect(rest).toMatchObject({ elements: 3, found: 2, noRoute: 1, stillMissing: 0 });
    expect(readFileSync(path('out.csv'), 'utf8')).toBe(`${HEADER}2,3,2000,400\n3,1,3000,600\n2,4,,\n2,1,1000,200\n`);
    expect(await tripcastJson(call(server, 'out.csv'), { env })).toMatchObject({ requests: 0 });

    const { reference } = await readReference({ routes: [path('out.csv')] }, { timezone: 'UTC', target: null });
    expect(reference.routes.map(({ metres, seconds }) => [metres, seconds])).toEqual([
      [2000, 400],
      [3000, 600],
      [1000, 200],
    ]);
  });
});
