import type { Cluster } from './cluster.ts';
import { KafkaFault } from './faults.ts';
import { offsetsOf } from './offsets.ts';
import { decodeBatches, nextBatchBytes } from './protocol/decode-batches.ts';
import { fetchFrom, type PartitionReply } from './protocol/fetch.ts';
import { errorOfCode } from './protocol/kafkajs.ts';
import type { Node } from './protocol/kafkajs-types.ts';
import { type Fetched, type Position, partitionKey, type TopicPartition } from './records.ts';

const OFFSET_OUT_OF_RANGE = 1;
const IDLE_WAIT_MS = 1000;
/** A fetch that leaves out paused partitions must not hold up their turn for long. */
const PAUSED_WAIT_MS = 25;
/** Past a batch: room for its transaction's marker, and for the size of the next. */
const LOOK_AHEAD_BYTES = 1024;

/** A broker's answer, and what it was asked. */
interface Arrival {
  readonly asked: readonly Position[];
  readonly replies: readonly PartitionReply[];
}

/** Reads committed records from chosen partitions. It is one fetch ahead at most, so memory does not grow with lag. */
export class LogReader {
  readonly #cluster: Cluster;
  readonly #partitionBytes: number;
  readonly #positions = new Map<string, Position>();
  /** By partition: its next batch's likely size. Asked for less, a broker sends nothing, except for the first partition. */
  readonly #batchBytes = new Map<string, number>();
  readonly #busyBrokers = new Set<number>();
  readonly #arrivals: (Arrival | { readonly error: unknown })[] = [];
  #isBehind = false;
  #interrupted = false;
  #wake = (): void => {};

  constructor(cluster: Cluster, from: readonly Position[], partitionBytes = 1024 * 1024) {
    this.#cluster = cluster.fork();
    this.#partitionBytes = partitionBytes;
    for (const position of from) this.#positions.set(partitionKey(position), position);
  }

  /** Just past what `poll` has returned. */
  get positions(): Position[] {
    return [...this.#positions.values()];
  }

  /** Returns as soon as one broker has answered, and with nothing after a second of silence. */
  poll(wanted: (partition: TopicPartition) => boolean = () => true): Promise<Fetched[]> {
    return this.#cluster.retry(async () => {
      await this.#ask(wanted);
      if (this.#arrivals.length === 0 && !this.#interrupted) await new Promise<void>((wake) => (this.#wake = wake));
      this.#interrupted = false;
      const fetched: Fetched[] = [];
      this.#isBehind = false;
      for (const arrival of this.#arrivals.splice(0)) {
        if ('error' in arrival) throw arrival.error;
        for (const reply of arrival.replies) fetched.push(...(await this.#unpack(reply, arrival.asked)));
      }
      // Positions move last of all, so that whatever a failure has dropped is fetched again.
      const fresh = [...new Map(fetched.map((piece) => [partitionKey(piece), piece])).values()];
      for (const { topic, partition, nextOffset: offset } of fresh) {
        this.#positions.set(partitionKey({ topic, partition }), { topic, partition, offset });
      }
      return fresh;
    });
  }

  /** Where the last poll met a backlog, has the brokers send more while the caller works. */
  async readAhead(wanted: (partition: TopicPartition) => boolean = () => true): Promise<void> {
    // The next poll meets the same failure, and handles it.
    if (this.#isBehind) await this.#ask(wanted).catch(() => {});
  }

  /** Makes the poll that is waiting, or else the next, return at once. */
  interrupt(): void {
    this.#interrupted = true;
    this.#wake();
  }

  close(): void {
    this.#cluster.close();
  }

  async #ask(wanted: (partition: TopicPartition) => boolean): Promise<void> {
    const positions = this.positions.filter(wanted);
    const waitMs = positions.length < this.#positions.size ? PAUSED_WAIT_MS : IDLE_WAIT_MS;
    const groups = await this.#cluster.byLeader(positions);
    if (this.#arrivals.length > 0) return;
    for (const { leader, items } of groups) {
      if (!this.#busyBrokers.has(leader.nodeId)) void this.#fetch(leader, items, waitMs);
    }
  }

  async #fetch(leader: Node, asked: Position[], waitMs: number): Promise<void> {
    this.#busyBrokers.add(leader.nodeId);
    // A full reply leaves out the last partitions, so each comes first in its turn.
    const rotated = [...asked.splice(Math.floor(Math.random() * asked.length)), ...asked];
    const bytesOf = (partition: TopicPartition): number =>
      Math.max(this.#partitionBytes, (this.#batchBytes.get(partitionKey(partition)) ?? 0) + LOOK_AHEAD_BYTES);
    const limits = { waitMs, bytesOf };
    try {
      const replies = await this.#cluster.send(leader, (broker) => fetchFrom(broker, rotated, limits));
      this.#arrivals.push({ asked: rotated, replies });
    } catch (error) {
      this.#arrivals.push({ error });
    }
    this.#busyBrokers.delete(leader.nodeId);
    this.#wake();
  }

  async #unpack(reply: PartitionReply, asked: readonly Position[]): Promise<Fetched[]> {
    const { topic, partition, errorCode } = reply;
    const from = this.#positions.get(partitionKey(reply));
    // While leaders move, two brokers may be asked for one partition; the later answer is then out of date.
    if (!from || !asked.includes(from)) return [];
    if (errorCode === OFFSET_OUT_OF_RANGE) return [await this.#skipDeleted(from)];
    if (errorCode !== 0) throw errorOfCode(errorCode);
    if (reply.batches.length > 0) this.#batchBytes.set(partitionKey(reply), nextBatchBytes(reply.batches));
    this.#isBehind ||= reply.batches.length >= this.#partitionBytes / 2;
    const { records, nextOffset } = decodeBatches(reply.batches, from.offset, reply.aborted);
    if (nextOffset === from.offset) return [];
    return [{ topic, partition, records, nextOffset, lost: 0 }];
  }

  async #skipDeleted({ topic, partition, offset }: Position): Promise<Fetched> {
    const [first] = await offsetsOf(this.#cluster, [{ topic, partition }], 'first');
    if (first.offset <= offset) {
      const problem = `${topic} ends before offset ${offset}, which was reached earlier: was it deleted and made anew?`;
      throw new KafkaFault('OFFSET_OUT_OF_RANGE', `${problem} Start again, with another --name or group if need be.`);
    }
    const lost = first.offset - offset;
    return { topic, partition, records: [], nextOffset: first.offset, lost };
  }
}
