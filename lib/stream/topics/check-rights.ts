import type { Cluster } from '../kafka/cluster.ts';
import { describeRights } from '../kafka/describe-topics.ts';
import { unlessDenied } from '../kafka/rights.ts';
import { type Finding, findingsOf, type TopicProblem } from './check-topics.ts';
import { aclsOf, type User } from './service-rights.ts';
import { topicsOf } from './topics.ts';

/** The rights that the plan gives `user`, and that whoever is signed in lacks. It writes and joins nothing. */
export async function checkRights(
  cluster: Cluster,
  name: string,
  user: User,
  feedTopics: readonly string[] = [],
): Promise<Finding[]> {
  const topics = Object.values(topicsOf(name));
  const held = await describeRights(cluster, [...topics, ...feedTopics]);
  const lacking = new Map<string, TopicProblem>();
  const lacks = (topic: string, right: string): void => {
    const text = `this user lacks the right ${right}, which ${user} needs. Grant it.`;
    lacking.set(`${topic} ${right}`, { topic, severity: 'error', text });
  };
  for (const { resourceType, pattern, names, operations } of aclsOf(name, user, feedTopics)) {
    if (resourceType === 'topic') {
      for (const topic of pattern === 'prefixed' ? topics : names) {
        for (const right of operations) if (held.get(topic)?.includes(right) === false) lacks(topic, right);
      }
      continue;
    }
    // Finding a coordinator takes Describe, which the other rights include. More cannot be tried without doing harm.
    const kind = resourceType === 'group' ? 'group' : 'transaction';
    for (const id of names) {
      const found = await unlessDenied(cluster.retry(() => cluster.coordinator(kind, id)));
      if (found === null) lacks(`${resourceType} ${id}${pattern === 'prefixed' ? '*' : ''}`, operations[0]);
    }
  }
  return findingsOf([...lacking.values()]);
}
