import { expect, it } from 'vitest';
import { Random } from '../../../../lib/base/random.ts';
import { DriftDetector } from '../../../../services/trainer/core/drift-detector.ts';

const CHANGE_AT = 5000;

/** The alarms on 7,000 outcomes around a prediction of 0, as outcomes since the change and what was said. */
function alarmsOn(errorAt, count = 7000) {
  const random = new Random(7);
  const detector = new DriftDetector(false);
  return Array.from({ length: count }, (_, index) => index - CHANGE_AT)
    .map((delay) => ({ delay, change: detector.add(0, errorAt(delay, random.normal())) }))
    .filter(({ change }) => change !== null);
}

it.each([
  ['outcomes run higher than predicted', (error) => error + 0.8],
  ['outcomes run lower than predicted', (error) => error - 0.8],
  ['errors have grown', (error) => error * 3],
])('says once, and within 500 outcomes, that %s', (change, changed) => {
  const alarms = alarmsOn((delay, error) => (delay < 0 ? error : changed(error)));
  expect(alarms.map((alarm) => alarm.change)).toEqual([change]);
  expect(alarms[0].delay).toBeGreaterThan(0);
  expect(alarms[0].delay).toBeLessThan(500);
});

it.each([
  ['steady errors', (_, error) => error],
  ['skewed errors', (_, error) => Math.exp(error) - Math.exp(0.5)],
  ['a burst of 50 wild outcomes', (delay, error) => (delay >= 0 && delay < 50 ? 1e12 : error)],
  ['errors that shrink', (delay, error) => (delay < 0 ? error : error / 5)],
  ['exact predictions', () => 0],
])('stays quiet on %s', (_, errorAt) => {
  expect(alarmsOn(errorAt, 100_000)).toEqual([]);
});

it('with more patience, passes over a bias that ends and still finds one that lasts', () => {
  const random = new Random(7);
  const alarmsFor = (outcomes, patience) => {
    const detector = new DriftDetector(false);
    const biasAt = (index) => (index >= CHANGE_AT && index < CHANGE_AT + outcomes ? 1 : 0);
    return Array.from({ length: 12_000 }, (_, index) =>
      detector.add(0, biasAt(index) + random.normal(), patience),
    ).filter(Boolean);
  };
  expect(alarmsFor(800, 0)).not.toEqual([]);
  expect(alarmsFor(800, 1024)).toEqual([]);
  expect(alarmsFor(7000, 1024)).toEqual(['outcomes run higher than predicted']);
});
