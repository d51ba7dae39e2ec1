// One example at a time, for the parts that work on a feature buffer's rows.
import { FeatureBuffer } from '../../lib/core/features/feature-buffer.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';

export const FIRST_ROW = Int32Array.of(0);

/** A feature buffer of one row, with these values in the columns of their names. */
export function bufferWith({ baselines = [], ...values }) {
  const buffer = new FeatureBuffer(DEFAULT_SETTINGS, 1);
  for (const [column, value] of Object.entries(values)) buffer[column][0] = value;
  for (const [index, value] of baselines.entries()) buffer.baselines[index][0] = value;
  return buffer;
}

export function oneByOne(baseline, settings) {
  const buffer = new FeatureBuffer(settings, 1);
  const run = (step, features, actual) => {
    buffer.describe(0, features);
    buffer.actual[0] = actual;
    baseline.run(buffer, Int32Array.of(step), buffer.baselines[0]);
    return buffer.baselines[0][0];
  };
  return {
    predict: (features) => run(0, features, Number.NaN),
    learn: (features, actual) => run(~0, features, actual),
  };
}
