import type { Cluster } from './cluster.ts';
import { Producer, type Written } from './producer.ts';
import type { Outgoing } from './records.ts';
import { isDenial, MissingRight } from './rights.ts';

/** Writes outside transactions, in the order of the calls, and without doubling a record when it retries. */
export class Publisher {
  readonly #cluster: Cluster;
  #producer: Producer | null = null;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(cluster: Cluster) {
    this.#cluster = cluster.fork();
  }

  /** Resolves once every in-sync replica has the records. Those still to be made keep their place in the order. */
  publish(outgoing: readonly Outgoing[] | (() => Promise<readonly Outgoing[]>)): Promise<Written> {
    const written = this.#queue.then(async () => {
      const records = typeof outgoing === 'function' ? await outgoing() : outgoing;
      this.#producer ??= await this.#newProducer(records);
      return this.#producer.append(records);
    });
    this.#queue = written.catch(() => {
      this.#producer = null;
    });
    return written;
  }

  async #newProducer(first: readonly Outgoing[]): Promise<Producer> {
    const request = { transactionalId: null, transactionTimeout: 0 };
    const { producerId, producerEpoch } = await this.#cluster
      .retry(() => this.#cluster.sendToAny((broker) => broker.initProducerId(request)))
      .catch((error) => {
        // Kafka gives a producer's id to whoever may write to some topic, and otherwise speaks only of the cluster.
        throw isDenial(error)
          ? new MissingRight('Write', 'topic', [...new Set(first.map(({ topic }) => topic))])
          : error;
      });
    return new Producer(this.#cluster, { transactionalId: null, producerId, producerEpoch });
  }
}
