import { randomUUID } from 'node:crypto';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { openCodecs } from '../../../../lib/stream/schema-registry/open-codecs.ts';
import { RegistryClient } from '../../../../lib/stream/schema-registry/registry-client.ts';
import { confluentFrame } from '../../../../schemas/avro/framing.ts';
import { parseSchema, shippedSchema } from '../../../../schemas/avro/schema.ts';
import { ended, prediction, started } from '../../../support/sample-records.ts';
import { startSchemaRegistry, startStandInRegistry } from '../../../support/schema-registry.ts';

const ours = JSON.parse(shippedSchema('trip-ended').text);
const variant = (changes) => parseSchema(JSON.stringify({ ...ours, ...changes }));
const written = (schema, value, frame = schema.frame) => Buffer.concat([frame, schema.type.toBuffer(value)]);
const newer = variant({ fields: [{ name: 'stops', type: { type: 'array', items: 'null' } }, ...ours.fields] });

describe("learning a writer's schema from the schemas topic", () => {
  async function readWith(schema, bytes) {
    const read = async () => [null, Buffer.from('not a schema'), Buffer.from(schema.text)];
    const codecs = await openCodecs({ topics: {}, published: { read } });
    await codecs.learnSchemas([null, Buffer.from('{}'), bytes]);
    return codecs.events.decode(bytes);
  }

  it('reads a newer schema, passing over its added field', async () => {
    expect(await readWith(newer, written(newer, { ...ended, stops: [null] }))).toEqual(ended);
  });

  it('reads a smaller schema in another namespace, with defaults and promotions', async () => {
    const fields = [ours.fields[1], ours.fields[0], { name: 'durationSeconds', type: 'int' }];
    const small = variant({ namespace: 'com.example', fields });
    const event = await readWith(small, written(small, { ...ended, durationSeconds: 61 }));
    expect(event).toEqual({ ...ended, durationSeconds: 61, destination: null });
  });

  it('reads a schema in which every field may be null, and refuses only the records in which one is', async () => {
    const optional = ({ name, type }) => ({ name, type: Array.isArray(type) ? type : ['null', type] });
    const loose = variant({ fields: ours.fields.map(optional) });
    expect(await readWith(loose, written(loose, ended))).toEqual(ended);
    await expect(readWith(loose, written(loose, { ...ended, time: null }))).rejects.toThrow('"time" is null.');
  });

  it('names the field that an incompatible schema lacks', async () => {
    const timeless = variant({ fields: [ours.fields[0]] });
    await expect(readWith(timeless, written(timeless, ended))).rejects.toThrow(
      /does not fit this topic.*TripEnded.time/,
    );
  });

  it('is not stalled by a claim of 2^40 nulls, nor by a record that holds itself', async () => {
    const claim = Buffer.concat([newer.frame, Buffer.from('808080808040', 'hex')]);
    await expect(readWith(newer, claim)).rejects.toThrow(/claims 1099511627776 items/);
    const nested = variant({ fields: [{ name: 'next', type: ['null', 'TripEnded'] }, ...ours.fields] });
    await expect(readWith(nested, Buffer.concat([nested.frame, Buffer.alloc(9999, 2)]))).rejects.toThrow(
      /over 32 deep/,
    );
  });

  it('reads the topic once for a batch with strangers, and not at all for known schemas', async () => {
    const [records, reads] = [[], []];
    const published = { read: async () => reads.push(1) && [], write: async (added) => void records.push(...added) };
    const codecs = await openCodecs({ topics: { predictions: 'city.predictions' }, published });
    const known = codecs.predictions.encode(prediction);
    expect(records).toEqual([
      { key: known.toString('hex', 2, 10), value: Buffer.from(shippedSchema('prediction').text) },
    ]);
    await codecs.learnSchemas([known, known]);
    expect(reads.length).toBe(0);
    await codecs.learnSchemas([1, 2].map((n) => Buffer.from(`c301000000000000000${n}`, 'hex')));
    expect(reads.length).toBe(1);
  });
});

describe('with a Schema Registry', async () => {
  const { url, close } = await startSchemaRegistry();
  afterAll(close);
  const name = randomUUID();
  const topics = { trips: `${name}.trips`, predictions: `${name}.predictions` };

  it('writes records that can be read with nothing but the registry, under the same id each time', async () => {
    const bytes = (await openCodecs({ schemaRegistry: url, topics })).predictions.encode(prediction);
    const { schema } = await (await fetch(`${url}/schemas/ids/${bytes.readUInt32BE(1)}`)).json();
    expect([bytes[0], parseSchema(schema).type.fromBuffer(bytes.subarray(5))]).toEqual([0, prediction]);
    expect((await openCodecs({ schemaRegistry: `${url}/`, topics })).predictions.encode(prediction)).toEqual(bytes);
  });

  it("reads its own framing, another writer's newer schema and single-object records side by side", async () => {
    const id = await new RegistryClient(url).register(`${name}.trips-tripcast.TripEnded`, newer.text);
    const records = [
      (await openCodecs({ schemaRegistry: url, topics })).events.encode(started),
      written(newer, { ...ended, stops: [] }, confluentFrame(id)),
      (await openCodecs({ topics })).events.encode(ended),
    ];
    const reader = await openCodecs({ schemaRegistry: url, topics: {} });
    await reader.learnSchemas(records);
    expect(records.map((bytes) => reader.events.decode(bytes))).toEqual([started, ended, ended]);
  });

  it.each([987_654, 2 ** 32 - 1])('leaves the id %d, which the registry lacks, to be rejected', async (id) => {
    const reader = await openCodecs({ schemaRegistry: url, topics: {} });
    await reader.learnSchemas([confluentFrame(id)]);
    expect(() => reader.events.decode(confluentFrame(id))).toThrow(`No schema has the registry id ${id}.`);
  });
});

describe('a Schema Registry in trouble', () => {
  async function open(override, credentials = '') {
    const { url, close } = await startStandInRegistry(override);
    onTestFinished(close);
    return openCodecs({ schemaRegistry: url.replace('//', `//${credentials}`), topics: { rejects: 'city.rejects' } });
  }
  const guarded = ({ headers }) => (headers.authorization === `Basic ${btoa('key:hush/1')}` ? null : [401, {}]);

  it("sends the URL's user and password, and keeps them out of errors", async () => {
    await open(guarded, 'key:hush%2F1@');
    await expect(open(guarded, 'key:hush@')).rejects.toThrow(/at http:\/\/127.0.0.1:\d+ would not register .*HTTP 401/);
  });

  it('names the subject that holds an incompatible schema', async () => {
    const conflict = ({ url }) => (url.endsWith('/versions') ? [409, { error_code: 409 }] : null);
    await expect(open(conflict)).rejects.toThrow('holds an incompatible schema under city.rejects-value');
  });

  it('fails the batch while it is down, so that good records are not rejected', async () => {
    const codecs = await open(({ method }) => (method === 'GET' ? [503, 'down'] : null));
    await expect(codecs.learnSchemas([confluentFrame(9)])).rejects.toMatchObject({ code: 'unreachable' });
    const { url, close } = await startStandInRegistry();
    close();
    await expect(openCodecs({ schemaRegistry: url, topics: { rejects: 'r' } })).rejects.toThrow(/does not answer/);
  });
});

describe('a Schema Registry that refuses', () => {
  const DENIED = [403, { error_code: 40301, message: 'User is denied operation Read on Subject: theirs' }];

  /** A reader, and a record whose schema the registry holds. `refuse(url, id)` applies once both are made. */
  async function setUp(refuse, topics = { rejects: 'city.rejects' }, schema = newer.text) {
    let id = null;
    const { url, close } = await startStandInRegistry((request) => (id ? refuse(request.url, id) : null));
    onTestFinished(close);
    const codecs = await openCodecs({ schemaRegistry: url, topics });
    id = await new RegistryClient(url).register('theirs', schema);
    const record = written(newer, { ...ended, stops: [] }, confluentFrame(id));
    return () => codecs.learnSchemas([record]).then(() => codecs.events.decode(record));
  }
  const only = (reply) => (url, id) => (url === `/schemas/ids/${id}` ? reply : null);
  const rejected = (message) => ({ reason: 'unknown_schema', message: expect.stringMatching(message) });

  it.each([[DENIED], [[401, {}]], [[422, {}]], [[404, 'no']]])(
    'rejects the records of one id refused with %j',
    async (reply) => {
      for (const topics of [undefined, {}]) {
        const read = await setUp(only(reply), topics);
        await expect(read()).rejects.toMatchObject(rejected(`would not give schema \\d \\(HTTP ${reply[0]}`));
      }
    },
  );

  it.each([[DENIED], [[401, {}]], [[404, 'no']]])(
    'rejects nothing when every call is refused with %j',
    async (reply) => {
      for (const topics of [undefined, {}]) {
        const read = await setUp(() => reply, topics);
        await expect(read()).rejects.toMatchObject({
          code: 'settings',
          message: expect.stringMatching(/nor any other/),
        });
      }
    },
  );

  it('rejects nothing for a reader that may see no subject at all', async () => {
    const read = await setUp((url) => (url === '/subjects' ? [200, []] : DENIED), {});
    await expect(read()).rejects.toMatchObject({ code: 'settings' });
  });

  it('waits if the registry fails just after a refusal, and reads on if that was the last', async () => {
    const failing = await setUp((url, id) => only(DENIED)(url, id) ?? [503, {}]);
    await expect(failing()).rejects.toMatchObject({ code: 'unreachable' });
    const refusals = [DENIED];
    expect(await (await setUp(() => refusals.pop()))()).toEqual(ended);
  });

  it('reads the records of an id as soon as the right is granted', async () => {
    let reply = DENIED;
    const read = await setUp((url, id) => only(reply)(url, id));
    await expect(read()).rejects.toMatchObject(rejected(/denied operation Read on Subject: theirs/));
    reply = null;
    expect(await read()).toEqual(ended);
  });

  it('says why a schema that it gives cannot be used', async () => {
    const referring = await setUp(() => null, {}, '["other.TripEnded"]');
    await expect(referring()).rejects.toMatchObject(rejected(/an undefined type: "other.TripEnded"/));
    const protobuf = await setUp(only([200, { schema: 'message A {}', schemaType: 'PROTOBUF' }]));
    await expect(protobuf()).rejects.toMatchObject(rejected(/is not Avro/));
  });
});
