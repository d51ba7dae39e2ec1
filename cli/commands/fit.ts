import { availableParallelism } from 'node:os';
import { idleParameters } from '../../lib/batch/fitting/candidates.ts';
import { tripColumnsRead } from '../../lib/batch/fitting/choose-columns.ts';
import { prepareFit } from '../../lib/batch/fitting/prepare-fit.ts';
import { runFit } from '../../lib/batch/fitting/run-fit.ts';
import { describeTraining, saveFit } from '../../lib/batch/fitting/save-fit.ts';
import { writePredictions } from '../../lib/batch/fitting/write-predictions.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, printResult, warn } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { fitReport } from '../reports/fit-report.ts';
import { fitRequestOf, fitSettings } from '../settings/fit.ts';
import { rowsFile } from '../settings/rows-file.ts';
import { flagName, number, text } from '../settings/setting.ts';
import { tableOptionsOf, tableSettings } from '../settings/table.ts';
import { withTable } from '../table-of-call.ts';

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast fit plant.csv --label PE --algorithm linear,boosted --depth 3,6',
    'tripcast fit trips.csv --stations stations.csv --routes routes.csv --config examples/bixi-regression.yaml',
  ],
  settings: {
    ...fitSettings,
    ...tableSettings,
    threads: number('N', 'models fitted at once (default: one a core)', { min: 1, max: 256, whole: true }),
    showTrees: number('N', "print a model's first trees as if/else (default: only a decision tree)", {
      min: 0,
      whole: true,
    }),
    predictions: rowsFile("write each row with the best model's prediction"),
    saveModel: text('FILE', 'write the best model, for "tripcast predict"'),
    ...jsonSetting,
  },
  async run(call) {
    const { settings, signal } = call;
    const { predictions, saveModel } = settings;
    const request = fitRequestOf(settings);
    const [prepared, training] = await withTable(
      { ...call, only: tripColumnsRead(request), outputs: [predictions, saveModel] },
      async (table) => {
        const fit = await prepareFit(table, request);
        return [fit, describeTraining(table, fit.dataset, tableOptionsOf(settings))] as const;
      },
    );
    const { algorithms, grid } = prepared;
    for (const name of idleParameters(algorithms, grid))
      note(`--${flagName(name)} has no effect on ${algorithms.join(' or ')}.`);
    const bar = new ProgressBar('fits');
    const { result, best } = await runFit(prepared, {
      threads: settings.threads ?? availableParallelism(),
      treesShown: settings.showTrees,
      onProgress: (done, fits) => bar.update(done, fits),
      signal,
    }).finally(() => bar.clear());
    printResult(settings.json, result, () => fitReport(result));
    result.warnings.forEach(warn);
    if (predictions) await writePredictions(predictions, prepared, best, signal);
    const unstreamable = saveModel && (await saveFit(saveModel, best, prepared.bench, training));
    for (const path of [predictions, saveModel]) if (path) note(`Wrote ${path}.`);
    if (unstreamable) note(`"tripcast predict" takes the model. A pipeline cannot go on from it, as ${unstreamable}.`);
  },
});
