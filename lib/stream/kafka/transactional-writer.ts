import { messageOf } from '../../base/errors/tripcast-error.ts';
import type { Cluster } from './cluster.ts';
import { faultType, KafkaFault } from './faults.ts';
import { Producer, type Written } from './producer.ts';
import { addPartitions } from './protocol/add-partitions.ts';
import type { TransactionalIdentity } from './protocol/kafkajs-types.ts';
import type { Outgoing } from './records.ts';

/**
 * The one writer that holds a transactional id. Every request but a commit may be sent again, as a late copy does no
 * harm: records are dropped by their sequence number or epoch, and a late begin or takeover at worst fences the writer.
 */
export class TransactionalWriter {
  readonly #cluster: Cluster;
  /** Records have connections of their own, so that a quota on them never holds up the end of a transaction. */
  readonly #records: Cluster;
  readonly #identity: TransactionalIdentity;
  readonly #producer: Producer;
  #failure: unknown = null;

  private constructor(cluster: Cluster, identity: TransactionalIdentity) {
    this.#cluster = cluster;
    this.#records = cluster.fork();
    this.#identity = identity;
    this.#producer = new Producer(this.#records, identity);
  }

  /** When this returns, the last holder can write nothing more, and its last transaction is settled either way. */
  static async takeOver(shared: Cluster, transactionalId: string): Promise<TransactionalWriter> {
    const cluster = shared.fork();
    const request = { transactionalId, transactionTimeout: cluster.transactionTimeoutMs };
    const { producerId, producerEpoch } = await cluster.sendToCoordinator('transaction', transactionalId, (broker) =>
      broker.initProducerId(request),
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
    try {
      await this.#records.unthrottled();
      await this.#cluster.sendToCoordinator('transaction', this.#identity.transactionalId, (broker) =>
        addPartitions(broker, this.#identity, filled),
      );
      const written = await this.#producer.append(filled);
      await this.#cluster.retry(() => this.#end());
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

  /**
   * Only a broker's own refusal is tried again. A request that got no answer may still be on its way, and would then
   * end a later transaction of this epoch halfway (KIP-890). Taking over again begins a new epoch, which shuts it out.
   */
  #end(): Promise<unknown> {
    const request = { ...this.#identity, transactionResult: true };
    return this.#cluster
      .tryCoordinator('transaction', request.transactionalId, (broker) => broker.endTxn(request))
      .catch((error) => {
        if (faultType(error) !== 'CONNECTION') throw error;
        throw new KafkaFault('COMMIT_IN_DOUBT', `Kafka did not say whether a commit succeeded (${messageOf(error)}).`);
      });
  }
}
