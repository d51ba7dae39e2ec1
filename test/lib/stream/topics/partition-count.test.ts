import { expect, test } from 'vitest';
import { Cluster } from '../../../../lib/stream/kafka/cluster.ts';
import { Publisher } from '../../../../lib/stream/kafka/publisher.ts';
import { readSettings } from '../../../../lib/stream/topics/stored-settings.ts';
import { topicsOf } from '../../../../lib/stream/topics/topics.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { administered } from './administered.ts';

const ROLES = Object.keys(topicsOf(''));

describeWithStack("a pipeline's number of partitions", (stack) => {
  const fresh = () => administered(stack.kafka, stack.pipeline());

  test('stays when an admin adds partitions to every topic, and is no setting', async () => {
    const { open, grow } = await fresh();
    await open({ partitions: 1 });
    await grow(ROLES, 3);
    const again = await open({ partitions: 1 });
    expect([again.partitions, (await open({}, { create: false })).partitions]).toEqual([1, 1]);
    expect(await readSettings(again)).toEqual({});
  });

  test('is told by the topics where none is stored, whatever trips and readings have', async () => {
    const { open, make } = await fresh();
    await make(2, { trips: { partitions: 5 }, readings: { partitions: 1 }, examples: { partitions: 3 } });
    expect((await open({}, { create: false })).partitions).toBe(2);
    const text = expect.stringContaining('a replay needs 2 partitions, not 1');
    expect(await open()).toMatchObject({ partitions: 2, findings: [{ severity: 'warning', text }] });
  });

  test('is told by a snapshot where none is stored and every topic has grown', async () => {
    const { open, make, name } = await fresh();
    await make(3);
    const { codecs } = await open({}, { create: false });
    const places = { firstChunkOffset: 0, endChunkOffset: 1, journalOffset: 0, commandOffset: 0 };
    const value = codecs.manifests.encode({ ...places, digest: 'any', exampleOffsets: [7, 9] });
    const cluster = await Cluster.connect({ brokers: stack.kafka.split(',') });
    await new Publisher(cluster).publish([
      { topic: `${name}.snapshots`, partition: 0, records: [{ key: null, value }] },
    ]);
    cluster.close();
    expect((await open()).partitions).toBe(2);
  });

  test('goes to one of two services that start together with different numbers', async () => {
    const { open } = await fresh();
    const results = await Promise.allSettled([open({ partitions: 1 }), open({ partitions: 2 })]);
    const { partitions } = await open();
    expect(results.map(({ value, reason }) => value?.partitions ?? reason.message).sort()).toEqual([
      partitions,
      expect.stringMatching(`has ${partitions} partitions?, and keeps`),
    ]);
  });

  test("is not fixed by an admin's slip that contradicts --partitions", async () => {
    const { open, make, grow } = await fresh();
    await make(2, { rejects: { partitions: 2 } });
    await expect(open({ partitions: 2 })).rejects.toThrow('were made for 1 partition, not 2');
    await grow(['rejects'], 3);
    expect((await open({ partitions: 2 })).partitions).toBe(2);
  });

  test('refuses a topic of its own that has too few, with the fix', async () => {
    const { open, make, name } = await fresh();
    await make(1, { snapshots: { partitions: 1 } });
    await expect(open()).rejects.toThrow(`--alter --topic ${name}.snapshots --partitions 2`);
  });
});
