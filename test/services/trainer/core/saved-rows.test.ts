import { expect, test } from 'vitest';
import { scoreColumns } from '../../../../lib/core/evaluation/score-columns.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { openRows } from '../../../../services/trainer/core/saved-rows.ts';

const settings = { ...DEFAULT_SETTINGS, features: [{ name: 'rain', kind: 'number' }] };
const saved = {
  format: 3,
  layout: ['hour', 'withdrawn', 'geodesicMetres'],
  labels: ['trip', 'A', 'B', '', ''],
  // The time and the sequence, the three built-in features, and the rain.
  numbers: Float64Array.of(5000, 1, 8.5, 99, 1200, 7),
  outputs: { prediction: [300], 'baseline withdrawn': [1], 'baseline pair_median': [320] },
};

test('open examples are restored by the names of their features and outputs, with NaN for what was not saved', () => {
  const { buffer } = openRows(settings, saved);
  const features = buffer.featuresOf(0);
  const { prediction, baselines } = buffer.of(scoreColumns);
  expect([TRIP.hour, TRIP.geodesicMetres, TRIP.originKey, TRIP_FEATURE_COUNT].map((at) => features[at])).toEqual([
    8.5,
    1200,
    Number.NaN,
    7,
  ]);
  expect(prediction[0]).toBe(300);
  expect(baselines.map((column) => column[0]).filter(Number.isFinite)).toEqual([320]);
});

test('a later format is refused', () => {
  expect(() => openRows(settings, { ...saved, format: 4 })).toThrow('format 4');
});
