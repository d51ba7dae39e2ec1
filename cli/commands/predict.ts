import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { counted } from '../../lib/base/text/counted.ts';
import { predictFiles } from '../../pipeline/predict-files.ts';
import { defineCommand } from '../command.ts';
import { note, noteInput, warn } from '../output/print.ts';
import { count } from '../output/text-table.ts';
import { inputOptionsOf, inputSettings } from '../settings/input.ts';
import { rowsFile } from '../settings/rows-file.ts';
import { toggle } from '../settings/setting.ts';

// The model says which columns it reads.
const {
  feature: _feature,
  categorical: _categorical,
  series: _series,
  target: _target,
  ...fileSettings
} = inputSettings;

export default defineCommand({
  operands: '<MODEL> <FILE...>',
  examples: [
    'tripcast predict city.model planned-trips.csv',
    'tripcast predict plant.model readings.parquet --out predicted.parquet --explain',
  ],
  settings: {
    out: rowsFile('write here, not to standard output'),
    explain: toggle('add columns named why_… that add up to the prediction'),
    ...fileSettings,
    timezone: { ...fileSettings.timezone, about: "of timestamps with no offset; it must be the model's" },
  },
  async run({ operands: [model, ...files], settings, signal }) {
    const { out, explain, timezone } = settings;
    const options = { ...inputOptionsOf(settings), timezone, out, explain, signal, onOpened: noteInput };
    const { rows, answered, remarks } = await predictFiles(model, files, options);
    for (const [sentence, times] of remarks) warn(`In ${counted(times, 'row')}, ${sentence}`);
    if (answered === 0) throw new TripcastError('input', 'No row could be predicted, for the reasons above.');
    const rest = answered < rows ? '; the others have empty cells' : '';
    note(`Predicted ${count(answered)} of ${counted(rows, 'row')}${rest}.${out ? ` Wrote ${out}.` : ''}`);
  },
});
