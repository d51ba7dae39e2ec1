import { describe, expect, it } from 'vitest';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { FIRST_TIME, READINGS, servedPipeline } from './served-pipeline.ts';

async function api(options = {}, examples = 50) {
  const pipeline = await servedPipeline(options);
  if (examples > 0) pipeline.feed(examples);
  const send = async (path, init = {}) => {
    const response = await fetch(pipeline.url + path, init);
    return { status: response.status, body: await response.json().catch(() => null) };
  };
  const post = (body, type = 'application/json') =>
    send('/predict', {
      method: 'POST',
      headers: { 'content-type': type },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  return { ...pipeline, send, post };
}

describe('HTTP predictions of trips', () => {
  it("equal the stream's prediction for the same trip, time and version", async () => {
    const { send, post, trainer, enricher, monitor } = await api({}, 1500);
    const trip = { id: 'x', time: FIRST_TIME + 1500 * 30_000, from: '1', to: '2', rider: 'member' };
    let streamed = null;
    monitor.predicted = (prediction) => (streamed = prediction);
    trainer.acceptAll([enricher.start(eventFromJson(trip))]);
    expect(streamed).toMatchObject({ routeSeconds: 480, prediction: expect.closeTo(400, -2) });
    expect((await send(`/predict?${new URLSearchParams(trip)}`)).body).toEqual(streamed);
    expect((await post(trip)).body).toEqual(streamed);
    expect((await post(trip, 'application/x-www-form-urlencoded')).body).toEqual(streamed);
  });

  it('answers each of many requests at once with its own trip, and a bad one among them with 400', async () => {
    const { send, post } = await api();
    const trips = ['2', '3', '', '4'].map((to) => ({ from: '1', to, rider: 'casual', time: '2024-05-02T08:00' }));
    const answers = await Promise.all(trips.map((trip) => send(`/predict?${new URLSearchParams(trip)}`)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 400, 200]);
    for (const at of [0, 1, 3]) {
      const spelledOut = { ...trips[at], id: answers[at].body.id, from: { station: '1' } };
      expect(answers[at].body).toEqual((await post(spelledOut)).body);
    }
  });

  it('answers for an open destination as the stream does, but only when told that it is open', async () => {
    const { send, trainer, enricher, monitor } = await api({}, 1500);
    const trip = { id: 'x', time: FIRST_TIME + 1500 * 30_000, from: '1', rider: 'member' };
    let streamed = null;
    monitor.predicted = (prediction) => (streamed = prediction);
    trainer.acceptAll([enricher.start(eventFromJson(trip))]);
    const ask = (more) => send(`/predict?${new URLSearchParams({ ...trip, ...more })}`);
    expect((await ask({ openDestination: 'true' })).body).toEqual({ ...streamed, openDestination: true });
    for (const [more, field] of [
      [{}, 'to'],
      [{ openDestination: 'false' }, 'to'],
      [{ openDestination: 'true', to: '2' }, 'to'],
      [{ openDestination: 'perhaps' }, 'openDestination'],
    ]) {
      expect(await ask(more)).toMatchObject({ status: 400, body: { field } });
    }
  });

  it('answers for a trip under way with its whole duration and what remains of it', async () => {
    const { send } = await api({}, 1500);
    const { body } = await send('/predict?from=1&to=2&elapsed=900');
    expect(body.low).toBeGreaterThan(900);
    expect([body.remaining, body.warnings]).toEqual([body.prediction - 900, undefined]);
    expect(Math.abs(Date.now() - 900_000 - body.time)).toBeLessThan(100_000);
    const explained = (await send('/predict?from=1&to=2&elapsed=900&explain=true')).body;
    expect(Object.values(explained.contributions).reduce((a, b) => a + b)).toBeCloseTo(explained.prediction);
    for (const elapsed of ['-1', 'long', '1e30']) {
      expect(await send(`/predict?from=1&to=2&elapsed=${elapsed}`)).toMatchObject({
        status: 400,
        body: { field: 'elapsed' },
      });
    }
  });

  it("reads a time with no offset on the pipeline's clock", async () => {
    const { send } = await api();
    expect((await send('/predict?from=1&to=2&time=2024-05-01T08:00')).body.time).toBe(Date.UTC(2024, 4, 1, 12));
  });

  it('takes coordinates, zone ids and other spellings of a station id, in a list that keeps its order', async () => {
    const { post } = await api();
    const { body } = await post([
      { from: '45.5,-73.6', to: { latitude: 45.51, longitude: -73.6 } },
      { from: '70', to: 2 },
      { origin: { station: '001' }, destination: '2.0' },
    ]);
    // A hundredth of a degree of latitude at 45.5° north.
    expect(body[0].geodesicMetres).toBe(1111);
    expect(body[1]).toMatchObject({ origin: '70', originZone: 'Old Town' });
    expect(body[2]).toMatchObject({ origin: '1', destination: '2', routeMetres: 2400 });
    expect(body.flatMap(({ warnings = [] }) => warnings)).toEqual([]);
  });

  it('predicts from what is known of an unknown station, and says what it did not know or use', async () => {
    const { send } = await api();
    expect((await send('/predict?from=1&to=999&ridr=member')).body).toMatchObject({
      prediction: expect.any(Number),
      geodesicMetres: null,
      warnings: ['"ridr" is not used.', '"to" is not a known place.'],
    });
  });

  it('names the field of a bad request', async () => {
    const { send, post } = await api();
    const good = { from: 1, to: 2 };
    const refusals = [
      ['to', await send('/predict?from=1')],
      ['from', await send('/predict?from=1&from=3&to=2')],
      ['time', await send('/predict?from=1&to=2&time=yesterday')],
      ['from.latitude', await post({ ...good, from: { latitude: 'north', longitude: 3 } })],
      ['to.longitude', await post({ ...good, to: { latitude: 3 } })],
      ['attributes', await post({ ...good, attributes: 3 })],
      ['[1].from', await post([good, { to: 2 }])],
      ['[1]', await post([good, null])],
      [undefined, await post('{"from":')],
      [undefined, await post('')],
    ];
    for (const [field, { status, body }] of refusals) expect([status, body.field]).toEqual([400, field]);
  });

  it('limits the list and the body', async () => {
    const { post } = await api();
    expect((await post(Array(1000).fill({ from: 1, to: 2 }))).body).toHaveLength(1000);
    expect((await post(Array(1001).fill({ from: 1, to: 2 }))).status).toBe(413);
    expect(await post({ from: 'x'.repeat(2 ** 20), to: 2 })).toMatchObject({
      status: 413,
      body: { error: 'too_large' },
    });
  });

  it('answers 503 and is not ready until the first version', async () => {
    const { send, feed } = await api({}, 0);
    const statuses = () =>
      Promise.all(['/predict?from=1&to=2', '/readyz', '/healthz'].map(async (path) => (await send(path)).status));
    expect(await statuses()).toEqual([503, 503, 200]);
    feed(1);
    expect(await statuses()).toEqual([200, 200, 200]);
  });

  it('guards all but the health routes with the token, which a browser gives as a password', async () => {
    const { send } = await api({ http: { token: 'ses:ame' } });
    const statusOf = async (path, authorization = '') => (await send(path, { headers: { authorization } })).status;
    for (const path of ['/', '/dashboard.json', '/metrics', '/openapi.json', '/predict?from=1&to=2']) {
      const offers = ['', 'Bearer ses', 'Bearer ses:ame', `Basic ${btoa('anyone:ses:ame')}`];
      expect(await Promise.all(offers.map((offer) => statusOf(path, offer)))).toEqual([401, 401, 200, 200]);
    }
    expect([await statusOf('/healthz'), await statusOf('/readyz')]).toEqual([200, 200]);
  });

  it('describes every field of its answer in the OpenAPI document', async () => {
    const { send } = await api();
    const { properties } = (await send('/openapi.json')).body.components.schemas.Prediction;
    expect(Object.keys((await send('/predict?from=1&to=999&explain=true&elapsed=90')).body)).toEqual(
      Object.keys(properties),
    );
  });
});

describe('HTTP predictions of readings', () => {
  it('take the values in a group, beside the other fields, or in the query', async () => {
    const { send, post } = await api({ settings: READINGS }, 1500);
    const values = { heat: 10, damp: 50 };
    const answers = [await post({ values }), await post(values), await send('/predict?heat=10&damp=50')];
    expect(answers[0].body.prediction).toBeCloseTo(480, 0);
    expect(new Set(answers.map(({ body }) => body.prediction)).size).toBe(1);
  });

  it('say which value is missing, and refuse one that is no number or a reading with none', async () => {
    const { post } = await api({ settings: READINGS });
    expect((await post({ heat: 10 })).body.warnings).toEqual(['"damp" is missing.']);
    expect(await post({ values: { heat: 'warm' } })).toMatchObject({ status: 400, body: { field: 'values.heat' } });
    expect((await post({ from: 1, to: 2 })).body.message).toBe('"values" needs at least one of heat, damp.');
  });
});
