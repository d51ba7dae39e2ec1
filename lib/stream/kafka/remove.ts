import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import { describeTopics } from './describe-topics.ts';
import { ask, CODES, expectCodes } from './protocol/admin-requests.ts';
import { MissingRight } from './rights.ts';

const POLL_MS = 100;
/** A producer elsewhere may make a topic again, so the wait has an end. */
const LONGEST_WAIT_MS = 10_000;

/**
 * Those that do not exist are passed over. A broker goes on listing the others for a moment, and a pipeline that was
 * set up meanwhile would not create them, so this waits until they are gone.
 */
export async function deleteTopics(cluster: Cluster, topics: readonly string[]): Promise<void> {
  const results = await cluster.retry(() =>
    cluster.sendToAny(async (broker) => {
      const { topicErrors } = await ask(broker, 'deleteTopics/v1', { topics });
      expectCodes(topicErrors, CODES.unknownTopic, CODES.topicDenied);
      return topicErrors;
    }),
  );
  const denied = results.filter(({ errorCode }) => errorCode === CODES.topicDenied).map(({ topic }) => topic);
  if (denied.length > 0) throw new MissingRight('Delete', 'topic', denied);
  for (const deadline = performance.now() + LONGEST_WAIT_MS; performance.now() < deadline; await sleep(POLL_MS)) {
    if ((await describeTopics(cluster, topics)).shapes.size === 0) return;
  }
}

export function countMembers(cluster: Cluster, groupId: string): Promise<number> {
  return cluster.sendToCoordinator('group', groupId, async (broker) => {
    const { groups } = await ask(broker, 'describeGroups/v2', { groupIds: [groupId] });
    expectCodes(groups);
    return groups[0].members.length;
  });
}

/** False if there was no such group. */
export async function deleteGroup(cluster: Cluster, groupId: string): Promise<boolean> {
  const code = await cluster.sendToCoordinator('group', groupId, async (broker) => {
    const { results } = await ask(broker, 'deleteGroups/v1', [groupId]);
    expectCodes(results, CODES.unknownGroup, CODES.groupDenied);
    return results[0].errorCode;
  });
  if (code === CODES.groupDenied) throw new MissingRight('Delete', 'group', [groupId]);
  return code === CODES.none;
}
