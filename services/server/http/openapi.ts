import { MOST_BATCH_ITEMS, MOST_BODY_BYTES } from './limits.ts';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (description: string, schema: object) => ({ description, content: { 'application/json': { schema } } });
const refusal = (description: string) => json(description, ref('Error'));
const listOf = (items: object) => ({ type: 'array', items, maxItems: MOST_BATCH_ITEMS });
const query = (name: string, description: string) => ({ name, in: 'query', description, schema: { type: 'string' } });
const text = { type: 'string' };
const number = { type: 'number' };
const numberOrNull = { type: ['number', 'null'] };

const TIME = "ISO 8601, in the pipeline's time zone if it has no offset, or an epoch number. By default, now.";
const PLACE = 'A station or zone id, or `latitude,longitude`.';
const EXPLAIN = 'If true, the answer has `contributions`.';
const explain = { type: 'boolean', description: EXPLAIN };
const OPEN = 'True for a trip that has no destination yet. Leave out `to` then.';
const ELAPSED = 'Seconds since the trip started. The answer is then its whole duration, given that.';
const time = { type: ['string', 'number'], description: TIME };
const columns = { type: 'object', additionalProperties: { type: ['number', 'string', 'null'] } };

const SCHEMAS = {
  Place: {
    oneOf: [
      { type: ['string', 'integer'], description: PLACE },
      { type: 'object', properties: { station: text, zone: text, latitude: number, longitude: number } },
    ],
  },
  Trip: {
    type: 'object',
    required: ['from'],
    anyOf: [{ required: ['to'] }, { required: ['openDestination'] }],
    properties: {
      id: text,
      time,
      from: ref('Place'),
      to: ref('Place'),
      openDestination: { type: 'boolean', description: OPEN },
      elapsed: { ...number, minimum: 0, description: ELAPSED },
      rider: text,
      vehicle: text,
      attributes: columns,
      explain,
    },
  },
  Reading: { type: 'object', required: ['values'], properties: { id: text, time, values: columns, explain } },
  Question: { oneOf: [ref('Trip'), ref('Reading')] },
  Prediction: {
    type: 'object',
    required: ['id', 'time', 'prediction', 'low', 'high', 'version'],
    properties: {
      id: text,
      time: { type: 'integer', description: 'Milliseconds since 1970 UTC.' },
      prediction: { ...number, description: 'For a trip, the median duration in seconds.' },
      low: number,
      high: number,
      version: { type: 'integer' },
      origin: text,
      destination: text,
      originZone: text,
      destinationZone: text,
      geodesicMetres: numberOrNull,
      routeMetres: numberOrNull,
      routeSeconds: numberOrNull,
      openDestination: { type: 'boolean' },
      afterTheFact: { type: 'boolean', description: 'Always false here.' },
      coldStart: { type: 'boolean', description: 'A reading was predicted before anything was learned.' },
      remaining: { ...number, description: 'With `elapsed`: the seconds still to go.' },
      warnings: { type: 'array', items: text, description: 'What was missing, unknown or not used, if anything.' },
      contributions: {
        type: 'object',
        additionalProperties: number,
        description: 'By name. They add up to `prediction`.',
      },
    },
  },
  Error: { type: 'object', required: ['error', 'message'], properties: { error: text, message: text, field: text } },
  Verdict: {
    type: 'object',
    properties: {
      ok: { type: 'boolean' },
      problems: { type: 'object', additionalProperties: text },
      warnings: { type: 'object', additionalProperties: text },
    },
  },
};

const REFUSALS = {
  400: refusal('A field is missing or wrong; `field` names it.'),
  401: refusal('The server has a token, and the request lacks it.'),
  503: refusal('There is no version yet.'),
};

const probe = (operationId: string, summary: string) => ({
  get: {
    operationId,
    summary,
    security: [],
    responses: { 200: json('Yes.', ref('Verdict')), 503: json('No, and why.', ref('Verdict')) },
  },
});

export const OPENAPI = {
  openapi: '3.1.0',
  info: { title: 'tripcast', version: '1', description: 'Predictions from the version that serves. Read-only.' },
  security: [{}, { token: [] }],
  components: { schemas: SCHEMAS, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  paths: {
    '/predict': {
      get: {
        operationId: 'predictOne',
        summary: 'Predict one trip or reading',
        description:
          "A trip needs `from`, and `to` or `openDestination`. A reading's values and a trip's attributes go by their own names.",
        parameters: [
          query('from', PLACE),
          query('to', PLACE),
          query('openDestination', OPEN),
          query('elapsed', ELAPSED),
          query('time', TIME),
          query('rider', 'The kind of rider, such as `member` or `casual`.'),
          query('vehicle', 'The kind of vehicle, such as `electric_bike`.'),
          query('explain', EXPLAIN),
          query('id', 'Repeated in the answer.'),
        ],
        responses: { 200: json('The prediction.', ref('Prediction')), ...REFUSALS },
      },
      post: {
        operationId: 'predict',
        summary: 'Predict one or many trips or readings',
        requestBody: {
          required: true,
          ...json('One, or a list.', { oneOf: [ref('Question'), listOf(ref('Question'))] }),
        },
        responses: {
          200: json('One, or a list in the same order.', { oneOf: [ref('Prediction'), listOf(ref('Prediction'))] }),
          413: refusal(`Over ${MOST_BODY_BYTES} bytes, or over ${MOST_BATCH_ITEMS} items.`),
          ...REFUSALS,
        },
      },
    },
    '/healthz': probe('health', 'Is work being done, where there is any?'),
    '/readyz': probe('readiness', 'Can this process work?'),
    '/metrics': {
      get: {
        operationId: 'metrics',
        summary: 'Metrics for Prometheus',
        responses: { 200: { description: 'The text format.', content: { 'text/plain': { schema: text } } } },
      },
    },
  },
};
