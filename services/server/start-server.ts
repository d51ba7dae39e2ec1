import { type Listening, listen } from '../../lib/stream/observability/listen.ts';
import { createApp, type ServerOptions } from './create-app.ts';

/** Serves predictions, the dashboard, and the metrics and health of every service in this process. */
export async function startServer(options: ServerOptions): Promise<Listening> {
  const app = createApp(options);
  await app.ready();
  const { url, close } = await listen(app.server, 'server', options.http, options.logger);
  const sampler = setInterval(() => options.monitor.sampleThroughput(performance.now()), 1000);
  return {
    url,
    close: () => {
      clearInterval(sampler);
      return close();
    },
  };
}
