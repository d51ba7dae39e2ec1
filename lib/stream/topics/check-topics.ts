import type { Cluster } from '../kafka/cluster.ts';
import { describeConfigs, describeTopics, type TopicShape } from '../kafka/describe-topics.ts';
import { offsetsOf } from '../kafka/offsets.ts';
import {
  CHECKED_SETTINGS,
  configProblems,
  type Problem,
  problem,
  shapeProblems,
  surplusProblems,
} from './topic-rules.ts';
import { RESULT_ROLES, type RolePlan, type TopicRole, type TopicWishes, topicPlans } from './topics.ts';

/** One problem, and all the topics that have it. */
export interface Finding extends Problem {
  readonly topics: readonly string[];
}

export interface TopicProblem extends Problem {
  readonly topic: string;
}

/** Others write to these, and may choose any partition. We read the first alone, as their order matters. */
const TABLES: readonly TopicRole[] = ['stations', 'routes'];
/** Every start reads these from their first record. */
const READ_WHOLE: readonly TopicRole[] = [...TABLES, 'settings', 'attachments'];
const SEVERITIES = ['error', 'warning', 'note'];

export const MISSING = problem('error', 'no such topic exists. Restart a service, or apply "tripcast pipeline plan".');
export const NO_FEED = problem('note', 'no such topic exists. Only ingest needs it; see "tripcast pipeline plan".');
const UNCHECKED = problem(
  'warning',
  'this user lacks the right DescribeConfigs, so a retention that loses data would go unnoticed. Grant it.',
);

/** Holds a pipeline's topics, as they are now, against its plan. The worst comes first. */
export async function checkTopics(
  { cluster, name, partitions }: { cluster: Cluster; name: string; partitions: number },
  wishes: TopicWishes = {},
): Promise<Finding[]> {
  const { replication, retentionHours } = wishes;
  const plans = topicPlans(name, partitions, wishes);
  const topics = plans.map(({ topic }) => topic);
  const { shapes, brokersUp } = await describeTopics(cluster, topics);
  const configs = await describeConfigs(cluster, topics, CHECKED_SETTINGS);
  const allowed = Math.max(brokersUp, ...[...shapes.values()].map(({ copies }) => copies));
  const problems: TopicProblem[] = [];
  for (const plan of plans) {
    const [shape, config] = [shapes.get(plan.topic), configs.get(plan.topic)];
    const own = shape ? shapeProblems(plan, shape, allowed, replication) : [plan.role === 'feed' ? NO_FEED : MISSING];
    if (shape && wishes.resultPartitions && RESULT_ROLES.includes(plan.role)) own.push(...surplusProblems(plan, shape));
    if (shape && config === null) own.push(UNCHECKED);
    if (shape && config) own.push(...configProblems(plan, config, shape.copies, retentionHours));
    if (shape && READ_WHOLE.includes(plan.role)) own.push(...(await contentProblems(cluster, plan, shape)));
    problems.push(...own.map((each) => ({ ...each, topic: plan.topic })));
  }
  return findingsOf(problems);
}

/** Records that are gone, or that lie where nobody reads. Offsets show both, even to a user who cannot see settings. */
async function contentProblems(cluster: Cluster, { topic, role }: RolePlan, shape: TopicShape): Promise<Problem[]> {
  const isTable = TABLES.includes(role);
  const partitions = Array.from({ length: isTable ? shape.partitions : 1 }, (_, partition) => ({ topic, partition }));
  const [firsts, ends] = [await offsetsOf(cluster, partitions, 'first'), await offsetsOf(cluster, partitions, 'end')];
  const holds = ends.map(({ offset }, i) => offset > firsts[i].offset);
  const problems: Problem[] = [];
  if (firsts[0].offset > 0) {
    const fix = isTable
      ? 'Publish them again, unless that was done.'
      : 'Give every service the flags that the pipeline began with, or start another with --name.';
    const severity = isTable && holds[0] ? 'note' : 'warning';
    problems.push(problem(severity, `Kafka has deleted old records, which changes predictions. ${fix}`));
  }
  const strays = holds.flatMap((held, partition) => (held && partition > 0 ? [partition] : []));
  if (strays.length > 0) {
    const fix = 'Publish them to partition 0, and remove them from the others with kafka-delete-records.sh.';
    problems.push(problem('error', `only partition 0 is read, and there are records on ${strays.join(', ')}. ${fix}`));
  } else if (partitions.length > 1) {
    problems.push(problem('note', 'only partition 0 is read, so producers must write to that one.'));
  }
  return problems;
}

export function findingsOf(problems: readonly TopicProblem[]): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { topic, severity, text } of problems) {
    const topics = [...(findings.get(severity + text)?.topics ?? []), topic];
    findings.set(severity + text, { severity, topics, text });
  }
  return [...findings.values()].sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}

export const lineOf = ({ topics, text }: Finding): string => `${topics.join(', ')}: ${text}`;

/** All the errors in one line, or null. */
export function errorsOf(findings: readonly Finding[]): string | null {
  const errors = findings.filter(({ severity }) => severity === 'error');
  return errors.length > 0 ? errors.map(lineOf).join(' ') : null;
}
