import { type Codec, DecodeError } from '../../../schemas/codec.ts';
import { type InternalCodecs, internalCodecs } from '../../../schemas/internal/records.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { Cluster } from '../kafka/cluster.ts';
import { createTopics, topicExists } from '../kafka/create-topics.ts';
import type { KafkaOptions } from '../kafka/kafka-options.ts';
import { partitionsOf } from '../kafka/offsets.ts';
import { Publisher } from '../kafka/publisher.ts';
import { readAll } from '../kafka/read-log.ts';
import type { LogRecord, OutgoingRecord } from '../kafka/records.ts';
import { openCodecs, type PipelineCodecs } from '../schema-registry/open-codecs.ts';
import { evidentPartitions, storedPartitions, storePartitions } from './partition-count.ts';
import {
  DEFAULT_PARTITIONS,
  DEFAULT_RETENTION_HOURS,
  isPipelineName,
  type TopicRole,
  type Topics,
  topicPlans,
  topicsOf,
} from './topics.ts';

export interface PipelineOptions {
  readonly kafka: KafkaOptions;
  readonly name: string;
  readonly schemaRegistry?: string | undefined;
  /** These three apply when the topics are created. */
  readonly partitions?: number | undefined;
  readonly replication?: number | undefined;
  readonly retentionHours?: number | undefined;
}

/** One pipeline's topics on a cluster. */
export interface Pipeline {
  readonly name: string;
  readonly cluster: Cluster;
  readonly publisher: Publisher;
  readonly topics: Topics;
  /** The partitions of examples that are in use, fixed for life. Any topic may have more, and trips or readings fewer. */
  readonly partitions: number;
  readonly codecs: PipelineCodecs & InternalCodecs;
  readonly confluentFraming: boolean;
  /** Whatever still waits on Kafka then fails with an AbortError. */
  close(): void;
}

/**
 * `create` is for a process that feeds or runs the pipeline: it creates missing topics and registers the schemas.
 * Without it, a pipeline that does not exist is refused. `signal` interrupts the opening alone.
 */
export async function openPipeline(
  options: PipelineOptions,
  { create, signal }: { readonly create: boolean; readonly signal?: AbortSignal | undefined },
): Promise<Pipeline> {
  const { name, schemaRegistry } = options;
  if (!isPipelineName(name)) {
    throw new TripcastError('usage', 'A pipeline name has up to 100 letters, digits, dashes and underscores.');
  }
  const cluster = await Cluster.connect(options.kafka, signal);
  const close = (): void => cluster.close();
  signal?.addEventListener('abort', close);
  try {
    const topics = topicsOf(name);
    if (create) await createRoles(cluster, options, options.partitions ?? DEFAULT_PARTITIONS, FIRST_ROLES);
    else if (!(await topicExists(cluster, topics.trips))) {
      throw new TripcastError('state', `Kafka has no pipeline "${name}". Check --name, or start its services first.`);
    }
    const publisher = new Publisher(cluster);
    const published = schemasTopic(cluster, publisher, topics.schemas);
    const shared = await openCodecs({ schemaRegistry, topics: create ? topics : {}, published });
    const codecs = { ...shared, ...internalCodecs(shared.book) };
    const opening = { name, cluster, publisher, topics, codecs, confluentFraming: Boolean(schemaRegistry), close };
    const partitions = await (create ? setUp(opening, options) : existingPartitions(opening));
    return { ...opening, partitions };
  } catch (error) {
    close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
  }
}

/** These are enough to store the number of partitions, on which services that start together then agree. */
const FIRST_ROLES: readonly TopicRole[] = ['trips', 'settings', 'schemas'];
/** Any number of partitions will do for these. */
const ANY_COUNT: readonly TopicRole[] = ['trips', 'readings', 'predictions', 'outcomes'];

async function createRoles(
  cluster: Cluster,
  options: PipelineOptions,
  partitions: number,
  roles?: readonly TopicRole[],
) {
  const { name, replication, retentionHours = DEFAULT_RETENTION_HOURS } = options;
  const plans = topicPlans(name, partitions, retentionHours).filter(({ role }) => roles?.includes(role) ?? true);
  await createTopics(cluster, plans, replication);
  return plans;
}

async function setUp(opening: Omit<Pipeline, 'partitions'>, options: PipelineOptions): Promise<number> {
  const { cluster, name, topics } = opening;
  const partitions =
    (await storedPartitions(opening)) ??
    (await storePartitions(
      opening,
      (await evidentPartitions(opening)) ?? options.partitions ?? (await partitionsOf(cluster, topics.trips)).length,
    ));
  if (partitions !== (options.partitions ?? partitions)) {
    const fix = 'Leave out --partitions, or start another pipeline with --name.';
    throw new TripcastError('settings', `Pipeline "${name}" has ${partitions} partitions, and keeps them. ${fix}`);
  }
  for (const { role, topic, partitions: planned } of await createRoles(cluster, options, partitions)) {
    const found = (await partitionsOf(cluster, topic)).length;
    if (found >= planned || ANY_COUNT.includes(role)) continue;
    const fix = `Add some: kafka-topics.sh --alter --topic ${topic} --partitions ${planned}`;
    throw new TripcastError('settings', `${topic} has ${found} partitions where ${planned} are needed. ${fix}`);
  }
  return partitions;
}

async function existingPartitions(opening: Omit<Pipeline, 'partitions'>): Promise<number> {
  const known = (await storedPartitions(opening)) ?? (await evidentPartitions(opening));
  return known ?? (await partitionsOf(opening.cluster, opening.topics.trips)).length;
}

function schemasTopic(cluster: Cluster, publisher: Publisher, topic: string) {
  return {
    read: async () => (await readAll(cluster, { topic, partition: 0 })).map(({ value }) => value),
    async write(records: OutgoingRecord[]): Promise<void> {
      await publisher.publish([{ topic, partition: 0, records }]);
    },
  };
}

/** For topics that only tripcast writes, where a record that cannot be read must stop the work. */
export function decodeOwn<Value>(codec: Codec<Value>, topic: string, record: LogRecord): Value {
  try {
    return codec.decode(record.value);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const fix = 'If a newer tripcast wrote it, upgrade this one; otherwise start another pipeline with --name.';
    throw new TripcastError('state', `Cannot read offset ${record.offset} of ${topic}: ${error.message} ${fix}`);
  }
}
