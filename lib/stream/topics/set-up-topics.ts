import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { counted } from '../../base/text/counted.ts';
import type { Cluster } from '../kafka/cluster.ts';
import { type CreatedTopic, createTopics } from '../kafka/create-topics.ts';
import { growTopic } from '../kafka/grow-topic.ts';
import { offsetsOf, partitionsOf } from '../kafka/offsets.ts';
import { unlessDenied } from '../kafka/rights.ts';
import { checkTopics, errorsOf, type Finding, findingsOf, type TopicProblem } from './check-topics.ts';
import { evidentPartitions, type Opening, storedPartitions, storePartitions } from './partition-count.ts';
import { problem } from './topic-rules.ts';
import {
  DEFAULT_PARTITIONS,
  RESULT_ROLES,
  type RolePlan,
  type TopicRole,
  type TopicWishes,
  topicPlans,
} from './topics.ts';

/** These are enough to store the number of partitions, on which services that start together then agree. */
const FIRST_ROLES: readonly TopicRole[] = ['trips', 'settings', 'schemas'];

export function createFirstTopics(cluster: Cluster, name: string, wishes: TopicWishes): Promise<CreatedTopic[]> {
  const plans = topicPlans(name, wishes.partitions ?? DEFAULT_PARTITIONS, wishes);
  const first = plans.filter(({ role }) => FIRST_ROLES.includes(role));
  return createTopics(cluster, first, wishes.replication);
}

/** Fixes the number of partitions, creates the other topics, and checks them all. */
export async function finishTopics(
  opening: Opening,
  wishes: TopicWishes,
  first: readonly CreatedTopic[],
): Promise<{ partitions: number; findings: Finding[] }> {
  const { cluster, name } = opening;
  const partitions = (await storedPartitions(opening)) ?? (await choosePartitions(opening, wishes.partitions));
  if (partitions !== (wishes.partitions ?? partitions)) {
    const fix = 'Leave out --partitions, or start another pipeline with --name.';
    throw new TripcastError(
      'settings',
      `Pipeline "${name}" has ${counted(partitions, 'partition')}, and keeps them. ${fix}`,
    );
  }
  const plans = topicPlans(name, partitions, wishes);
  const create = (some: readonly RolePlan[]) => createTopics(cluster, some, wishes.replication);
  const rest = await create(plans.filter(({ role }) => role !== 'feed'));
  // A pipeline that an admin made before there was such a topic goes on without it.
  const feed = (await unlessDenied(create(plans.filter(({ role }) => role === 'feed')))) ?? [];
  const grown = wishes.resultPartitions ? await growResults(cluster, plans) : [];
  const checked = await checkTopics({ cluster, name, partitions }, wishes);
  const errors = errorsOf(checked);
  if (errors)
    throw new TripcastError('settings', `Pipeline "${name}" is not safe on its topics as they are. ${errors}`);
  return {
    partitions,
    findings: [
      ...checked,
      ...findingsOf([...grown, ...(await creationProblems(opening, [...first, ...rest, ...feed]))]),
    ],
  };
}

/** Stores nothing if the topics contradict the user: an admin may yet mend them, and a stored number is for life. */
async function choosePartitions(opening: Opening, wished: number | undefined): Promise<number> {
  const { cluster, name, topics } = opening;
  const found = (await evidentPartitions(opening)) ?? wished ?? (await partitionsOf(cluster, topics.trips)).length;
  if (found === (wished ?? found)) return storePartitions(opening, found);
  // The topics may be those that another service has just made.
  const stored = await storedPartitions(opening);
  if (stored !== null) return stored;
  const cause = `The topics of pipeline "${name}" were made for ${counted(found, 'partition')}, not ${wished}`;
  const fix = `Leave out --partitions. If the pipeline is new, make its topics as "tripcast pipeline plan" says.`;
  throw new TripcastError('settings', `${cause}. ${fix}`);
}

/** The services start in any order, so one that was not given --result-partitions may have made the topics. */
async function growResults(cluster: Cluster, plans: readonly RolePlan[]): Promise<TopicProblem[]> {
  const problems: TopicProblem[] = [];
  for (const { topic, partitions } of plans.filter(({ role }) => RESULT_ROLES.includes(role))) {
    if (!(await growTopic(cluster, topic, partitions))) continue;
    const text = `grown to ${partitions} partitions. Earlier records stay where they are, so an id may be on two.`;
    problems.push({ ...problem('note', text), topic });
  }
  return problems;
}

async function creationProblems({ cluster, topics }: Opening, created: readonly CreatedTopic[]) {
  if (created.length === 0) return [];
  const [journal] = await offsetsOf(cluster, [{ topic: topics.journal, partition: 0 }], 'end');
  return created.flatMap(({ topic, refusals }): TopicProblem[] => {
    const problems = refusals.map((said) => problem('note', `made with what Kafka allows, after it said: "${said}"`));
    // Only ingest can tell whether a feed is lost or was never there, and it does.
    if (journal.offset > 0 && topic !== topics.feed)
      problems.push(problem('warning', 'missing, and made anew. What was there is gone.'));
    return problems.map((each) => ({ ...each, topic }));
  });
}
