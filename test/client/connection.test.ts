import { afterAll, beforeAll, expect, it } from 'vitest';
import { connect } from '../../client/index.ts';
import { readAll } from '../../lib/stream/kafka/read-log.ts';
import { openPipeline } from '../../lib/stream/topics/pipeline.ts';
import { prediction } from '../support/sample-records.ts';
import { describeWithStack } from '../support/stack.ts';

describeWithStack('a connection', (stack) => {
  const options = { kafka: stack.kafka, name: stack.pipeline() };
  const ids = Array.from({ length: 6 }, (_, i) => `p${i}`);
  let log = null;
  let connection = null;

  const held = async (role) =>
    (await readAll(log.cluster, { topic: log.topics[role], partition: 0 })).map(({ key, value }) => ({
      key: String(key),
      ...log.codecs[role === 'stations' ? role : 'events'].decode(value),
    }));

  function addPredictions(added) {
    const records = added.map((id) => ({ key: id, value: log.codecs.predictions.encode({ ...prediction, id }) }));
    return log.publisher.publish([{ topic: log.topics.predictions, partition: 0, records }]);
  }

  /** The ids read as a member of `group`, up to `last`, at which `leave` is called; it answers true to break. */
  async function readUpTo(last, group, leave) {
    const [own, stop, seen] = [await connect(options), new AbortController(), []];
    for await (const { id } of own.predictions({ group, from: 'beginning', signal: stop.signal })) {
      seen.push(id);
      if (id === last && (await leave(stop, own)) === true) break;
    }
    await own.close();
    return seen;
  }

  beforeAll(async () => {
    const kafka = { brokers: stack.kafka.split(',') };
    log = await openPipeline({ kafka, name: options.name, partitions: 1 }, { create: true });
    await addPredictions(ids);
    connection = await connect(options);
  });
  afterAll(async () => {
    await connection.close();
    log.close();
  });

  it('publishes trips, readings and stations to their topics, events keyed by id', async () => {
    const before = Date.now();
    await connection.publishTables({ stations: [{ id: 7, latitude: 45.5, longitude: -73.6 }] });
    await connection.publish({ type: 'TripStarted', id: 1, time: new Date(5), origin: 7, destination: { zone: 2 } });
    await connection.publish([
      { type: 'TripEnded', id: 1 },
      { type: 'Reading', id: 'r', time: '1970-01-01T01:00:01+01:00', values: { heat: 2, wind: undefined } },
    ]);
    const [start, end] = await held('trips');
    expect(start).toMatchObject({ key: '1', time: 5, origin: { station: '7' }, destination: { zone: '2' } });
    expect([end.type, end.time >= before]).toEqual(['TripEnded', true]);
    expect(await held('readings')).toMatchObject([{ key: 'r', time: 1000, values: { heat: 2, wind: null } }]);
    expect(await held('stations')).toMatchObject([{ id: '7', latitude: 45.5 }]);
  });

  it('sends nothing of a list with a bad event in it, and names the event and the field', async () => {
    const good = { type: 'TripEnded', id: 'unsent' };
    const publish = (bad) => connection.publish([good, { ...good, ...bad }]);
    await expect(publish({ durationSeconds: Number.NaN })).rejects.toThrow('Event 1: "durationSeconds" is NaN.');
    await expect(publish({ time: '2024-05-01 08:30' })).rejects.toThrow('Event 1: "time" needs its offset');
    expect((await held('trips')).map(({ id }) => id)).not.toContain('unsent');
  });

  it('resumes a group just after the record in hand at a stop, and with it after a break or a close', async () => {
    const group = stack.pipeline();
    expect(await readUpTo('p1', group, (stop) => stop.abort())).toEqual(['p0', 'p1']);
    expect(await readUpTo('p3', group, () => true)).toEqual(['p2', 'p3']);
    expect(await readUpTo('p4', group, (_, own) => own.close())).toEqual(['p3', 'p4']);
    expect(await readUpTo('p5', group, (stop) => stop.abort())).toEqual(['p4', 'p5']);
  }, 60_000);

  it('starts at the end by default, and a close ends a loop that is waiting', async () => {
    const own = await connect(options);
    const predictions = own.predictions({ onReady: () => addPredictions(['late']) });
    expect((await predictions.next()).value).toEqual({ ...prediction, id: 'late' });
    const waiting = predictions.next();
    await own.close();
    expect((await waiting).done).toBe(true);
    await expect(own.publish({ type: 'TripEnded', id: 1 })).rejects.toThrow('This connection is closed.');
  });

  it('refuses a pipeline that does not exist, and options with no brokers', async () => {
    await expect(connect({ ...options, name: stack.pipeline() })).rejects.toThrow(/Kafka has no pipeline/);
    await expect(connect({})).rejects.toThrow('Give "kafka" as HOST:PORT');
  });
});
