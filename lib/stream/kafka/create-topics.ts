import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { counted } from '../../base/text/counted.ts';
import type { Cluster } from './cluster.ts';
import { describeTopics } from './describe-topics.ts';
import { offsetsOf, partitionsOf } from './offsets.ts';
import { ask, CODES, expectCodes, type TopicResult } from './protocol/admin-requests.ts';
import { MissingRight } from './rights.ts';

type Config = Readonly<Record<string, string | number | boolean>>;

export interface TopicPlan {
  readonly topic: string;
  readonly partitions: number;
  readonly config: Config;
}

export interface CreatedTopic {
  readonly topic: string;
  /** The broker's own words for each setting that it refused, and that the topic does without. */
  readonly refusals: readonly string[];
}

interface Attempt extends TopicPlan, CreatedTopic {
  readonly copies: number;
  /** Settings that the cluster would not take. */
  readonly dropped: readonly string[];
}

export const DEFAULT_REPLICATION = 3;
/** What a topic can do without, least important first. No other setting is ever given up. */
export const OPTIONAL_SETTINGS = [
  'segment.bytes',
  'delete.retention.ms',
  'unclean.leader.election.enable',
  'min.insync.replicas',
];
/** The smallest that Confluent Cloud allows. It is still a twentieth of Kafka's default. */
const MANAGED_SEGMENT_BYTES = 52_428_800;
const DENIALS = [CODES.topicDenied, CODES.clusterDenied];
const REFUSALS = [CODES.invalidReplication, CODES.invalidConfig, CODES.invalidRequest, CODES.policyViolation];

/** With three copies a write needs two, so one broker may be lost and a committed record never is. */
export function configFor({ config }: TopicPlan, copies: number): Config {
  return { ...config, 'min.insync.replicas': Math.max(1, copies - 1), 'unclean.leader.election.enable': false };
}

/**
 * Creates those that are missing, and gives them once their leaders answer. Safe to call from many processes at once.
 * Without `replication` it asks for three copies, and for fewer only when refused: the controller counts the brokers
 * that are restarting, which a client cannot see.
 */
export async function createTopics(
  cluster: Cluster,
  plans: readonly TopicPlan[],
  replication?: number,
): Promise<CreatedTopic[]> {
  const { shapes } = await describeTopics(
    cluster,
    plans.map(({ topic }) => topic),
  );
  const missing = plans.filter(({ topic }) => !shapes.has(topic));
  const created: CreatedTopic[] = [];
  const copies = replication ?? DEFAULT_REPLICATION;
  let attempts: Attempt[] = missing.map((plan) => ({ ...plan, copies, dropped: [], refusals: [] }));
  while (attempts.length > 0) {
    const results = await send(cluster, attempts);
    attempts = attempts.flatMap((attempt) => {
      const result = results.find(({ topic }) => topic === attempt.topic) as TopicResult;
      if (result.errorCode === CODES.none) created.push({ topic: attempt.topic, refusals: attempt.refusals });
      return REFUSALS.includes(result.errorCode) ? [nextAttempt(attempt, result, replication !== undefined)] : [];
    });
  }
  for (const { topic } of missing) await offsetsOf(cluster, await partitionsOf(cluster, topic, 0), 'end');
  return created;
}

async function send(cluster: Cluster, attempts: readonly Attempt[]): Promise<TopicResult[]> {
  const topics = attempts.map((attempt) => ({
    topic: attempt.topic,
    numPartitions: attempt.partitions,
    replicationFactor: attempt.copies,
    configEntries: entriesOf(attempt).map(([name, value]) => ({ name, value: String(value) })),
  }));
  const results = await cluster.retry(() =>
    cluster.sendToAny(async (broker) => {
      const { topicErrors } = await ask(broker, 'createTopics/v3', { topics });
      expectCodes(topicErrors, CODES.topicExists, ...DENIALS, ...REFUSALS);
      return topicErrors;
    }),
  );
  const denied = results.filter(({ errorCode }) => DENIALS.includes(errorCode)).map(({ topic }) => topic);
  if (denied.length === 0) return results;
  throw new MissingRight('Create', 'topic', denied, ', or have an admin apply "tripcast pipeline plan"');
}

const entriesOf = (attempt: Attempt) =>
  Object.entries(configFor(attempt, attempt.copies)).filter(([name]) => !attempt.dropped.includes(name));

/** Gives up one thing: the setting that the broker's message names, or else the least important. */
function nextAttempt(attempt: Attempt, { errorCode, errorMessage }: TopicResult, copiesAreGiven: boolean): Attempt {
  const said = (errorMessage ?? `error ${errorCode}`).replace(/\s+/g, ' ').replace(/\.? ?$/, '.');
  if (errorCode === CODES.invalidReplication) {
    if (copiesAreGiven || attempt.copies === 1) throw refusal(attempt, said);
    return { ...attempt, copies: attempt.copies - 1 };
  }
  const config = Object.fromEntries(entriesOf(attempt));
  const left = OPTIONAL_SETTINGS.filter((name) => name in config);
  const setting = left.find((name) => said.includes(name)) ?? left.at(0);
  if (setting === undefined) throw refusal(attempt, said);
  const refusals = [...new Set([...attempt.refusals, said])];
  if (setting === 'segment.bytes' && Number(config[setting]) < MANAGED_SEGMENT_BYTES) {
    return { ...attempt, refusals, config: { ...attempt.config, [setting]: MANAGED_SEGMENT_BYTES } };
  }
  return { ...attempt, refusals, dropped: [...attempt.dropped, setting] };
}

function refusal(attempt: Attempt, said: string): TripcastError {
  const settings = entriesOf(attempt).map(([name, value]) => `${name}=${value}`);
  const asked = [counted(attempt.partitions, 'partition'), `replication ${attempt.copies}`, ...settings].join(', ');
  const fix = 'Check --replication, --partitions and --retention, or have an admin apply "tripcast pipeline plan".';
  const what = `Kafka refused a request to create topic ${attempt.topic} (${asked})`;
  return new TripcastError('environment', `${what}. It said: "${said}" ${fix}`);
}

export async function topicExists(cluster: Cluster, topic: string): Promise<boolean> {
  return (await describeTopics(cluster, [topic])).shapes.has(topic);
}
