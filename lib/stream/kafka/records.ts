import type { PackedRecords } from './protocol/encode-batch.ts';

export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

/** `offset` is that of the next record to read. */
export interface Position extends TopicPartition {
  readonly offset: number;
  /** Of the topic in which `offset` was reached. Null where that is not known; a reader then says which it finds. */
  readonly topicId?: string | null;
}

export interface OutgoingRecord {
  readonly key: string | null;
  /** Null is a tombstone. */
  readonly value: Uint8Array | null;
}

export interface Outgoing extends TopicPartition {
  readonly records: readonly OutgoingRecord[] | PackedRecords;
}

export interface LogRecord {
  readonly offset: number;
  /** When it was sent, in ms since 1970 by its producer's clock. */
  readonly timestamp: number;
  /** The broker's number for its producer, or -1 if that asked for none. */
  readonly producerId: number;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  /** The value of the last header of this name. */
  header?(name: string): Buffer | null;
  /** Set where a whole batch could not be unpacked: the cause. `value` then holds the batch's bytes. */
  readonly unreadable?: string;
}

/** Committed records of one partition. There may be none, where only transaction markers were passed. */
export interface Fetched extends TopicPartition {
  readonly records: readonly LogRecord[];
  readonly nextOffset: number;
  /** Offsets that were deleted before they were read, just ahead of these records. */
  readonly lost: number;
  readonly topicId: string | null;
  /** The topic was deleted and made again, and these are the new one's first records. */
  readonly remade: boolean;
}

/** Leaves room under a broker's default limit of 1 MiB a batch. */
export const MAX_VALUE_BYTES = 512 * 1024;

export function positionAfter({ topic, partition, nextOffset, topicId }: Fetched): Position {
  return { topic, partition, offset: nextOffset, topicId };
}

export function partitionKey({ topic, partition }: TopicPartition): string {
  return `${topic}/${partition}`;
}

/** The shape in which Kafka's requests name partitions. */
export function byTopic<Item extends TopicPartition>(items: readonly Item[]): { topic: string; partitions: Item[] }[] {
  const topics = [...new Set(items.map(({ topic }) => topic))];
  return topics.map((topic) => ({ topic, partitions: items.filter((item) => item.topic === topic) }));
}
