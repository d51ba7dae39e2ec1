import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { RouteFile } from '../../lib/batch/routes/route-file.ts';

it('goes on with a route table of the first layout', async () => {
  const file = await RouteFile.open(fileURLToPath(new URL('fixtures/route-table-1.csv', import.meta.url)));
  expect(file.routes.map(({ origin, metres, seconds }) => [origin, metres, seconds])).toEqual([
    ['6001', 1400, 310],
    ['Quai, Est', 980, 215.5],
  ]);
  expect(file.has({ origin: '6002', destination: '6003' })).toBe(true);
});
