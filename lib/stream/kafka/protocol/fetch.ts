import { byTopic, type TopicPartition } from '../records.ts';
import type { AbortedTransaction } from './decode-batches.ts';
import { errorOfCode } from './kafkajs.ts';
import type { BrokerRequests } from './kafkajs-types.ts';
import { exchange, type WireReader } from './wire.ts';

export interface PartitionFetch extends TopicPartition {
  readonly offset: number;
  /** With it, a broker refuses to serve another topic of the same name. */
  readonly topicId: string | null;
  /** With it, a broker that has become a follower says so. Without, it would go on serving, half a second late. */
  readonly leaderEpoch: number;
  readonly maxBytes: number;
}

export interface PartitionReply extends TopicPartition {
  readonly errorCode: number;
  /** Where the committed records end. */
  readonly stableOffset: number;
  readonly aborted: readonly AbortedTransaction[];
  readonly batches: Buffer;
}

const FETCH = 1;
const MAX_REPLY_BYTES = 8 * 1024 * 1024;
const NONE = -1;
const READ_COMMITTED = 1;

/** One read-committed fetch. The batches stay as bytes, and one partition's error does not hide the others. */
export function fetchFrom(
  broker: BrokerRequests,
  fetches: readonly PartitionFetch[],
  waitMs: number,
): Promise<PartitionReply[]> {
  const byId = broker.versions[FETCH].maxVersion >= 13 && fetches.every(({ topicId }) => topicId !== null);
  const names = new Map(fetches.map(({ topicId, topic }) => [topicId, topic]));
  return exchange(
    broker,
    { apiKey: FETCH, apiName: 'Fetch', apiVersion: byId ? 13 : 11, flexible: byId },
    (request) => {
      const { to } = request;
      to.writeInt32(NONE).writeInt32(waitMs).writeInt32(1).writeInt32(MAX_REPLY_BYTES); // replica, wait, least, most
      to.writeInt8(READ_COMMITTED).writeInt32(0).writeInt32(NONE); // isolation, and no session
      request.structures(byTopic(fetches), ({ topic, partitions }) => {
        if (byId) request.uuid(partitions[0].topicId);
        else request.string(topic);
        request.structures(partitions, ({ partition, leaderEpoch, offset, maxBytes }) => {
          to.writeInt32(partition).writeInt32(leaderEpoch).writeInt64(offset);
          if (byId) to.writeInt32(NONE); // epoch of the last record fetched
          to.writeInt64(NONE).writeInt32(maxBytes); // a follower's log start
        });
      });
      request.structures([], () => {}); // topics to leave out of the session
      request.string(''); // rack
    },
    (reply) => {
      const errorCode = reply.from.readInt16();
      if (errorCode !== 0) throw errorOfCode(errorCode);
      reply.from.readInt32(); // session
      const topics = reply.structures(() => {
        const topic = byId ? String(names.get(reply.uuid())) : reply.string();
        return reply.structures(() => readPartition(reply, topic));
      });
      return topics.flat();
    },
  );
}

function readPartition(reply: WireReader, topic: string): PartitionReply {
  const partition = reply.from.readInt32();
  const errorCode = reply.from.readInt16();
  reply.long(); // high watermark
  const stableOffset = reply.long();
  reply.long(); // log start
  const aborted = reply.structures(() => ({ producerId: reply.long(), firstOffset: reply.long() }));
  reply.from.readInt32(); // preferred replica
  return { topic, partition, errorCode, stableOffset, aborted, batches: reply.bytes() };
}
