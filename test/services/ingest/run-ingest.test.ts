import { setTimeout as sleep } from 'node:timers/promises';
import avro from 'avsc';
import { expect, onTestFinished, test } from 'vitest';
import { offsetsOf, partitionsOf, trimBefore } from '../../../lib/stream/kafka/offsets.ts';
import { RegistryClient } from '../../../lib/stream/schema-registry/registry-client.ts';
import { checkTopics } from '../../../lib/stream/topics/check-topics.ts';
import { readFeed } from '../../../lib/stream/topics/feed.ts';
import { PartitionWriter } from '../../../lib/stream/topics/partition-writer.ts';
import { openPipeline } from '../../../lib/stream/topics/pipeline.ts';
import { claimSettings, readSettings } from '../../../lib/stream/topics/stored-settings.ts';
import { confluentFrame } from '../../../schemas/avro/framing.ts';
import { detachFeed } from '../../../services/ingest/attach-feed.ts';
import { scratchTopic } from '../../lib/stream/kafka/scratch-topic.ts';
import { HOUR, MINUTE, NOON, place } from '../../support/events.ts';
import { kafkaAdmin } from '../../support/kafka-admin.ts';
import { kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { startStandInRegistry } from '../../support/schema-registry.ts';
import { valuesOf } from '../../support/scrape.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually } from '../../support/tripcast-process.ts';

const ids = (prefix, count) => Array.from({ length: count }, (_, i) => `${prefix}-${i}`);
const unlock = (id, time = NOON, more = {}) => ({ event: 'unlock', ride_id: id, at: time, station_id: 'a', ...more });
const dock = (id, time = NOON, more = {}) => ({
  ...unlock(id, time + 10 * MINUTE, more),
  event: 'dock',
  station_id: 'b',
});
const sortedIds = (records) => records.map(({ id }) => id).sort();

describeWithStack('ingest', (stack) => {
  async function feeding({ feedPartitions = 3, source = null, ...options } = {}) {
    const kafka = await kafkaPipeline(stack, onTestFinished, options);
    const own = source ?? (await scratchTopic(stack, feedPartitions));
    const bytesOf = (value) => (value === null || Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)));
    return {
      ...kafka,
      own,
      topics: [own.topic],
      produce: (values, partition = 0) =>
        own.publish(
          values.map((value) => ({ key: null, value: bytesOf(value) })),
          partition,
        ),
      events: (role = 'trips') => kafka.read(role, kafka.pipeline.codecs.events),
    };
  }

  async function adminOf() {
    const admin = await kafkaAdmin(stack.kafka.split(','));
    onTestFinished(() => admin.close());
    return admin;
  }

  test('pairs starts and ends across the partitions of an unkeyed topic, and accounts for every other record', async () => {
    const kafka = await feeding({ feedPartitions: 5 });
    await claimSettings(kafka.pipeline, { model: 'line' });
    const rides = ids('ride', 50);
    const bad = [Buffer.from('{"cut'), unlock('late', NOON, { at: 'noon' })];
    await kafka.produce(
      rides.map((id) => dock(id)),
      0,
    );
    await kafka.produce(
      rides.map((id) => unlock(id)),
      3,
    );
    await kafka.produce([...bad, null, { event: 'battery_low' }], 4);
    const ends = async () =>
      offsetsOf(kafka.own.cluster, await partitionsOf(kafka.own.cluster, kafka.own.topic), 'end');
    const before = await ends();
    const ingest = await kafka.ingest(kafka.topics);
    kafka.enricher();
    kafka.trainer();
    await kafka.ingested();
    await kafka.processed();
    const outcomes = await kafka.read('outcomes');
    expect(sortedIds(outcomes)).toEqual(rides.toSorted());
    expect(new Set(outcomes.map(({ actual }) => actual))).toEqual(new Set([600]));
    const from = { topic: kafka.own.topic, partition: 4 };
    expect(await kafka.read('rejects')).toMatchObject([
      { ...from, offset: 0, reason: 'malformed_json', original: bad[0] },
      { ...from, offset: 1, reason: 'invalid_field', detail: '"at" must be a time, but is "noon".' },
    ]);
    const metrics = await ingest.scrape();
    const counts = ['events_in_total', 'events_out_total'].map((name) => valuesOf(metrics, `tripcast_${name}`)[0]);
    const passed = ['empty', 'other_event'].map(
      (reason) => valuesOf(metrics, 'tripcast_passed_over_total', { reason })[0],
    );
    expect([...counts, ...passed]).toEqual([104, 100, 1, 1]);
    expect(kafka.log.filter((line) => line.includes('starts where "event" is "unlock": id "ride_id"'))).toHaveLength(1);
    expect(await ends()).toEqual(before);
  });

  test('begins at the end unless told otherwise, and a later start goes on from there, whatever it is told', async () => {
    const kafka = await feeding();
    await kafka.produce([unlock('old')], 1);
    await (await kafka.ingest(kafka.topics, { fromBeginning: false })).stop();
    await kafka.produce([unlock('while down')], 1);
    await kafka.ingest(kafka.topics, { fromBeginning: true });
    await kafka.ingested();
    expect(sortedIds(await kafka.events())).toEqual(['while down']);
  });

  test('passes each record on once while ingests come and go and one is fenced, and two pipelines split one topic', async () => {
    const kafka = await feeding({ feedPartitions: 6, partitions: 4 });
    const other = await feeding({ source: kafka.own, partitions: 1 });
    const where = (equal) => ({ where: [equal ? 'city=Oslo' : 'city!=Oslo'] });
    await other.ingest(kafka.topics, where(false));
    const sent = { Oslo: [], Bergen: [] };
    const round = async (name) => {
      for (let partition = 0; partition < 6; partition++) {
        for (const city of ['Oslo', 'Bergen']) {
          const rides = ids(`${name}-${partition}-${city}`, 5);
          sent[city].push(...rides);
          await kafka.produce(
            rides.map((id) => unlock(id, NOON, { city })),
            partition,
          );
        }
      }
    };
    const first = await kafka.ingest(kafka.topics, where(true));
    await round('alone');
    await kafka.ingested();
    await PartitionWriter.takeOver(kafka.pipeline, 'ingest', [1]);
    await round('fenced');
    const second = await kafka.ingest(kafka.topics, where(true));
    const handled = async () => valuesOf(await second.scrape(), 'tripcast_events_out_total')[0];
    for (let turn = 0; (await handled()) === 0; turn++) await round(`shared${turn}`).then(() => sleep(300));
    await Promise.all([first.stop(), round('handed over')]);
    await Promise.all([kafka.ingested(), other.ingested()]);
    expect(sortedIds(await kafka.events())).toEqual(sent.Oslo.sort());
    expect(sortedIds(await other.events())).toEqual(sent.Bergen.sort());
    expect(valuesOf(await first.scrape(), 'tripcast_restarts_total')[0]).toBeGreaterThan(0);
  });

  test('reports what retention took, takes up added partitions, and reads a topic that was made again', async () => {
    const [kafka, admin] = [await feeding({ feedPartitions: 1 }), await adminOf()];
    const { topic } = kafka.own;
    await (await kafka.ingest(kafka.topics)).stop();
    await kafka.produce([unlock('lost'), unlock('kept')]);
    await trimBefore(kafka.own.cluster, [{ topic, partition: 0, offset: 1 }]);
    await kafka.ingest(kafka.topics);
    await kafka.ingested();
    await admin.addPartitions(topic, 2);
    await admin.publish(topic, 2, [JSON.stringify(unlock('added'))]);
    await kafka.ingested();
    await admin.deleteTopic(topic);
    await admin.createTopic(topic, 1);
    await admin.publish(
      topic,
      0,
      ids('new', 3).map((id) => JSON.stringify(unlock(id))),
    );
    await kafka.ingested();
    expect(sortedIds(await kafka.events())).toEqual(['added', 'kept', ...ids('new', 3)]);
    expect(await kafka.read('rejects')).toMatchObject([{ reason: 'lost_to_retention', topic, offset: 0 }]);
  });

  async function withOnePartitionBehind() {
    const kafka = await feeding({ feedPartitions: 2 });
    await claimSettings(kafka.pipeline, { model: 'line' });
    const [open, later] = [ids('open', 20), ids('later', 600)];
    // An open transaction holds up everything behind it on its partition, and nothing on the other.
    const producer = await kafka.own.stockProducer({
      transactionalId: kafka.own.topic,
      idempotent: true,
      maxInFlightRequests: 1,
    });
    const transaction = await producer.transaction();
    await transaction.send({ topic: kafka.own.topic, messages: [{ value: 'aborted', partition: 1 }] });
    await kafka.produce([...open, 'lost'].map((id) => unlock(id)));
    await kafka.ingest(kafka.topics);
    kafka.enricher();
    kafka.trainer();
    await eventually('the starts', async () => (await kafka.read('predictions')).length === open.length + 1);
    await kafka.produce(
      open.map((id) => dock(id)),
      1,
    );
    const timeOf = (i) => NOON + Math.round((i * 30 * HOUR) / later.length);
    await kafka.produce(later.flatMap((id, i) => [unlock(id, timeOf(i)), dock(id, timeOf(i))]));
    await eventually('the later trips', async () => (await kafka.read('outcomes')).length === later.length);
    // A barrier that looked no further than the enrichers would let two settles through in half of this.
    await sleep(4000);
    expect(await kafka.read('rejects')).toEqual([]);
    await transaction.abort();
    await eventually('the lost trip to expire', async () => (await kafka.read('rejects')).length > 0);
    await kafka.processed();
    expect(await kafka.read('rejects')).toMatchObject([{ id: 'lost', reason: 'expired' }]);
    expect(sortedIds(await kafka.read('outcomes'))).toEqual([...open, ...later].sort());
  }

  async function whileDownUntilDetached() {
    const kafka = await feeding({ feedPartitions: 1, partitions: 1 });
    await claimSettings(kafka.pipeline, { model: 'line' });
    const ingest = await kafka.ingest(kafka.topics);
    await kafka.produce([unlock('open')]);
    await kafka.ingested();
    await expect(detachFeed(kafka.pipeline)).rejects.toThrow(/An ingest is feeding .* Stop it first/);
    await expect(kafka.ingest([(await scratchTopic(stack)).topic])).rejects.toThrow(/An ingest is feeding/);
    await ingest.stop();
    await kafka.produce([dock('open')]);
    const trip = (id, i) => ({ id, time: NOON + i * 3 * MINUTE, origin: 'a', destination: 'b', duration: 120 });
    await kafka.send(
      'trips',
      ids('direct', 600).map((id, i) => JSON.stringify(trip(id, i))),
    );
    kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    await sleep(4000);
    expect(await kafka.read('rejects')).toEqual([]);
    expect(await detachFeed(kafka.pipeline)).toEqual(kafka.topics);
    await eventually('the trip to expire', async () => (await kafka.read('rejects')).length > 0);
    expect(await kafka.read('rejects')).toMatchObject([{ id: 'open', reason: 'expired' }]);
  }

  // Side by side, since both mostly wait.
  test('holds back the expiry of open trips while a partition lags, and while it is down', async () => {
    await Promise.all([withOnePartitionBehind(), whileDownUntilDetached()]);
  });

  test("reads Debezium's Avro through a registry, with exact decimals and long ids, and needs the registry", async () => {
    const registry = await startStandInRegistry();
    onTestFinished(registry.close);
    const degrees = { type: 'bytes', logicalType: 'decimal', precision: 9, scale: 6 };
    const fields = [
      { name: 'id', type: 'long' },
      { name: 'started_at', type: { type: 'long', logicalType: 'local-timestamp-micros' } },
      { name: 'start_lat', type: degrees },
      { name: 'start_lng', type: degrees },
    ];
    const row = { type: 'record', name: 'Value', fields };
    const schema = {
      type: 'record',
      name: 'Envelope',
      fields: [
        { name: 'op', type: 'string' },
        { name: 'after', type: ['null', row] },
      ],
    };
    const schemaId = await new RegistryClient(registry.url).register('rides-value', JSON.stringify(schema));
    const digits = (whole) => Buffer.from(new Int32Array([whole]).buffer).reverse();
    const after = {
      id: 0,
      started_at: Date.UTC(2024, 4, 1, 8) * 1000,
      start_lat: digits(45_508_888),
      start_lng: digits(-73_561_668),
    };
    const body = avro.Type.forSchema(schema).toBuffer({ op: 'c', after });
    // In place of the id's one byte: 2^62 + 1, which avsc cannot write.
    const record = Buffer.concat([
      confluentFrame(schemaId),
      body.subarray(0, 3),
      Buffer.from('82808080808080808001', 'hex'),
      body.subarray(4),
    ]);

    const kafka = await feeding({ schemaRegistry: registry.url, partitions: 1 });
    await kafka.produce([record]);
    const without = await feeding({ source: kafka.own, partitions: 1 });
    await expect(without.ingest(kafka.topics)).rejects.toThrow(/Give every service --schema-registry/);
    expect((await readFeed(without.pipeline)).topics).toEqual([]);
    await kafka.produce([Buffer.concat([confluentFrame(999), body])]);
    await kafka.ingest(kafka.topics, { timezone: 'America/Montreal' });
    await kafka.ingested();
    expect(await kafka.events()).toMatchObject([
      {
        id: String(2n ** 62n + 1n),
        time: Date.UTC(2024, 4, 1, 12),
        origin: place({ latitude: 45.508888, longitude: -73.561668 }),
      },
    ]);
    expect(await kafka.read('rejects')).toMatchObject([{ reason: 'unknown_schema', offset: 1 }]);
  });

  test('takes a row that comes again once it is finished as the end of its start, and learns where it went', async () => {
    const kafka = await feeding({ partitions: 1 });
    await claimSettings(kafka.pipeline, { model: 'sgd' });
    const row = (id, ended) => ({
      id,
      started_at: NOON,
      ended_at: ended ? NOON + 9 * MINUTE : null,
      from: 'a',
      to: ended ? 'b' : null,
    });
    await kafka.produce([row('twice', false), row('twice', true), row('once', true), row('once', true)]);
    await kafka.ingest(kafka.topics);
    kafka.enricher();
    kafka.trainer();
    await kafka.ingested();
    await kafka.processed();
    expect(await kafka.read('outcomes')).toMatchObject([
      { id: 'twice', actual: 540, afterTheFact: false },
      { id: 'once', actual: 540, afterTheFact: true },
    ]);
    expect((await kafka.read('rejects')).map(({ id, reason }) => `${id} ${reason}`)).toEqual([
      'once repeated_start',
      'once repeated_end',
    ]);
    const ends = (await kafka.read('examples')).flat().filter(({ type }) => type === 'Outcome');
    expect(ends[0].arrival.place.station).toBe('b');
  });

  test('takes readings by the target and the categories that another service was given', async () => {
    const kafka = await feeding({ partitions: 1 });
    await claimSettings(kafka.pipeline, { model: 'sgd', target: 'output' });
    kafka.enricher({ categorical: ['sensor'] });
    kafka.trainer();
    await kafka.produce(
      ids('', 30).map((_, i) => ({ ts: NOON + i * MINUTE, sensor: i % 3, air: { heat: i }, output: 2 * i })),
    );
    await kafka.ingest(kafka.topics);
    await kafka.ingested();
    await kafka.processed();
    expect((await readSettings(kafka.pipeline)).features).toEqual([
      { name: 'sensor', kind: 'category' },
      { name: 'air.heat', kind: 'number' },
    ]);
    expect([(await kafka.read('predictions')).length, await kafka.read('rejects')]).toEqual([30, []]);
  });

  test('gets its topic in a pipeline from before there was one, with no word of a loss', async () => {
    const [kafka, admin] = [await feeding({ partitions: 1 }), await adminOf()];
    const { name, topics } = kafka.pipeline;
    await kafka.send('journal', ['trained']);
    await admin.deleteTopic(topics.feed);
    expect(await checkTopics(kafka.pipeline)).toMatchObject([{ severity: 'note', topics: [topics.feed] }]);
    const upgraded = await openPipeline({ kafka: { brokers: stack.kafka.split(',') }, name }, { create: true });
    onTestFinished(() => upgraded.close());
    expect([upgraded.findings, await checkTopics(upgraded)]).toEqual([[], []]);
  });
});
