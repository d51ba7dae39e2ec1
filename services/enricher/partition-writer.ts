import { type Outgoing, type Position, partitionKey, positionAfter } from '../../lib/stream/kafka/records.ts';
import { TransactionalWriter } from '../../lib/stream/kafka/transactional-writer.ts';
import { placesRecord, readPlaces, shareOf } from '../../lib/stream/topics/enricher-places.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import type { Enriched } from './enriched.ts';

/** In a transactional id, in place of a partition's number. */
const ALL = 'all';

/** By partition of the pipeline: its places in the input. */
type Places = ReadonlyMap<number, readonly Position[]>;

/** The one writer of its partitions' examples and rejects. They commit together with its place in the input. */
export class PartitionWriter {
  readonly #pipeline: Pipeline;
  readonly #writer: TransactionalWriter;
  #places: Places;

  private constructor(pipeline: Pipeline, writer: TransactionalWriter, places: Places) {
    this.#pipeline = pipeline;
    this.#writer = writer;
    this.#places = places;
  }

  /**
   * A writer for each partition, or one for all where this process has them all: a transaction costs a broker much the
   * same however many partitions it spans. Each kind takes its own ids first and then fences the other kind, so of two
   * that race, at most one is left. Only then is the last owner's last commit certain to be the last.
   */
  static async takeOver(pipeline: Pipeline, partitions: readonly number[]): Promise<PartitionWriter[]> {
    const { cluster, name } = pipeline;
    const idOf = (share: number | string): string => `${name}.enricher.${share}`;
    const hasAll = partitions.length === pipeline.partitions;
    const [own, others] = hasAll ? [[ALL], partitions] : [partitions, [ALL]];
    const writers = await Promise.all(own.map((share) => TransactionalWriter.takeOver(cluster, idOf(share))));
    await Promise.all(others.map((share) => TransactionalWriter.fence(cluster, idOf(share))));
    return Promise.all(
      writers.map(async (writer, i) => {
        const shares = hasAll ? partitions : [partitions[i]];
        const places = await Promise.all(
          shares.map(async (share) => [share, await readPlaces(pipeline, share)] as const),
        );
        return new PartitionWriter(pipeline, writer, new Map(places));
      }),
    );
  }

  get committed(): Position[] {
    return [...this.#places.values()].flat();
  }

  /** Takes its own share of `all`. */
  async commit(all: readonly Enriched[]): Promise<void> {
    const reached = new Map(this.#places);
    const outgoing: Outgoing[] = [];
    for (const [partition, before] of this.#places) {
      const results = all.filter(({ fetched }) => shareOf(this.#pipeline, fetched) === partition);
      if (results.length === 0) continue;
      const moved = [...before, ...results.map(({ fetched }) => positionAfter(fetched))];
      const places = [...new Map(moved.map((place) => [partitionKey(place), place])).values()];
      reached.set(partition, places);
      outgoing.push(...this.#outputs(partition, results, places));
    }
    await this.#writer.commit(outgoing);
    this.#places = reached;
  }

  #outputs(partition: number, results: readonly Enriched[], places: readonly Position[]): Outgoing[] {
    const { topics, codecs } = this.#pipeline;
    const examples = results.flatMap((result) => result.examples.take());
    const rejects = results.flatMap((result) => result.rejects);
    return [
      { topic: topics.examples, partition, records: examples.map((value) => ({ key: null, value })) },
      {
        topic: topics.rejects,
        partition,
        records: rejects.map((reject) => ({ key: reject.id, value: codecs.rejects.encode(reject) })),
      },
      { topic: topics.progress, partition, records: [placesRecord(this.#pipeline, places)] },
    ];
  }
}
