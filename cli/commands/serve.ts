import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { createLogger } from '../../lib/stream/observability/logger.ts';
import { createTelemetry } from '../../lib/stream/observability/telemetry.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { Monitor } from '../../services/server/monitor/monitor.ts';
import { followPipeline } from '../../services/server/remote/follow-pipeline.ts';
import { RemotePipeline } from '../../services/server/remote/remote-pipeline.ts';
import { startServer } from '../../services/server/start-server.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, printResult } from '../output/print.ts';
import { httpSettings } from '../settings/http.ts';
import { pipelineOptionsOf, redisOptionsOf, stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  examples: ['tripcast serve --name bixi', 'TRIPCAST_TOKEN=secret tripcast serve --host 0.0.0.0 --port 8080'],
  settings: { ...stackSettings, ...topicSettings, ...httpSettings('server'), ...jsonSetting },
  runsUntilStopped: true,
  async run({ settings, signal }) {
    const { url: redisUrl, caFile } = redisOptionsOf(settings);
    const log = await openPipeline(pipelineOptionsOf(settings), { create: true, signal });
    const redis = await connectRedis(redisUrl, { caFile });
    const [pipeline, monitor, logger] = [new RemotePipeline(log.name), new Monitor(), createLogger('server')];
    const telemetry = createTelemetry(log.name);
    const server = await startServer({ source: pipeline, monitor, telemetry, logger, http: settings });
    printResult(settings.json, { url: server.url }, () => `Dashboard and predictions at ${server.url}`);
    try {
      await followPipeline(log, redis, { pipeline, monitor, logger, signal });
    } finally {
      await server.close();
      redis.close();
      log.close();
    }
  },
});
