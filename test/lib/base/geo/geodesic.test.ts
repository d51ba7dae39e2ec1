import geographiclib from 'geographiclib-geodesic';
import { expect, test } from 'vitest';
import { geodesicMetres } from '../../../../lib/base/geo/geodesic.ts';
import { Random } from '../../../../lib/base/random.ts';

const { WGS84 } = geographiclib.Geodesic;

test.each([
  ['within a street', 300],
  ['within a city', 20_000],
  ['around the longest chord', 70_000],
  ['across the world', 19_000_000],
])('a way %s is rounded to the right metre, even a hair from the half', (_, longest) => {
  const random = new Random(longest);
  const wrong = [];
  for (let index = 0; index < 20_000; index++) {
    const from = { latitude: 180 * random.next() - 90, longitude: 360 * random.next() - 180 };
    const hair = (random.next() < 0.5 ? -1 : 1) * (1e-5 + 0.02 * random.next());
    const metres = random.below(longest) + 0.5 + hair;
    const { lat2, lon2 } = WGS84.Direct(from.latitude, from.longitude, 360 * random.next(), metres);
    const to = { latitude: lat2, longitude: lon2 };
    if (geodesicMetres(from, to) !== Math.round(metres)) wrong.push({ from, to, metres });
  }
  expect(wrong).toEqual([]);
});

test('a point is no way from itself, and one off the globe has no distance', () => {
  const point = { latitude: 45.5, longitude: -73.6 };
  expect(geodesicMetres(point, point)).toBe(0);
  expect(geodesicMetres({ latitude: 90.01, longitude: 5 }, { latitude: 89.99, longitude: 5 })).toBeNaN();
});
