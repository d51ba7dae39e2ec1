// What a topic's settings must be, whoever made it. Differences from the plan that do no harm are let pass.
import { DEFAULT_REPLICATION } from '../kafka/create-topics.ts';
import type { TopicConfig, TopicShape } from '../kafka/describe-topics.ts';
import { RESULT_ROLES, type RolePlan, type TopicRole } from './topics.ts';

/** An `error` will lose data or stop the work, a `warning` may, and a `note` needs no action. */
export type Severity = 'error' | 'warning' | 'note';

export interface Problem {
  readonly severity: Severity;
  /** What is wrong, what comes of it, and the fix. It reads on from the names of the topics. */
  readonly text: string;
}

export const CHECKED_SETTINGS = [
  'cleanup.policy',
  'retention.ms',
  'retention.bytes',
  'max.message.bytes',
  'min.insync.replicas',
  'unclean.leader.election.enable',
];

/** Live events may come by any number of partitions. Only a replay needs all that are planned. */
const INPUTS: readonly TopicRole[] = ['trips', 'readings'];
/** Some tools write "no limit" as a huge number: a century, or a petabyte. */
const NO_LIMIT = { 'retention.ms': 3.15e12, 'retention.bytes': 1e15 };
const HOUR_MS = 3_600_000;
/** Of a partition: about a million events. */
const SMALL_BYTES = 100_000_000;
/** Just above the largest batch that we write. */
const MESSAGE_BYTES = 1_000_000;

export const problem = (severity: Severity, text: string): Problem => ({ severity, text });

/** `allowed` is how many copies the cluster could hold, and `replication` how many the user asked for. */
export function shapeProblems(plan: RolePlan, shape: TopicShape, allowed: number, replication?: number): Problem[] {
  const problems: Problem[] = [];
  if (shape.partitions < plan.partitions && RESULT_ROLES.includes(plan.role)) {
    const fix = `Start a service with --result-partitions ${plan.partitions}, or add them with kafka-topics.sh --alter.`;
    problems.push(problem('warning', `only ${shape.partitions} of ${plan.partitions} partitions are there. ${fix}`));
  } else if (shape.partitions < plan.partitions) {
    const fix = `Add some with kafka-topics.sh --alter --topic ${plan.topic} --partitions ${plan.partitions}.`;
    const [severity, who] = INPUTS.includes(plan.role)
      ? (['warning', 'a replay'] as const)
      : (['error', 'the pipeline'] as const);
    problems.push(problem(severity, `${who} needs ${plan.partitions} partitions, not ${shape.partitions}. ${fix}`));
  }
  const wanted = replication ?? Math.min(DEFAULT_REPLICATION, allowed);
  if (shape.copies < wanted) {
    const cause = `the replication factor is ${shape.copies} where it should be ${wanted}, so a lost disk may lose records`;
    const fix = `Add copies with kafka-reassign-partitions.sh, or accept this with --replication ${shape.copies}.`;
    problems.push(problem('warning', `${cause}. ${fix}`));
  }
  return problems;
}

/** For a topic whose number of partitions the user has asked for. */
export function surplusProblems(plan: RolePlan, { partitions }: TopicShape): Problem[] {
  if (partitions <= plan.partitions) return [];
  return [
    problem('note', `all ${partitions} partitions are used, not ${plan.partitions}, as Kafka cannot remove any.`),
  ];
}

/** `retentionHours` is the user's own --retention, if given. */
export function configProblems(plan: RolePlan, config: TopicConfig, copies: number, retentionHours?: number) {
  const problems: Problem[] = [];
  const found = (severity: Severity, name: string, harm: string, value: unknown = plan.config[name]): void => {
    problems.push(problem(severity, `${name} is ${config[name]}, so ${harm}. Set ${name}=${value}.`));
  };
  const policy = config['cleanup.policy'] ?? String(plan.config['cleanup.policy']);
  const limitOf = (name: keyof typeof NO_LIMIT): number => {
    const limit = Number(config[name]);
    return policy.includes('delete') && limit >= 0 && limit < NO_LIMIT[name] ? limit : Infinity;
  };
  const limits = (['retention.ms', 'retention.bytes'] as const).filter((name) => limitOf(name) < Infinity);
  const deletes = 'Kafka will delete records that the pipeline still needs';

  if (plan.config['cleanup.policy'] === 'compact') {
    if (limits.length > 0) found('error', 'cleanup.policy', `${deletes} (${limits[0]} is ${config[limits[0]]})`);
    else if (!policy.includes('compact')) found('warning', 'cleanup.policy', 'it grows for ever and slows each start');
  } else {
    if (policy.includes('compact')) {
      // A user may well want only the latest result of each id, and the pipeline itself loses nothing by it.
      const severity = RESULT_ROLES.includes(plan.role) ? 'warning' : 'error';
      found(severity, 'cleanup.policy', 'a record erases earlier ones with its key, and one with no key is refused');
    }
    if (plan.config['retention.bytes'] === -1) for (const name of limits) found('error', name, deletes);
    else {
      const least = { 'retention.ms': Math.round((retentionHours ?? 1) * HOUR_MS), 'retention.bytes': SMALL_BYTES };
      for (const name of limits.filter((each) => limitOf(each) < least[each])) {
        found('warning', name, 'a reader that falls behind soon loses records', plan.config[name] ?? -1);
      }
    }
  }
  if (Number(config['max.message.bytes']) < MESSAGE_BYTES) {
    found('warning', 'max.message.bytes', 'a full batch will be refused', MESSAGE_BYTES);
  }
  if (copies > 1 && config['unclean.leader.election.enable'] === 'true') {
    found('warning', 'unclean.leader.election.enable', 'a copy that lacks committed records may take over', false);
  }
  if (copies > 2 && config['min.insync.replicas'] === '1') {
    found('warning', 'min.insync.replicas', 'a record may count as committed while one disk alone has it', 2);
  }
  return problems;
}
