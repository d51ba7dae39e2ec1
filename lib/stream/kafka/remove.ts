import type { Cluster } from './cluster.ts';
import { ask, CODES, expectCodes } from './protocol/admin-requests.ts';
import { MissingRight } from './rights.ts';

/** Those that do not exist are passed over. */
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
