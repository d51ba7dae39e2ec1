import { type FastifyInstance, fastify } from 'fastify';
import { CHALLENGES, tokenCheck, UNAUTHORIZED } from '../../lib/stream/observability/access-token.ts';
import type { Verdict } from '../../lib/stream/observability/health.ts';
import type { HttpOptions } from '../../lib/stream/observability/listen.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';
import { addDashboardRoutes } from './http/dashboard-routes.ts';
import { HttpError } from './http/http-error.ts';
import { MOST_BODY_BYTES } from './http/limits.ts';
import { OPENAPI } from './http/openapi.ts';
import { addPredictRoutes } from './http/predict-routes.ts';
import { handleRefusals } from './http/refusals.ts';
import { ServerMetrics } from './metrics.ts';
import type { Monitor } from './monitor/monitor.ts';
import type { ServerSource } from './server-source.ts';

export interface ServerOptions {
  readonly source: ServerSource;
  readonly monitor: Monitor;
  readonly telemetry: Telemetry;
  readonly logger: Logger;
  readonly http: HttpOptions;
}

const OPEN_ROUTES = ['/healthz', '/readyz'];

/** Every route of the server. None of them changes anything. */
export function createApp({ source, monitor, telemetry, logger, http }: ServerOptions): FastifyInstance {
  const app = fastify({ bodyLimit: MOST_BODY_BYTES, requestTimeout: 30_000 });
  const metrics = new ServerMetrics(telemetry, source);
  const { registry, health } = telemetry;
  const statusOf = ({ ok }: Verdict): number => (ok ? 200 : 503);
  handleRefusals(app, metrics, logger);
  if (http.token !== undefined) requireToken(app, http.token);
  addPredictRoutes(app, source, metrics);
  addDashboardRoutes(app, source, monitor);
  app.get('/openapi.json', () => OPENAPI);
  app.get('/metrics', async (_request, reply) => reply.type(registry.contentType).send(await registry.text()));
  app.get('/healthz', (_request, reply) => {
    const verdict = health.liveness();
    reply.code(statusOf(verdict)).send(verdict);
  });
  app.get('/readyz', (_request, reply) => {
    metrics.checkReadiness();
    const verdict = health.readiness();
    reply.code(statusOf(verdict)).send(verdict);
  });
  return app;
}

function requireToken(app: FastifyInstance, token: string): void {
  const admits = tokenCheck(token);
  app.addHook('onRequest', (request, reply, done) => {
    if (OPEN_ROUTES.includes(request.routeOptions.url ?? '') || admits(request.headers.authorization)) return done();
    reply.header('www-authenticate', CHALLENGES);
    done(new HttpError(401, UNAUTHORIZED.error, UNAUTHORIZED.message));
  });
}
