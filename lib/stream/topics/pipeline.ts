import { type Codec, DecodeError } from '../../../schemas/codec.ts';
import { type InternalCodecs, internalCodecs } from '../../../schemas/internal/records.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { Cluster } from '../kafka/cluster.ts';
import { topicExists } from '../kafka/create-topics.ts';
import { describeTopics } from '../kafka/describe-topics.ts';
import type { KafkaOptions } from '../kafka/kafka-options.ts';
import { Publisher } from '../kafka/publisher.ts';
import { readAll } from '../kafka/read-log.ts';
import type { LogRecord, OutgoingRecord } from '../kafka/records.ts';
import { unlessDenied } from '../kafka/rights.ts';
import { openCodecs, type PipelineCodecs } from '../schema-registry/open-codecs.ts';
import type { Finding } from './check-topics.ts';
import { partitionsForReader } from './partition-count.ts';
import { createFirstTopics, finishTopics } from './set-up-topics.ts';
import { isPipelineName, type TopicRole, type Topics, type TopicWishes, topicsOf } from './topics.ts';

export interface PipelineOptions extends TopicWishes {
  readonly kafka: KafkaOptions;
  readonly name: string;
  readonly schemaRegistry?: string | undefined;
}

export interface OpenOptions {
  /** For a process that feeds or runs the pipeline: creates missing topics, checks all, and registers the schemas. */
  readonly create: boolean;
  /** Without `create`, the topics that must exist. Unless given, the first public one that the user may see. */
  readonly needs?: readonly TopicRole[];
  /** Interrupts the opening alone. */
  readonly signal?: AbortSignal | undefined;
}

/** One pipeline's topics on a cluster. */
export interface Pipeline {
  readonly name: string;
  readonly cluster: Cluster;
  readonly publisher: Publisher;
  readonly topics: Topics;
  /** The partitions of examples that are in use, fixed for life. Any topic may have more, and trips or readings fewer. */
  readonly partitions: number;
  /** The warnings and notes about its topics when it was opened with `create`, for the caller to show. */
  readonly findings: readonly Finding[];
  readonly codecs: PipelineCodecs & InternalCodecs;
  readonly confluentFraming: boolean;
  /** Whatever still waits on Kafka then fails with an AbortError. */
  close(): void;
}

export class NoSuchPipeline extends TripcastError {
  constructor(name: string) {
    super('state', `Kafka has no pipeline "${name}". Check --name, or start its services first.`);
  }
}

const PUBLIC_ROLES = ['trips', 'readings', 'predictions', 'outcomes', 'rejects', 'stations', 'routes'] as const;

/** Without `create` it writes nothing, and a pipeline that does not exist is refused. */
export async function openPipeline(
  options: PipelineOptions,
  { create, needs, signal }: OpenOptions,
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
    if (!create && !(await exists(cluster, topics, needs))) throw new NoSuchPipeline(name);
    const first = create ? await createFirstTopics(cluster, name, options) : [];
    const publisher = new Publisher(cluster);
    const published = schemasTopic(cluster, publisher, topics.schemas);
    const shared = await openCodecs({ schemaRegistry, topics: create ? topics : {}, published });
    const codecs = { ...shared, ...internalCodecs(shared.book) };
    const opening = { name, cluster, publisher, topics, codecs, confluentFraming: Boolean(schemaRegistry), close };
    if (create) return { ...opening, ...(await finishTopics(opening, options, first)) };
    return { ...opening, partitions: await partitionsForReader(opening), findings: [] };
  } catch (error) {
    close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
  }
}

async function exists(cluster: Cluster, topics: Topics, needs: readonly TopicRole[] | undefined): Promise<boolean> {
  if (needs) {
    const names = needs.map((role) => topics[role]);
    return names.length === 0 || (await describeTopics(cluster, names)).shapes.size === names.length;
  }
  for (const role of PUBLIC_ROLES) {
    const found = await unlessDenied(topicExists(cluster, topics[role]));
    if (found !== null) return found;
  }
  // The user may see none, and this says so.
  return topicExists(cluster, topics.trips);
}

/** Other writers choose the partition by their key, so all are read. */
function schemasTopic(cluster: Cluster, publisher: Publisher, topic: string) {
  return {
    async read(): Promise<(Buffer | null)[]> {
      const length = (await describeTopics(cluster, [topic])).shapes.get(topic)?.partitions ?? 1;
      const records = await Promise.all(
        Array.from({ length }, (_, partition) => readAll(cluster, { topic, partition })),
      );
      return records.flat().map(({ value }) => value);
    },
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
