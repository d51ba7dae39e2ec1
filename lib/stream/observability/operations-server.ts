import { createServer, type ServerResponse } from 'node:http';
import { CHALLENGES, tokenCheck, UNAUTHORIZED } from './access-token.ts';
import type { Verdict } from './health.ts';
import { type HttpOptions, type Listening, listen, type USUAL_PORTS } from './listen.ts';
import type { Logger } from './logger.ts';
import type { Telemetry } from './telemetry.ts';

export interface OperationsOptions {
  readonly service: keyof typeof USUAL_PORTS;
  readonly http: HttpOptions;
  readonly telemetry: Telemetry;
  readonly logger: Logger;
}

/** Serves /metrics, /healthz and /readyz for a service that has no other routes, and logs the address. */
export async function startOperationsServer(options: OperationsOptions): Promise<Listening> {
  const { service, http, telemetry, logger } = options;
  const { registry, health } = telemetry;
  const admits = tokenCheck(http.token);
  const server = createServer(async ({ url = '', headers }, response) => {
    const [path] = url.split('?');
    if (path === '/healthz') return sendVerdict(response, health.liveness());
    if (path === '/readyz') return sendVerdict(response, health.readiness());
    if (!admits(headers.authorization)) {
      return sendJson(response.setHeader('www-authenticate', CHALLENGES), 401, UNAUTHORIZED);
    }
    if (path !== '/metrics') {
      return sendJson(response, 404, { error: 'not_found', message: 'Try /metrics, /healthz or /readyz.' });
    }
    response.setHeader('content-type', registry.contentType).end(await registry.text());
  });
  const listening = await listen(server, service, http, logger);
  logger.info(`Metrics at ${listening.url}/metrics`);
  return listening;
}

function sendVerdict(response: ServerResponse, verdict: Verdict): void {
  sendJson(response, verdict.ok ? 200 : 503, verdict);
}

function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8' }).end(JSON.stringify(body));
}
