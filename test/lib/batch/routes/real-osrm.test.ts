import { execFileSync, spawn } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { freePort } from '../../../../infra/launcher/ports.ts';
import { findProgram } from '../../../../infra/launcher/programs.ts';
import { OsrmRoutes } from '../../../../lib/batch/routes/osrm-routes.ts';
import { RouteFiller } from '../../../../lib/batch/routes/route-filler.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { describeUnless } from '../../../support/tools.ts';
import { eventually } from '../../../support/tripcast-process.ts';

const { write, path } = scratchFolder();
const routed = findProgram('osrm-routed');

// A one-way loop, 1,111 m from south to north and 788 m from west to east, and a road that it does not meet.
const NODES = { 1: [45, 10], 2: [45.01, 10], 3: [45.01, 10.01], 4: [45, 10.01], 5: [45.1, 10], 6: [45.11, 10] };
const road = (id, nodes, oneway) =>
  `<way id="${id}" version="1">${nodes.map((ref) => `<nd ref="${ref}"/>`).join('')}<tag k="highway" v="residential"/><tag k="oneway" v="${oneway}"/><tag k="foot" v="no"/></way>`;
const MAP = `<osm version="0.6">
${Object.entries(NODES)
  .map(([id, [lat, lon]]) => `<node id="${id}" version="1" lat="${lat}" lon="${lon}"/>`)
  .join('')}
${road(1, [1, 2, 3], 'yes')}${road(2, [3, 4, 1], 'yes')}${road(3, [5, 6], 'no')}
</osm>`;

const point = ([latitude, longitude]) => ({ latitude, longitude });
const pair = (from, to, at = NODES[to]) => ({
  origin: `${from}`,
  destination: `${to}`,
  trips: 1,
  from: point(NODES[from]),
  to: point(at),
});

describeUnless(!routed && "it needs OSRM's programs on the PATH (.ci/run installs them).", 'a real OSRM server', () => {
  let server = null;
  let url = '';
  beforeAll(async () => {
    const profile = join(realpathSync(routed), '../../share/profiles/bicycle.lua');
    execFileSync('osrm-extract', ['--threads', '1', '--profile', profile, write('map.osm', MAP)], { stdio: 'pipe' });
    execFileSync('osrm-contract', ['--threads', '1', path('map.osrm')], { stdio: 'pipe' });
    const port = await freePort();
    const flags = ['--ip', '127.0.0.1', '--port', `${port}`, '--threads', '1', '--max-table-size', '3'];
    server = spawn(routed, [...flags, path('map.osrm')], { stdio: 'ignore' });
    url = `http://127.0.0.1:${port}`;
    await eventually('OSRM', () => fetch(url).catch(() => null));
  });
  afterAll(() => server?.kill());

  async function fill(pairs) {
    const ways = [];
    const save = async (answers) => ways.push(...answers.map(({ way }) => way));
    const filler = new RouteFiller(new OsrmRoutes({ url, mode: 'bicycle' }), {
      maxElements: Infinity,
      retries: 0,
      save,
    });
    await filler.fill(pairs);
    return { ways, ...filler.tally };
  }

  it('gives the way round a one-way loop at a cyclist’s pace, and none to a road apart', async () => {
    const { ways } = await fill([pair(1, 2), pair(2, 1), pair(5, 1)]);
    expect(ways[0].metres).toBeCloseTo(1111, -1);
    expect(ways[1].metres).toBeCloseTo(788 + 1111 + 788, -1);
    // The profile rides residential streets at 15 km/h.
    expect(ways[0].seconds).toBeCloseTo((1111 * 3.6) / 15, -1);
    expect(ways[2]).toBeNull();
  });

  it('is asked in smaller requests when its table is capped', async () => {
    const { found, requests } = await fill(
      Array.from({ length: 12 }, (_, i) => pair(1, 100 + i, [45.001 + i / 2000, 10])),
    );
    expect([found, requests]).toEqual([12, 3]);
  });

  it('is not believed about a place that is off its map', async () => {
    const { ways, firstFailure } = await fill([pair(1, 9, [48, 10])]);
    expect(ways).toEqual([]);
    expect(firstFailure).toMatch(/1 to 9: one end is 3\d\d\.\d km from any road/);
  });
});
