import type { FastifyError, FastifyInstance } from 'fastify';
import type { Logger } from '../../../lib/stream/observability/logger.ts';
import type { ServerMetrics } from '../metrics.ts';
import { HttpError } from './http-error.ts';
import { MOST_BODY_BYTES } from './limits.ts';

/** Gives every refusal one shape: `error`, `message` and, where one is to blame, `field`. */
export function handleRefusals(app: FastifyInstance, metrics: ServerMetrics, logger: Logger): void {
  app.setNotFoundHandler(() => {
    throw new HttpError(404, 'not_found', 'There is no such route. /openapi.json lists them.');
  });
  app.setErrorHandler((error: FastifyError, _request, reply) => {
    const { status, code, message, field } = refusalOf(error);
    if (status === 500) logger.error({ stack: error.stack }, 'A request failed.');
    if (status === 503) reply.header('retry-after', 1);
    metrics.refusals.add(String(status));
    reply.code(status).send({ error: code, message, field });
  });
}

function refusalOf(error: FastifyError): HttpError {
  if (error instanceof HttpError) return error;
  const { statusCode = 500, message } = error;
  if (statusCode === 413) return new HttpError(413, 'too_large', `The body is over ${MOST_BODY_BYTES} bytes.`);
  if (statusCode < 500) return new HttpError(statusCode, 'invalid_body', message);
  return new HttpError(500, 'internal', "The request failed; the server's log says why.");
}
