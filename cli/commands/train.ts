import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { wishColumns } from '../../lib/stream/topics/wished-columns.ts';
import { setUpPipeline } from '../../pipeline/set-up-pipeline.ts';
import { DEFAULT_SNAPSHOT_INTERVAL } from '../../services/trainer/active-trainer.ts';
import { TrainerMetrics } from '../../services/trainer/metrics.ts';
import { hasTrained, runTrainer } from '../../services/trainer/run-trainer.ts';
import { defineCommand } from '../command.ts';
import { asServiceProcess } from '../service-process.ts';
import { httpSettings } from '../settings/http.ts';
import { enrichmentSettings, givenEnrichment, inputSettings } from '../settings/input.ts';
import { givenLearning, learningSettings } from '../settings/learning.ts';
import { number, withDefault } from '../settings/setting.ts';
import { redisOptionsOf, stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  examples: [
    'tripcast train --kafka 127.0.0.1:9092 --redis redis://127.0.0.1:6379',
    'tripcast train --name montreal --from-model montreal.model',
  ],
  runsUntilStopped: true,
  settings: {
    ...learningSettings,
    ...enrichmentSettings,
    feature: inputSettings.feature,
    categorical: inputSettings.categorical,
    series: inputSettings.series,
    snapshotInterval: withDefault(
      number('EVENTS', 'the most events that a recovery takes again; a slow model saves sooner', {
        min: 1,
        whole: true,
      }),
      DEFAULT_SNAPSHOT_INTERVAL,
    ),
    ...httpSettings('trainer'),
    ...stackSettings,
    ...topicSettings,
  },
  run({ settings, signal }) {
    const given = { ...givenEnrichment(settings), ...givenLearning(settings) };
    const { url, caFile } = redisOptionsOf(settings);
    return asServiceProcess('trainer', { settings, signal }, async ({ pipeline, telemetry, logger }) => {
      // A wrong address should be told at once, but a trainer that has worked before must restart while Redis is down.
      const redis = await connectRedis(url, { caFile, waitForServer: await hasTrained(pipeline) });
      try {
        const wish = { features: settings.feature, categorical: settings.categorical, series: settings.series };
        await setUpPipeline(pipeline, given, settings.fromModel, wish);
        await wishColumns(pipeline, wish);
        const { snapshotInterval } = settings;
        await runTrainer(pipeline, { redis, snapshotInterval, metrics: new TrainerMetrics(telemetry), logger, signal });
      } finally {
        redis.close();
      }
    });
  },
});
