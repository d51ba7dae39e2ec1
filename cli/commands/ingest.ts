import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { openPipeline, type Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { checkSettings } from '../../lib/stream/topics/stored-settings.ts';
import { wishColumns } from '../../lib/stream/topics/wished-columns.ts';
import { setUpPipeline } from '../../pipeline/set-up-pipeline.ts';
import { attachFeed, checkFeed, detachFeed } from '../../services/ingest/attach-feed.ts';
import { dryRun } from '../../services/ingest/dry-run.ts';
import { IngestMetrics } from '../../services/ingest/metrics.ts';
import { runIngest } from '../../services/ingest/run-ingest.ts';
import { checkTopicsExist } from '../../services/ingest/sample-feed.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, printResult } from '../output/print.ts';
import { dryRunText } from '../reports/dry-run-report.ts';
import { asServiceProcess } from '../service-process.ts';
import { feedOptionsOf, recordSettings, sourceSettings } from '../settings/feed.ts';
import { httpSettings } from '../settings/http.ts';
import { givenEnrichment } from '../settings/input.ts';
import { toggle } from '../settings/setting.ts';
import { pipelineOptionsOf, stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  examples: [
    'tripcast ingest --topic rides --dry-run',
    'tripcast ingest --topic rides --from-beginning --timezone America/Montreal',
    'tripcast ingest --topic dock-events --column event=action --start-event OUT --end-event IN',
  ],
  runsUntilStopped: true,
  settings: {
    ...sourceSettings,
    dryRun: toggle('show what is made of the latest records, and write nothing'),
    detach: toggle('tell the pipeline that ingest will not run again, so that open trips no longer wait for it'),
    ...recordSettings,
    ...httpSettings('ingest'),
    ...stackSettings,
    ...topicSettings,
    ...jsonSetting,
  },
  async run({ settings, signal }) {
    const { topic: topics, json, name } = settings;
    const [source, feed] = [
      { ...settings, topics },
      { ...feedOptionsOf(settings), share: settings.share },
    ];
    /** Creates no topic, and the pipeline need not exist. */
    const looking = async <Result>(work: (pipeline: Pipeline) => Promise<Result>): Promise<Result> => {
      const pipeline = await openPipeline(pipelineOptionsOf(settings), { create: false, needs: [], signal });
      signal.addEventListener('abort', pipeline.close);
      return work(pipeline).finally(() => pipeline.close());
    };
    if (settings.detach) {
      if (settings.dryRun) throw new TripcastError('usage', 'Give either --detach or --dry-run.');
      const detached = await looking(detachFeed);
      const outcome = detached.length === 0 ? 'has no feed' : `no longer waits for ${detached.join(', ')}`;
      return printResult(json, { name, detached }, () => `Pipeline "${name}" ${outcome}.`);
    }
    if (topics.length === 0) throw new TripcastError('usage', 'Name your own topic with --topic TOPIC.');
    if (settings.dryRun) {
      const result = await looking((pipeline) => dryRun(pipeline, topics, feed));
      return printResult(json, result, () => dryRunText(result));
    }
    await checkTopicsExist(pipelineOptionsOf(settings), topics, signal);
    await asServiceProcess('ingest', { settings, signal }, async ({ pipeline, telemetry, logger }) => {
      const metrics = new IngestMetrics(telemetry);
      await checkFeed(pipeline, source);
      await checkSettings(pipeline, givenEnrichment(settings));
      await wishColumns(pipeline, feed);
      await setUpPipeline(pipeline, givenEnrichment(settings));
      await attachFeed(pipeline, source, logger);
      await runIngest(pipeline, { topics, feed, metrics, logger, signal });
    });
  },
});
