import { backtest } from '../../pipeline/backtest.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, noteInput, printResult } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { backtestReportText } from '../reports/backtest-report.ts';
import { jobOptionsOf, jobSettings } from '../settings/job.ts';
import { rowsFile } from '../settings/rows-file.ts';
import { text, toggle } from '../settings/setting.ts';

export default defineCommand({
  operands: '<FILE...>',
  examples: [
    'tripcast backtest trips.csv --stations stations.csv --timezone America/Montreal',
    'tripcast backtest plant.csv --target PE --html report.html',
  ],
  settings: {
    ...jobSettings,
    predictions: rowsFile('write every prediction beside its outcome'),
    html: text('OUT.html', "write the dashboard's charts as one page"),
    saveModel: text('FILE', 'write the last version as a model file, for predict and --from-model'),
    importance: toggle('measure what each feature is worth, out of sample; --save-model does so too'),
    ...jsonSetting,
  },
  async run({ operands, settings, signal }) {
    const { predictions, html, saveModel } = settings;
    const bar = new ProgressBar('rows');
    const report = await backtest(operands, {
      ...jobOptionsOf(settings),
      predictions,
      html,
      saveModel,
      importance: settings.importance,
      signal,
      onOpened: noteInput,
      onProgress: (rows, total) => bar.update(rows, total),
    }).finally(() => bar.clear());
    for (const path of [predictions, html, saveModel]) if (path) note(`Wrote ${path}.`);
    printResult(settings.json, report, () => backtestReportText(report));
  },
});
