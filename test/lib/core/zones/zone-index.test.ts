import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ZoneIndex } from '../../../../lib/core/zones/zone-index.ts';
import { box } from '../../input/zones/sample-shapes.ts';

const zone = (id, ...polygons) => ({
  id,
  name: id,
  polygons: polygons.map((rings) => rings.map((ring) => ring.flat())),
});
const ring = zone('ring', [box(0, 0, 10, 10), box(2, 2, 8, 8)]);

describe('the zone index', () => {
  it('leaves a hole out of its zone, and finds an island in the hole', () => {
    const index = new ZoneIndex([ring, zone('island', [box(4, 4, 6, 6)])]);
    expect([1, 3, 5, 11].map((at) => index.at(at, at)?.id)).toEqual(['ring', undefined, 'island', undefined]);
  });

  it('finds every part of a multipolygon, latitude first', () => {
    const index = new ZoneIndex([zone('two', [box(0, 0, 1, 1)], [box(20, 5, 21, 6)])]);
    expect([index.at(0.5, 0.5)?.id, index.at(5.5, 20.5)?.id, index.at(20.5, 5.5)]).toEqual(['two', 'two', null]);
  });

  it('gives the smaller of two overlapping zones, whichever came first', () => {
    const zones = [zone('borough', [box(0, 0, 9, 9)]), zone('park', [box(1, 1, 2, 2)])];
    for (const order of [zones, zones.toReversed()]) expect(new ZoneIndex(order).at(1.5, 1.5).id).toBe('park');
  });

  it('puts a point on a shared slanting border in one of the two zones', () => {
    const index = new ZoneIndex([
      zone('above', [
        [
          [0, 0],
          [0, 3],
          [7, 3],
        ],
      ]),
      zone('below', [
        [
          [0, 0],
          [7, 3],
          [7, 0],
        ],
      ]),
    ]);
    for (let x = 0.1; x < 7; x += 0.1) expect(index.at((3 * x) / 7, x)).not.toBeNull();
  });

  it('agrees with the equation of a circle, for a zone of a thousand corners', () => {
    const corners = Array.from({ length: 1000 }, (_, i) => [
      Math.cos((i * Math.PI) / 500),
      Math.sin((i * Math.PI) / 500),
    ]);
    const index = new ZoneIndex([zone('disc', [corners])]);
    const coordinate = fc.integer({ min: -1200, max: 1200 }).map((value) => value / 1000);
    const agrees = (y, x) =>
      Math.abs(Math.hypot(x, y) - 1) < 1e-4 || (index.at(y, x) !== null) === Math.hypot(x, y) < 1;
    fc.assert(fc.property(coordinate, coordinate, agrees), { seed: 1, numRuns: 2000 });
  });

  it('stands for an id by the centre of its largest part', () => {
    const index = new ZoneIndex([zone('007', [box(0, 0, 1, 1)], [box(10, 20, 14, 22)])]);
    expect(index.byId('7')).toMatchObject({ latitude: 21, longitude: 12 });
    expect(index.byId('8')).toBeNull();
  });

  it('moves that point inside a zone whose centre is in a hole', () => {
    expect(new ZoneIndex([ring]).byId('ring')).toMatchObject({ latitude: 5, longitude: 1 });
  });

  it('finds nothing without zones, or for an unknown point', () => {
    expect([new ZoneIndex([]).at(1, 1), new ZoneIndex([ring]).at(Number.NaN, 1)]).toEqual([null, null]);
  });
});
