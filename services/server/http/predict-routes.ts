import type { FastifyInstance } from 'fastify';
import { DecodeError } from '../../../schemas/codec.ts';
import { parseJson } from '../../../schemas/json/parse-json.ts';
import type { ServerMetrics } from '../metrics.ts';
import type { ServerSource } from '../server-source.ts';
import { type Answer, Answerer } from './answerer.ts';
import { HttpError } from './http-error.ts';
import { MOST_BATCH_ITEMS } from './limits.ts';
import { TurnQueue } from './turn-queue.ts';

export function addPredictRoutes(app: FastifyInstance, source: ServerSource, metrics: ServerMetrics): void {
  const answerer = new Answerer(source);
  const measured = (question: unknown): Answer | Answer[] => {
    const startMs = performance.now();
    const answer = Array.isArray(question) ? answerAll(answerer, question) : answerer.answer(question);
    metrics.predictions += Array.isArray(answer) ? answer.length : 1;
    metrics.duration.observe((performance.now() - startMs) / 1000);
    return answer;
  };
  // `curl -d` calls its body a form, so every body is read as JSON.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (_request: unknown, body: Buffer) => jsonOf(body));
  const queue = new TurnQueue(({ request }) => JSON.stringify(measured(request.query)));
  app.get('/predict', (_request, reply) => queue.add(reply));
  app.post('/predict', (request) => measured(request.body));
}

function jsonOf(body: Buffer): unknown {
  try {
    return parseJson(body);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const message = error.reason === 'unknown_format' ? 'Send a JSON object, or a list of them.' : error.message;
    throw new HttpError(400, 'invalid_body', message);
  }
}

/** Nothing here waits, so one version answers the whole list. */
function answerAll(answerer: Answerer, questions: readonly unknown[]): Answer[] {
  if (questions.length > MOST_BATCH_ITEMS) {
    throw new HttpError(413, 'too_large', `The list has ${questions.length} items; the limit is ${MOST_BATCH_ITEMS}.`);
  }
  return questions.map((question, index) => {
    try {
      return answerer.answer(question);
    } catch (error) {
      if (!(error instanceof HttpError && error.status === 400)) throw error;
      const field = error.field === undefined ? `[${index}]` : `[${index}].${error.field}`;
      throw new HttpError(400, error.code, `Item ${index}: ${error.message}`, field);
    }
  });
}
