import { describe, expect, it } from 'vitest';
import { GoogleRoutes } from '../../../../lib/batch/routes/google-routes.ts';
import { OsrmRoutes } from '../../../../lib/batch/routes/osrm-routes.ts';
import { RouteFiller } from '../../../../lib/batch/routes/route-filler.ts';
import { googleError, googleServer, KEY, localServer } from './route-servers.ts';

/** Place n lies n hundredths of a degree north of 45°. */
const point = (n) => ({ latitude: 45 + n / 100, longitude: 10 });
const pair = (from, to) => ({ origin: `${from}`, destination: `${to}`, trips: 1, from: point(from), to: point(to) });
const fan = (count) => Array.from({ length: count }, (_, i) => pair(0, i + 1));
const google = ({ url }, key = KEY) => new GoogleRoutes({ url, key, mode: 'bicycle' });

/** Fills on a clock that only notes the waits. */
async function fill(provider, pairs, options = {}) {
  const [saved, waits] = [[], []];
  const clock = {
    nowMs: () => 1000 * waits.reduce((sum, wait) => sum + wait, 0),
    sleep: async (ms) => waits.push(ms / 1000),
  };
  const save = async (answers) =>
    saved.push(
      ...answers.map(({ origin, destination, way }) => [`${origin}>${destination}`, way?.metres, way?.seconds]),
    );
  const filler = new RouteFiller(provider, { maxElements: Infinity, retries: 3, save, clock, ...options });
  const error = await filler.fill(pairs).catch((thrown) => thrown);
  return { saved, waits, error, ...filler.tally };
}

describe('filling routes from Google', () => {
  it('asks one origin at a time, and matches an unordered reply that omits zeros', async () => {
    const server = await googleServer();
    const sameSpot = { ...pair(1, 9), to: point(1) };
    const { saved, elements } = await fill(google(server), [
      pair(1, 2),
      pair(5, 1),
      pair(1, 4),
      sameSpot,
      pair(1, 4000),
    ]);
    expect(saved).toEqual([
      ['1>2', 1000, 200],
      ['1>4', 3000, 600],
      ['1>9', 0, 0],
      ['1>4000', undefined, undefined],
      ['5>1', 4000, 800],
    ]);
    expect([server.sizes(), elements]).toEqual([[4, 1], 5]);
  });

  it('keeps to 625 elements a request and 3,000 a minute', async () => {
    const server = await googleServer();
    const { waits, found } = await fill(google(server), fan(3200));
    expect([server.sizes(), waits, found]).toEqual([[625, 625, 625, 625, 625, 75], [60], 3200]);
  });

  it('keeps to a rate below the size of a request', async () => {
    const server = await googleServer();
    const { waits } = await fill(google(server), fan(25), { elementsPerMinute: 10 });
    expect([server.sizes(), waits]).toEqual([
      [10, 10, 5],
      [60, 60],
    ]);
  });

  it('spends the cap on the busiest pairs, whatever their origin', async () => {
    const { saved } = await fill(google(await googleServer()), [pair(1, 2), pair(3, 4), pair(1, 5)], {
      maxElements: 2,
    });
    expect(saved.map(([name]) => name)).toEqual(['1>2', '3>4']);
  });

  it('counts a request whose reply was lost against the cap', async () => {
    const server = await googleServer((reply, n) => (n === 1 ? null : reply));
    const { elements, found } = await fill(google(server), fan(4), { maxElements: 6 });
    expect([server.sizes(), elements, found]).toEqual([[4, 2], 6, 2]);
  });

  it('backs off after refusals, which cost nothing, and obeys Retry-After', async () => {
    const busy = { ...googleError(429, 'RESOURCE_EXHAUSTED', 'Quota exceeded.'), headers: { 'Retry-After': '17' } };
    const refusals = [googleError(503, 'UNAVAILABLE', 'Try later.'), { status: 502, body: '<html>' }, busy];
    const { waits, elements, found } = await fill(
      google(await googleServer((reply, n) => refusals[n - 1] ?? reply)),
      fan(2),
      { maxElements: 2 },
    );
    expect([waits, elements, found]).toEqual([[1, 2, 17], 2, 2]);
  });

  it('gives up after its retries, with the earlier answers saved', async () => {
    const server = await googleServer((reply, n) =>
      n === 1 ? reply : googleError(429, 'RESOURCE_EXHAUSTED', 'Quota exceeded.'),
    );
    const { saved, error } = await fill(google(server), [pair(1, 2), pair(2, 1)]);
    expect([saved.length, server.requests.length]).toEqual([1, 5]);
    expect(error.message).toMatch(/HTTP 429, Quota exceeded\. .*run the same command again/);
  });

  it('keeps what came before an error in mid-reply, and asks only for the rest', async () => {
    const cut = ({ body }) => ({ body: [body[0], { error: { code: 503, message: 'Stream lost.' } }] });
    const server = await googleServer((reply, n) => (n === 1 ? cut(reply) : reply));
    const { saved } = await fill(google(server), fan(3));
    expect([server.sizes(), saved.map(([name]) => name)]).toEqual([
      [3, 2],
      ['0>3', '0>1', '0>2'],
    ]);
  });

  it("asks again after an element's passing error, and saves nothing for a lasting one", async () => {
    const failures = [
      { status: { code: 14, message: 'Unavailable.' } },
      { destinationIndex: 1, status: { code: 3, message: 'Bad waypoint.' } },
    ];
    const server = await googleServer((reply, n) => (n === 1 ? { body: failures } : reply));
    expect(await fill(google(server), fan(2))).toMatchObject({
      saved: [['0>1', 1000, 200]],
      failed: 1,
      firstFailure: '0 to 2: Bad waypoint',
    });
  });

  it('stops at once on a bad key, and never repeats the key', async () => {
    const server = await googleServer();
    const { error } = await fill(google(server, 'wrong-secret'), fan(2));
    expect(error.message).toMatch(/HTTP 400, API key \[key\] not valid.*Check the key/);
    expect(server.requests).toHaveLength(1);
  });

  it('does not follow a redirect with the key', async () => {
    const elsewhere = await googleServer();
    const headers = { Location: `${elsewhere.url}/distanceMatrix/v2:computeRouteMatrix` };
    const { error } = await fill(google(await googleServer(() => ({ status: 307, headers, body: '' }))), fan(1));
    expect([error.code, elsewhere.requests]).toEqual(['provider', []]);
  });
});

describe('filling routes from OSRM behind a proxy', () => {
  it('signs in with the password in the address, takes null as no way, and keeps the password out of errors', async () => {
    const url = await localServer(({ headers }) =>
      headers.authorization === `Basic ${btoa('me:p@ss')}`
        ? { body: { code: 'Ok', distances: [[1200.4, null]], durations: [[299.6, null]] } }
        : { status: 401, body: 'Who are you?' },
    );
    const as = (password) =>
      fill(new OsrmRoutes({ url: url.replace('//', `//me:${password}@`), mode: 'bicycle' }), fan(2));
    expect(await as('p%40ss')).toMatchObject({
      saved: [
        ['0>1', 1200, 300],
        ['0>2', undefined, undefined],
      ],
      noRoute: 1,
    });
    const { error } = await as('hunter2');
    expect(error.message).toMatch(/HTTP 401/);
    expect(error.message).not.toContain('hunter2');
  });
});
