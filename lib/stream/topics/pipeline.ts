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
import {
  DEFAULT_PARTITIONS,
  DEFAULT_RETENTION_HOURS,
  isPipelineName,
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
  /** Of the trips, readings and examples topics. */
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
    const partitions = await (create ? ensureTopics(cluster, options) : existingPartitions(cluster, name));
    const publisher = new Publisher(cluster);
    const published = schemasTopic(cluster, publisher, topics.schemas);
    const shared = await openCodecs({ schemaRegistry, topics: create ? topics : {}, published });
    const codecs = { ...shared, ...internalCodecs(shared.book) };
    return { name, cluster, publisher, topics, partitions, codecs, confluentFraming: Boolean(schemaRegistry), close };
  } catch (error) {
    close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
  }
}

/** The trips topic comes first and sets the count, so that services that start together agree on it. */
async function ensureTopics(cluster: Cluster, options: PipelineOptions): Promise<number> {
  const { name, replication, retentionHours = DEFAULT_RETENTION_HOURS } = options;
  const [trips] = topicPlans(name, options.partitions ?? DEFAULT_PARTITIONS, retentionHours);
  await createTopics(cluster, [trips], replication);
  const partitions = (await partitionsOf(cluster, trips.topic)).length;
  if (partitions !== (options.partitions ?? partitions)) {
    const fix = 'Leave out --partitions, or start another pipeline with --name.';
    throw new TripcastError('settings', `Pipeline "${name}" has ${partitions} partitions, and keeps them. ${fix}`);
  }
  const plans = topicPlans(name, partitions, retentionHours);
  await createTopics(cluster, plans, replication);
  const { predictions, outcomes } = topicsOf(name);
  for (const { topic, partitions: planned } of plans) {
    const found = (await partitionsOf(cluster, topic)).length;
    if (found === planned || topic === predictions || topic === outcomes) continue;
    const fix = 'Partitions cannot be added later: start another pipeline with --name, and --partitions if need be.';
    throw new TripcastError('settings', `${topic} has ${found} partitions where ${planned} are needed. ${fix}`);
  }
  return partitions;
}

async function existingPartitions(cluster: Cluster, name: string): Promise<number> {
  const { trips } = topicsOf(name);
  if (await topicExists(cluster, trips)) return (await partitionsOf(cluster, trips)).length;
  throw new TripcastError('state', `Kafka has no pipeline "${name}". Check --name, or start its services first.`);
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
