// kafkajs supplies connections, TLS, SASL and requests, through its internals, so its version is pinned. Its consumer and
// producer are not used. The consumer delivers aborted records when two transactions overlap, cannot be assigned
// partitions, resets an offset out of range silently, heartbeats only between batches, reads gzip alone, and knows
// neither leader epochs nor topic ids. They take 15 µs to write a record and 4.7 µs to read one, and ours 0.6 and 0.5.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { BrokerLine } from './broker-line.ts';
import { explain, faultType, isPassing, needing } from './faults.ts';
import {
  type Address,
  DEFAULT_REQUEST_TIMEOUT_MS,
  DEFAULT_TRANSACTION_TIMEOUT_MS,
  type KafkaOptions,
  parseAddress,
} from './kafka-options.ts';
import { errorOfCode } from './protocol/kafkajs.ts';
import type { BrokerRequests, Node } from './protocol/kafkajs-types.ts';
import { readMetadata, type TopicInfo } from './protocol/metadata.ts';
import type { TopicPartition } from './records.ts';

export type Request<Reply> = (broker: BrokerRequests) => Promise<Reply>;

/** Long enough for a cluster to notice a dead broker and elect new leaders. */
const PATIENCE_MS = 30_000;
const FIRST_CONTACT_MS = 3000;
const LEADER_NOT_AVAILABLE = 5;
/** Admins add partitions and move leaders. What is known of a topic is asked again once it is this old. */
const METADATA_AGE_MS = 10_000;
const COORDINATOR_TYPES = { group: 0, transaction: 1 };

type CoordinatorKind = keyof typeof COORDINATOR_TYPES;

const needingRightsOn = (kind: CoordinatorKind, id: string) =>
  needing(kind === 'group' ? { group: ['Read', id] } : { transactional_id: ['Write', id] });

/** What is known of the cluster. Forks share it, and any failure empties it but for the brokers. */
interface Directory {
  brokers: readonly Node[];
  readonly topics: Map<string, TopicInfo & { readonly askedAt: number }>;
  readonly coordinators: Map<string, Node>;
}

/** A set of connections to a cluster: finds the broker for a request, and repeats requests that may yet succeed. */
export class Cluster {
  /** Told of each wait that a broker's quota puts on this cluster or on a fork of it. */
  onThrottled: (ms: number) => void = () => {};
  readonly #options: KafkaOptions;
  readonly #directory: Directory;
  readonly #lines = new Map<string, BrokerLine>();
  readonly #closing = new AbortController();
  #turn = 0;

  private constructor(options: KafkaOptions, directory: Directory) {
    this.#options = options;
    this.#directory = directory;
    setMaxListeners(0, this.signal);
  }

  /** Fails within seconds, in one line, when Kafka does not answer. */
  static async connect(options: KafkaOptions, signal?: AbortSignal): Promise<Cluster> {
    if (options.brokers.length === 0 || !options.brokers.every(parseAddress)) {
      throw new TripcastError('usage', 'Each Kafka broker must be given as HOST:PORT.');
    }
    const cluster = new Cluster(options, { brokers: [], topics: new Map(), coordinators: new Map() });
    const detach = cluster.#closeOn(signal);
    try {
      await cluster.retry(() => cluster.metadata([]), FIRST_CONTACT_MS);
      return cluster;
    } catch (error) {
      cluster.close();
      throw error;
    } finally {
      detach();
    }
  }

  /** Aborted once this is closed. Whatever was waiting then fails with an AbortError. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  get requestTimeoutMs(): number {
    return this.#options.requestTimeoutMs ?? DEFAULT_REQUEST_TIMEOUT_MS;
  }

  get transactionTimeoutMs(): number {
    return this.#options.transactionTimeoutMs ?? DEFAULT_TRANSACTION_TIMEOUT_MS;
  }

  /**
   * Connections of its own, closed with this cluster or by `signal`. A broker answers a connection's requests one at
   * a time, so whatever may wait (a fetch, a join, a replicated write) needs a fork.
   */
  fork(signal?: AbortSignal): Cluster {
    const fork = new Cluster(this.#options, this.#directory);
    fork.onThrottled = (ms) => this.onThrottled(ms);
    fork.#closeOn(this.signal);
    fork.#closeOn(signal);
    return fork;
  }

  close(): void {
    this.#closing.abort();
    for (const line of this.#lines.values()) line.close();
  }

  /** Every request is made inside this. The first pauses are short: a new transaction often waits on the last. */
  async retry<Reply>(attempt: () => Promise<Reply>, patienceMs = PATIENCE_MS): Promise<Reply> {
    const deadline = performance.now() + patienceMs;
    for (let pauseMs = 1; ; pauseMs = Math.min(250, pauseMs * 1.5)) {
      try {
        return await attempt();
      } catch (error) {
        this.signal.throwIfAborted();
        if (!isPassing(error) || performance.now() > deadline) throw explain(error, this.#options);
        if (faultType(error) !== 'CONCURRENT_TRANSACTIONS') this.forget();
        await sleep(pauseMs, undefined, { signal: this.signal });
      }
    }
  }

  forget(): void {
    this.#directory.topics.clear();
    this.#directory.coordinators.clear();
  }

  /** Waits until no broker holds these connections under a quota. */
  async unthrottled(): Promise<void> {
    const until = Math.max(0, ...[...this.#lines.values()].map((line) => line.throttledUntil));
    if (until > performance.now()) await sleep(until - performance.now(), undefined, { signal: this.signal });
  }

  async send<Reply>(to: Address, request: Request<Reply>, timeoutMs = this.requestTimeoutMs): Promise<Reply> {
    this.signal.throwIfAborted();
    const name = `${to.host}:${to.port}`;
    let line = this.#lines.get(name);
    if (!line || line.closed) {
      line = new BrokerLine({ host: to.host, port: to.port }, this.#options, (ms) => this.onThrottled(ms));
      this.#lines.set(name, line);
    }
    return line.send(request, timeoutMs);
  }

  /** Asks the broker that answered last, and then each of the others. Under ZooKeeper only one creates topics. */
  async sendToAny<Reply>(request: Request<Reply>): Promise<Reply> {
    const seeds = this.#options.brokers.flatMap((text) => parseAddress(text) ?? []);
    const unseeded = (node: Node): boolean => !seeds.some(({ host, port }) => host === node.host && port === node.port);
    const addresses = [...seeds, ...this.#directory.brokers.filter(unseeded)];
    for (let left = addresses.length; ; left--) {
      const turn = this.#turn;
      try {
        return await this.send(addresses[turn % addresses.length], request);
      } catch (error) {
        const type = faultType(error);
        if (type !== 'CONNECTION' && type !== 'NOT_CONTROLLER') throw error;
        this.#turn = turn + 1;
        if (left === 1) throw error;
      }
    }
  }

  /** Asked afresh: the brokers that are up, and these topics, or with null all that the user may see. */
  async metadata(names: readonly string[] | null, { withRights = false } = {}): ReturnType<typeof readMetadata> {
    const reply = await this.sendToAny((broker) => readMetadata(broker, names, withRights));
    this.#directory.brokers = reply.brokers;
    return reply;
  }

  async topic(name: string, maxAgeMs = METADATA_AGE_MS): Promise<TopicInfo> {
    const known = this.#directory.topics.get(name);
    const askedAt = performance.now();
    if (known && askedAt - known.askedAt < maxAgeMs) return known;
    const [topic] = (await this.metadata([name])).topics;
    if (topic.errorCode !== 0) throw errorOfCode(topic.errorCode, { topic: ['Describe', name] });
    this.#directory.topics.set(name, { ...topic, askedAt });
    return topic;
  }

  async byLeader<Item extends TopicPartition>(items: readonly Item[]): Promise<{ leader: Node; items: Item[] }[]> {
    const groups = new Map<number, { leader: Node; items: Item[] }>();
    for (const item of items) {
      const id = (await this.topic(item.topic)).partitions[item.partition]?.leader;
      const leader = this.#directory.brokers.find(({ nodeId }) => nodeId === id);
      if (!leader) throw errorOfCode(LEADER_NOT_AVAILABLE);
      const group = groups.get(id) ?? { leader, items: [] };
      groups.set(id, group).get(id)?.items.push(item);
    }
    return [...groups.values()];
  }

  /** One request to each leader, side by side. All have ended before any is repeated. */
  sendToLeaders<Item extends TopicPartition, Reply>(
    items: readonly Item[],
    request: (broker: BrokerRequests, items: Item[]) => Promise<Reply>,
  ): Promise<Reply[]> {
    return this.retry(async () => {
      const groups = await this.byLeader(items);
      const replies = groups.map((group) => this.send(group.leader, (broker) => request(broker, group.items)));
      await Promise.allSettled(replies);
      return Promise.all(replies);
    });
  }

  sendToCoordinator<Reply>(
    kind: CoordinatorKind,
    id: string,
    request: Request<Reply>,
    { timeoutMs, patienceMs }: { timeoutMs?: number | undefined; patienceMs?: number } = {},
  ): Promise<Reply> {
    return this.retry(() => this.tryCoordinator(kind, id, request, timeoutMs), patienceMs);
  }

  /** One attempt, for a request that is not always safe to repeat. Call it inside `retry`. */
  async tryCoordinator<Reply>(
    kind: CoordinatorKind,
    id: string,
    request: Request<Reply>,
    timeoutMs?: number,
  ): Promise<Reply> {
    return this.send(await this.coordinator(kind, id), request, timeoutMs).catch(needingRightsOn(kind, id));
  }

  async coordinator(kind: CoordinatorKind, id: string): Promise<Node> {
    const key = `${kind} ${id}`;
    const known = this.#directory.coordinators.get(key);
    if (known) return known;
    const request = { groupId: id, coordinatorType: COORDINATOR_TYPES[kind] };
    const { coordinator } = await this.sendToAny((broker) => broker.findGroupCoordinator(request)).catch(
      needingRightsOn(kind, id),
    );
    this.#directory.coordinators.set(key, coordinator);
    return coordinator;
  }

  #closeOn(signal: AbortSignal | undefined): () => void {
    const close = (): void => this.close();
    const detach = (): void => signal?.removeEventListener('abort', close);
    signal?.addEventListener('abort', close);
    this.signal.addEventListener('abort', detach);
    if (signal?.aborted) close();
    return detach;
  }
}
