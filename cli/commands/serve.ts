import { connectRedis } from '../../lib/stream/model-store/redis/connect-redis.ts';
import { createLogger } from '../../lib/stream/observability/logger.ts';
import { createTelemetry } from '../../lib/stream/observability/telemetry.ts';
import { awaitPipeline } from '../../lib/stream/topics/await-pipeline.ts';
import { lineOf } from '../../lib/stream/topics/check-topics.ts';
import { SERVED_ROLES } from '../../lib/stream/topics/service-rights.ts';
import { Monitor } from '../../services/server/monitor/monitor.ts';
import { followPipeline } from '../../services/server/remote/follow-pipeline.ts';
import { openServed } from '../../services/server/remote/open-served.ts';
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
    const options = pipelineOptionsOf(settings);
    let log = await openServed(options, signal);
    const redis = await connectRedis(redisUrl, { caFile });
    const [pipeline, monitor, logger] = [new RemotePipeline(options.name), new Monitor(), createLogger('server')];
    const telemetry = createTelemetry(options.name);
    const server = await startServer({ source: pipeline, monitor, telemetry, logger, http: settings });
    printResult(settings.json, { url: server.url }, () => `Dashboard and predictions at ${server.url}`);
    try {
      log ??= await awaitPipeline(options, { needs: SERVED_ROLES, signal, onWaiting: (line) => logger.info(line) });
      for (const finding of log.findings) logger.warn(lineOf(finding));
      await followPipeline(log, redis, { pipeline, monitor, logger, signal });
    } finally {
      await server.close();
      redis.close();
      log?.close();
    }
  },
});
