import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Cluster } from './cluster.ts';
import { offsetsOf } from './offsets.ts';
import { decodeBatches, nextBatchBytes } from './protocol/decode-batches.ts';
import { fetchFrom, type PartitionFetch, type PartitionReply } from './protocol/fetch.ts';
import { errorOfCode } from './protocol/kafkajs.ts';
import type { Node } from './protocol/kafkajs-types.ts';
import { type Fetched, type Position, partitionKey, positionAfter, type TopicPartition } from './records.ts';

const OFFSET_OUT_OF_RANGE = 1;
const OFFSET_NOT_AVAILABLE = 78;
const IDLE_WAIT_MS = 1000;
/** A fetch that leaves out paused partitions must not hold up their turn for long. */
const PAUSED_WAIT_MS = 25;
/** Past a batch: room for its transaction's marker, and for the size of the next. */
const LOOK_AHEAD_BYTES = 1024;

interface Asked extends PartitionFetch {
  /** The reader's position then. The fetch begins elsewhere if the topic is a new one. */
  readonly from: Position;
  readonly remade: boolean;
}

/** A broker's answer, and what it was asked. */
interface Arrival {
  readonly asked: readonly Asked[];
  readonly replies: readonly PartitionReply[];
}

/** Reads committed records from chosen partitions. It is one fetch ahead at most, so memory does not grow with lag. */
export class LogReader {
  readonly #cluster: Cluster;
  readonly #partitionBytes: number;
  readonly #positions = new Map<string, Position>();
  /** By partition: its next batch's likely size. Asked for less, a broker sends nothing, except for the first partition. */
  readonly #batchBytes = new Map<string, number>();
  readonly #backlogBytes = new Map<string, number>();
  readonly #busyBrokers = new Set<number>();
  readonly #arrivals: (Arrival | { readonly error: unknown })[] = [];
  #isBehind = false;
  #interrupted = false;
  #wake = (): void => {};

  constructor(cluster: Cluster, from: readonly Position[], partitionBytes = 1024 * 1024) {
    this.#cluster = cluster.fork();
    this.#cluster.signal.addEventListener('abort', () => this.interrupt());
    this.#partitionBytes = partitionBytes;
    for (const position of from) this.#positions.set(partitionKey(position), position);
  }

  /** Just past what `poll` has returned. */
  get positions(): Position[] {
    return [...this.#positions.values()];
  }

  /** About how much lies past that, judged by the size of the records last read. */
  get backlogBytes(): number {
    return [...this.#backlogBytes.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  /** Returns as soon as one broker has answered, and with nothing after a second of silence. */
  poll(wanted: (partition: TopicPartition) => boolean = () => true): Promise<Fetched[]> {
    return this.#cluster.retry(async () => {
      this.#cluster.signal.throwIfAborted();
      await this.#ask(wanted);
      if (this.#arrivals.length === 0 && !this.#interrupted) await new Promise<void>((wake) => (this.#wake = wake));
      this.#cluster.signal.throwIfAborted();
      this.#interrupted = false;
      const fetched: Fetched[] = [];
      this.#isBehind = false;
      for (const arrival of this.#arrivals.splice(0)) {
        if ('error' in arrival) throw arrival.error;
        for (const reply of arrival.replies) fetched.push(...(await this.#unpack(reply, arrival.asked)));
      }
      // Positions move last of all, so that whatever a failure has dropped is fetched again.
      const fresh = [...new Map(fetched.map((piece) => [partitionKey(piece), piece])).values()];
      for (const piece of fresh) this.#positions.set(partitionKey(piece), positionAfter(piece));
      return fresh;
    });
  }

  /** Where the last poll met a backlog, has the brokers send more while the caller works. */
  async readAhead(wanted: (partition: TopicPartition) => boolean = () => true): Promise<void> {
    // The next poll meets the same failure, and handles it.
    if (this.#isBehind) await this.#ask(wanted).catch(() => {});
  }

  /** Moves on to a later offset. An earlier one changes nothing. */
  skipTo(to: Position): void {
    const from = this.#positions.get(partitionKey(to));
    if (from && from.offset < to.offset) this.#positions.set(partitionKey(to), { ...from, offset: to.offset });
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
    const fetches: Asked[] = [];
    for (const position of positions) fetches.push(await this.#fetchAt(position));
    const groups = await this.#cluster.byLeader(fetches);
    if (this.#arrivals.length > 0) return;
    for (const { leader, items } of groups) {
      if (!this.#busyBrokers.has(leader.nodeId)) void this.#fetch(leader, items, waitMs);
    }
  }

  /** The position moves to a new topic only once a broker has served that, so stale metadata does no harm. */
  async #fetchAt(from: Position): Promise<Asked> {
    const { topic, partition } = from;
    const { id: topicId, partitions } = await this.#cluster.topic(topic);
    const remade = Boolean(topicId && from.topicId && topicId !== from.topicId);
    const maxBytes = Math.max(this.#partitionBytes, (this.#batchBytes.get(partitionKey(from)) ?? 0) + LOOK_AHEAD_BYTES);
    const leaderEpoch = partitions[partition]?.leaderEpoch ?? -1;
    return { topic, partition, offset: remade ? 0 : from.offset, topicId, leaderEpoch, maxBytes, from, remade };
  }

  async #fetch(leader: Node, asked: Asked[], waitMs: number): Promise<void> {
    this.#busyBrokers.add(leader.nodeId);
    // A full reply leaves out the last partitions, so each comes first in its turn.
    const rotated = [...asked.splice(Math.floor(Math.random() * asked.length)), ...asked];
    try {
      const replies = await this.#cluster.send(leader, (broker) => fetchFrom(broker, rotated, waitMs));
      this.#arrivals.push({ asked: rotated, replies });
    } catch (error) {
      this.#arrivals.push({ error });
    }
    this.#busyBrokers.delete(leader.nodeId);
    this.#wake();
  }

  async #unpack(reply: PartitionReply, all: readonly Asked[]): Promise<Fetched[]> {
    const { topic, partition, errorCode } = reply;
    const asked = all.find(({ from }) => from === this.#positions.get(partitionKey(reply)));
    // While leaders move, two brokers may be asked for one partition; the later answer is then out of date.
    if (!asked) return [];
    const { offset, topicId, remade, from } = asked;
    const nothing = { topic, partition, records: [], nextOffset: offset, lost: 0, topicId, remade };
    if (errorCode === OFFSET_OUT_OF_RANGE) return [{ ...nothing, ...(await this.#backInRange(asked)) }];
    if (errorCode !== 0) throw errorOfCode(errorCode, { topic: ['Read', topic] });
    if (reply.batches.length > 0) this.#batchBytes.set(partitionKey(reply), nextBatchBytes(reply.batches));
    this.#isBehind ||= reply.batches.length >= this.#partitionBytes / 2;
    const { records, nextOffset } = decodeBatches(reply.batches, offset, reply.aborted);
    const bytesEach = reply.batches.length / Math.max(1, nextOffset - offset);
    this.#backlogBytes.set(partitionKey(reply), Math.max(0, reply.stableOffset - nextOffset) * bytesEach);
    const foundId = from.topicId === null && topicId !== null && offset > 0;
    return nextOffset > offset || remade || foundId ? [{ ...nothing, records, nextOffset }] : [];
  }

  async #backInRange(asked: Asked): Promise<Partial<Fetched>> {
    const { topic, offset, from } = asked;
    const [first] = await offsetsOf(this.#cluster, [asked], 'first');
    if (first.offset > offset) return { nextOffset: first.offset, lost: first.offset - offset };
    const [end] = await offsetsOf(this.#cluster, [asked], 'end');
    if (end.offset >= offset) throw errorOfCode(OFFSET_NOT_AVAILABLE);
    // Where no id says otherwise, a log that has shrunk is a new one.
    if (!from.topicId) return { nextOffset: 0, remade: true };
    const cause = 'The brokers have lost records, as they can in an unclean leader election.';
    const fix = 'Start another pipeline with --name, or delete the topic and make it again.';
    throw new TripcastError('state', `${topic} ends before offset ${offset}, which was read earlier. ${cause} ${fix}`);
  }
}
