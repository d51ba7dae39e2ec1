import type { Cluster } from './cluster.ts';
import { encodeBatch, PackedRecords, type Run } from './protocol/encode-batch.ts';
import type { ProducerIdentity } from './protocol/kafkajs-types.ts';
import { type EncodedBatch, produceTo } from './protocol/produce.ts';
import { type Outgoing, partitionKey } from './records.ts';

/** The offset of the first record written to each partition, by `partitionKey`. */
export type Written = ReadonlyMap<string, number>;

const runsOf = ({ records }: Outgoing): Run[] =>
  (records instanceof PackedRecords ? records : PackedRecords.of(records)).runs;

/** Numbers its batches, so that the broker drops one that a retry sends twice. After a failure, make a new one. */
export class Producer {
  readonly #cluster: Cluster;
  readonly #identity: ProducerIdentity;
  readonly #sequences = new Map<string, number>();

  constructor(cluster: Cluster, identity: ProducerIdentity) {
    this.#cluster = cluster;
    this.#identity = identity;
  }

  /** Each partition may be named once. Await one call before the next. */
  async append(outgoing: readonly Outgoing[]): Promise<Written> {
    const written = new Map<string, number>();
    const queues = outgoing.map((to) => ({ to, runs: runsOf(to) }));
    for (let round = 0; ; round++) {
      const batches = queues.flatMap(({ to, runs }) => (round < runs.length ? this.#encode(to, runs[round]) : []));
      if (batches.length === 0) return written;
      const replies = await this.#cluster.sendToLeaders(batches, (broker, led) =>
        produceTo(broker, this.#identity.transactionalId, led),
      );
      if (round === 0) for (const [key, offset] of replies.flatMap((reply) => [...reply])) written.set(key, offset);
    }
  }

  #encode({ topic, partition }: Outgoing, run: Run): EncodedBatch {
    const key = partitionKey({ topic, partition });
    const sequence = this.#sequences.get(key) ?? 0;
    this.#sequences.set(key, (sequence + run.count) % 2 ** 31);
    return { topic, partition, bytes: encodeBatch(run, this.#identity, sequence) };
  }
}
