import { createLogger } from '../../lib/observability/logger.ts';
import { openJob } from '../../pipeline/job.ts';
import { runEmbedded } from '../../pipeline/run-embedded.ts';
import type { RunOptions } from '../../pipeline/run-options.ts';
import { watchableSpeed } from '../../services/replay/watchable-speed.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, noteInput, printResult } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { backtestReportText } from '../reports/backtest-report.ts';
import { httpSettings } from '../settings/http.ts';
import { jobOptionsOf, jobSettings } from '../settings/job.ts';
import { toggle } from '../settings/setting.ts';
import { speedSetting } from '../settings/speed.ts';
import { stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast run',
    'tripcast run trips.csv --stations stations.csv --kafka 127.0.0.1:9092 --redis redis://127.0.0.1:6379',
  ],
  runsUntilStopped: true,
  settings: {
    ...jobSettings,
    speed: speedSetting('a pace that is good to watch'),
    exit: toggle('stop once all input is processed'),
    ...httpSettings('server'),
    ...stackSettings,
    ...topicSettings,
    ...jsonSetting,
  },
  async run({ operands, settings, signal }) {
    const { name, exit, json } = settings;
    const bar = new ProgressBar('rows');
    const job = await openJob(operands, { ...jobOptionsOf(settings), signal });
    try {
      noteInput(job);
      const options: RunOptions = {
        name,
        exit,
        signal,
        http: settings,
        logger: createLogger('run'),
        speed: settings.speed ?? watchableSpeed(job.history),
        onListening: (url) => note(`Watch it learn at ${url}`),
        onProgress: (rows, total) => bar.update(rows, total),
      };
      await runEmbedded(job, options, (report) => {
        bar.clear();
        printResult(json, report, () => backtestReportText(report));
        if (!exit) note('All input is processed. Still serving; Ctrl-C stops.');
      });
    } finally {
      bar.clear();
      await job.history.close();
    }
  },
});
