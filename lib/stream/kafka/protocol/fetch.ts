import { byTopic, type Position, type TopicPartition } from '../records.ts';
import type { AbortedTransaction } from './decode-batches.ts';
import { errorOfCode, fetchRequest, ResponseDecoder } from './kafkajs.ts';
import type { BrokerRequests, Decoder } from './kafkajs-types.ts';

export interface PartitionReply extends TopicPartition {
  readonly errorCode: number;
  readonly aborted: readonly AbortedTransaction[];
  readonly batches: Buffer;
}

export interface FetchLimits {
  readonly waitMs: number;
  bytesOf(partition: TopicPartition): number;
}

const MAX_REPLY_BYTES = 8 * 1024 * 1024;

/** One read-committed fetch. The batches stay as bytes, and one partition's error does not hide the others. */
export function fetchFrom(
  broker: BrokerRequests,
  positions: readonly Position[],
  { waitMs, bytesOf }: FetchLimits,
): Promise<PartitionReply[]> {
  const topics = byTopic(
    positions.map((position) => ({ ...position, fetchOffset: position.offset, maxBytes: bytesOf(position) })),
  );
  return broker.connectionPool.send({
    request: fetchRequest({ replicaId: -1, maxWaitTime: waitMs, minBytes: 1, maxBytes: MAX_REPLY_BYTES, topics }),
    response: { decode: async (bytes) => readReply(new ResponseDecoder(bytes)), parse: async (reply) => reply },
  });
}

function readReply(reply: Decoder): PartitionReply[] {
  reply.readInt32(); // throttle time
  const errorCode = reply.readInt16();
  if (errorCode !== 0) throw errorOfCode(errorCode);
  reply.readInt32(); // session
  const topics = reply.readArray(() => {
    const topic = reply.readString();
    return reply.readArray(() => readPartition(reply, topic));
  });
  return topics.flat();
}

function readPartition(reply: Decoder, topic: string): PartitionReply {
  const long = (): number => Number(reply.readInt64());
  const partition = reply.readInt32();
  const errorCode = reply.readInt16();
  long(); // high watermark
  long(); // last stable offset
  long(); // log start
  const aborted = reply.readArray(() => ({ producerId: long(), firstOffset: long() }));
  reply.readInt32(); // preferred replica
  return { topic, partition, errorCode, aborted, batches: reply.readBytes() ?? Buffer.alloc(0) };
}
