import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { parseCondition } from '../../lib/input/rows/conditions.ts';
import { createLogger } from '../../lib/stream/observability/logger.ts';
import { runEmbedded } from '../../pipeline/run-embedded.ts';
import type { RunOptions } from '../../pipeline/run-options.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, noteInput, printResult } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { backtestReportText } from '../reports/backtest-report.ts';
import { sourceSettings } from '../settings/feed.ts';
import { httpSettings } from '../settings/http.ts';
import { jobOptionsOf, jobSettings } from '../settings/job.ts';
import { toggle } from '../settings/setting.ts';
import { speedSetting } from '../settings/speed.ts';
import { pipelineOptionsOf, redisOptionsOf, stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast run',
    'tripcast run trips.csv --stations stations.csv --kafka 127.0.0.1:9092 --redis redis://127.0.0.1:6379',
    'tripcast run --topic rides --from-beginning --stations stations.csv',
  ],
  runsUntilStopped: true,
  settings: {
    ...jobSettings,
    ...sourceSettings,
    speed: speedSetting('a pace that is good to watch'),
    exit: toggle('stop once all input is processed'),
    ...httpSettings('server'),
    ...stackSettings,
    ...topicSettings,
    ...jsonSetting,
  },
  async run({ operands, settings, signal }) {
    const { name, speed, exit, json } = settings;
    const { topic: topics, fromBeginning, share } = settings;
    if (fromBeginning && topics.length === 0) throw new TripcastError('usage', '--from-beginning needs --topic TOPIC.');
    if (share && topics.length === 0) throw new TripcastError('usage', '--share needs --topic TOPIC.');
    const feed = topics.length > 0 ? { topics, fromBeginning, share } : null;
    if (feed && operands.length === 0 && (settings.hideDestination || settings.outcomeDelay !== undefined)) {
      const flag = settings.hideDestination ? '--hide-destination' : '--outcome-delay';
      throw new TripcastError('usage', `${flag} is for files, and none was given. Leave it out.`);
    }
    if (feed) settings.where.forEach(parseCondition);
    const bar = new ProgressBar('rows');
    const input = { ...jobOptionsOf(settings), hasFeed: feed !== null, signal };
    const options: RunOptions = {
      name,
      speed,
      exit,
      signal,
      http: settings,
      logger: createLogger('run'),
      onOpened: noteInput,
      onListening: (url) => note(`Watch it learn at ${url}`),
      onProgress: (rows, total) => bar.update(rows, total),
      onFinished(report) {
        bar.clear();
        if (report) printResult(json, report, () => backtestReportText(report));
        if (feed && !exit) note(`Caught up with ${topics.join(', ')}. Following it; Ctrl-C stops.`);
        else if (!report || !exit) note(`All input is processed.${exit ? '' : ' Still serving; Ctrl-C stops.'}`);
      },
    };
    if (settings.kafka === undefined && settings.redis === undefined && feed === null) {
      await runEmbedded(operands, input, options).finally(() => bar.clear());
      return;
    }
    if (!exit) signal.addEventListener('abort', () => note('Stopping. The same command goes on from here.'));
    const { runOnKafka } = await import('../../pipeline/run-on-kafka.ts');
    const stack = { pipeline: pipelineOptionsOf(settings), redis: redisOptionsOf(settings) };
    await runOnKafka(stack, operands, input, options, feed).finally(() => bar.clear());
  },
});
