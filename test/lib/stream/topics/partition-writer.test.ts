import { expect, onTestFinished, test } from 'vitest';
import { PartitionWriter } from '../../../../lib/stream/topics/partition-writer.ts';
import { kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../../support/stack.ts';

const [BOTH, SECOND] = [[0, 1], [1]];

describeWithStack("the writer of an enricher's partitions", (stack) => {
  async function twoPartitions() {
    const { pipeline } = await kafkaPipeline(stack, onTestFinished, { partitions: 2 });
    const second = { topic: pipeline.topics.trips, partition: 1 };
    return {
      second,
      takeOver: async (partitions) => (await PartitionWriter.takeOver(pipeline, 'enricher', partitions))[0],
      reach: (writer, nextOffset) =>
        writer.commit([{ fetched: { ...second, nextOffset, topicId: 'an-id' }, rejects: [] }], () => []),
    };
  }

  test.each([
    [BOTH, SECOND],
    [SECOND, BOTH],
    [BOTH, BOTH],
    [SECOND, SECOND],
  ])('of %j is fenced by one of %j, which goes on from its place', async (before, after) => {
    const { second, takeOver, reach } = await twoPartitions();
    const old = await takeOver(before);
    await reach(old, 5);
    const successor = await takeOver(after);
    expect(successor.committed).toContainEqual({ ...second, offset: 5, topicId: 'an-id' });
    await expect(reach(old, 6)).rejects.toMatchObject({ type: 'FENCED' });
    await reach(successor, 7);
  });

  test('leaves the owner of another partition at work', async () => {
    const { takeOver, reach } = await twoPartitions();
    const owner = await takeOver(SECOND);
    await takeOver([0]);
    await reach(owner, 1);
  });

  test('never has a rival, though both take over at once', async () => {
    const { takeOver, reach } = await twoPartitions();
    for (let round = 1; round <= 10; round++) {
      const rivals = await Promise.all([takeOver(BOTH), takeOver(SECOND)]);
      const commits = await Promise.allSettled(rivals.map((writer) => reach(writer, round)));
      expect(commits.map(({ status }) => status)).toContain('rejected');
    }
  });
});
