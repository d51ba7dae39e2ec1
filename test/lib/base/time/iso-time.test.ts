import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isoTime } from '../../../../lib/base/time/iso-time.ts';

it('writes a time, and those that follow it, as toISOString does', () => {
  const steps = fc.array(fc.double({ min: -2e6, max: 2e6, noNaN: true }));
  const sameText = fc.property(fc.integer({ min: -1e15, max: 1e15 }), steps, (first, some) => {
    const times = [first, ...some.map((step) => first + step), -0.5, -1];
    expect(times.map(isoTime)).toEqual(times.map((time) => new Date(time).toISOString()));
  });
  fc.assert(sameText, { seed: 1 });
});
