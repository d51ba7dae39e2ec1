import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { GroupMember } from '../../../../lib/stream/kafka/group-member.ts';
import { assignSticky } from '../../../../lib/stream/kafka/sticky-assignment.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { eventually } from '../../../support/tripcast-process.ts';
import { scratchTopic } from './scratch-topic.ts';

test('gives each partition to one member, evenly, whatever the members claim', () => {
  const claim = fc.record({ owned: fc.uniqueArray(fc.nat(12)), generation: fc.nat(3) });
  fc.assert(
    fc.property(fc.array(claim, { minLength: 1, maxLength: 6 }), fc.integer({ min: 1, max: 10 }), (claims, count) => {
      const shares = [
        ...assignSticky(
          claims.map((one, i) => ({ ...one, memberId: `m${i}` })),
          count,
        ).values(),
      ];
      const sizes = shares.map((share) => share.length);
      expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }),
    { seed: 1 },
  );
});

test('leaves the one partition with the trainer at work, not a newcomer or one that woke', () => {
  const claims = [
    { memberId: 'new', owned: [], generation: -1 },
    { memberId: 'woke', owned: [0], generation: 3 },
    { memberId: 'active', owned: [0], generation: 4 },
  ];
  expect(Object.fromEntries(assignSticky(claims, 1))).toEqual({ new: [], woke: [], active: [0] });
});

describeWithStack('a consumer group', (stack) => {
  test("shares partitions as members join and leave, and Kafka's tools see an ordinary group", async () => {
    const { cluster, topic, stockAdmin } = await scratchTopic(stack, 4);
    const join = () => {
      const member = new GroupMember(cluster, { groupId: topic, topics: [topic], partitions: 4 });
      onTestFinished(() => member.leave());
      return member;
    };
    const first = join();
    await eventually('the first to have all', () => first.assigned.length === 4);
    const second = join();
    await eventually('the second to have half', () => second.assigned.length === 2 && first.assigned.length === 2);
    expect([...first.assigned, ...second.assigned].sort()).toEqual([0, 1, 2, 3]);
    const { groups } = await (await stockAdmin()).describeGroups([topic]);
    expect(groups).toMatchObject([{ state: 'Stable', protocolType: 'consumer', members: [{}, {}] }]);
    await first.leave();
    await eventually('the second to have all', () => second.assigned.length === 4);
  });
});
