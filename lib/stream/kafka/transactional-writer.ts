import type { Cluster, Request } from './cluster.ts';
import { Producer, type Written } from './producer.ts';
import type { ProducerIdentity } from './protocol/kafkajs-types.ts';
import { byTopic, type Outgoing } from './records.ts';

/** The one writer that holds a transactional id. */
export class TransactionalWriter {
  readonly #cluster: Cluster;
  readonly #identity: ProducerIdentity & { readonly transactionalId: string };
  readonly #producer: Producer;
  #failure: unknown = null;

  private constructor(cluster: Cluster, identity: ProducerIdentity & { readonly transactionalId: string }) {
    this.#cluster = cluster;
    this.#identity = identity;
    this.#producer = new Producer(cluster, identity);
  }

  /** When this returns, the last holder can write nothing more, and its last transaction is settled either way. */
  static async takeOver(shared: Cluster, transactionalId: string): Promise<TransactionalWriter> {
    const cluster = shared.fork();
    const { producerId, producerEpoch } = await cluster.sendToCoordinator('transaction', transactionalId, (broker) =>
      broker.initProducerId({ transactionalId, transactionTimeout: cluster.transactionTimeoutMs }),
    );
    return new TransactionalWriter(cluster, { transactionalId, producerId, producerEpoch });
  }

  /** As `takeOver`, for an id that the caller will not write with. */
  static async fence(shared: Cluster, transactionalId: string): Promise<void> {
    (await TransactionalWriter.takeOver(shared, transactionalId)).#cluster.close();
  }

  get producerId(): string {
    return this.#identity.producerId;
  }

  /**
   * Writes all the records or none, in three round trips. After a failure nobody knows which, so the writer closes
   * itself: take over again, and read what was committed.
   */
  async commit(outgoing: readonly Outgoing[]): Promise<Written> {
    this.throwIfFailed();
    const filled = outgoing.filter(({ records }) => records.length > 0);
    if (filled.length === 0) return new Map();
    const topics = byTopic(filled).map(({ topic, partitions }) => ({
      topic,
      partitions: partitions.map(({ partition }) => partition),
    }));
    try {
      await this.#coordinate((broker) => broker.addPartitionsToTxn({ ...this.#identity, topics }));
      const written = await this.#producer.append(filled);
      await this.#coordinate((broker) => broker.endTxn({ ...this.#identity, transactionResult: true }));
      return written;
    } catch (error) {
      this.#failure = error;
      this.#cluster.close();
      throw error;
    }
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure;
  }

  #coordinate(request: Request<unknown>): Promise<unknown> {
    return this.#cluster.sendToCoordinator('transaction', this.#identity.transactionalId, request);
  }
}
