// One example at a time, for the parts that work on a sheet's rows.
import { Sheet } from '../../lib/core/models/sheet.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';

export const FIRST_ROW = Int32Array.of(0);

/** A sheet of one row, with these values in the columns of their names. */
export function sheetWith({ baselines = [], ...values }) {
  const sheet = new Sheet(DEFAULT_SETTINGS, 1);
  for (const [column, value] of Object.entries(values)) sheet[column][0] = value;
  for (const [index, value] of baselines.entries()) sheet.baselines[index][0] = value;
  return sheet;
}

export function oneByOne(baseline, settings) {
  const sheet = new Sheet(settings, 1);
  const run = (step, features, actual) => {
    sheet.describe(0, features);
    sheet.actual[0] = actual;
    baseline.run(sheet, Int32Array.of(step), sheet.baselines[0]);
    return sheet.baselines[0][0];
  };
  return {
    predict: (features) => run(0, features, Number.NaN),
    learn: (features, actual) => run(~0, features, actual),
  };
}
