import { expect, test } from 'vitest';
import { scoreColumns } from '../../../../lib/core/evaluation/score-columns.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { ExamplePacker } from '../../../../services/trainer/core/waiting/packed-example.ts';
import { WaitingExamples } from '../../../../services/trainer/core/waiting/waiting-examples.ts';
import { WaitingLog } from '../../../../services/trainer/core/waiting/waiting-log.ts';

const settings = { ...DEFAULT_SETTINGS, features: [{ name: 'rain', kind: 'number' }] };
const layout = ['hour', 'withdrawn', 'geodesicMetres'];
const inColumns = {
  format: 3,
  layout,
  labels: ['trip', 'A', 'B', '', ''],
  // The time and the sequence, the three built-in features, and the rain.
  numbers: Float64Array.of(5000, 1, 8.5, 99, 1200, 7),
  outputs: { since: [5000], prediction: [300], 'baseline withdrawn': [1], 'baseline pair_median': [320] },
};

const [packer, log, blocks] = [new ExamplePacker(7), new WaitingLog(), []];
packer.values.set([8.5, 99, 1200, 7, 300, 1, 320]);
const labels = { id: 'trip', time: 5000, sequence: 1, origin: 'A', destination: 'B' };
log.add(packer.pack({ ...labels, originZone: '', destinationZone: '' }, 5000));
const inPages = { format: 4, layout, kept: Object.keys(inColumns.outputs).slice(1), pages: log.save(blocks) };

test.each([inColumns, inPages])(
  'open examples in format $format are restored by the names of their numbers, with NaN for what was not saved',
  (saved) => {
    const waiting = new WaitingExamples(settings, saved, blocks);
    const row = waiting.take(1);
    const { buffer } = waiting.rows;
    const features = buffer.featuresOf(row);
    const { prediction, baselines } = buffer.of(scoreColumns);
    const positions = [TRIP.hour, TRIP.geodesicMetres, TRIP.originKey, TRIP_FEATURE_COUNT];
    expect(waiting.rows.exampleAt(row)).toMatchObject(labels);
    expect(positions.map((at) => features[at])).toEqual([8.5, 1200, Number.NaN, 7]);
    expect(prediction[row]).toBe(300);
    expect(baselines.map((column) => column[row]).filter(Number.isFinite)).toEqual([320]);
  },
);

test('a later format is refused', () => {
  expect(() => new WaitingExamples(settings, { ...inPages, format: 5 })).toThrow('format 5');
});
