import type { Reject } from '../../../schemas/results.ts';
import { type Fetched, type Outgoing, type Position, partitionKey, positionAfter } from '../kafka/records.ts';
import { TransactionalWriter } from '../kafka/transactional-writer.ts';
import type { Pipeline } from './pipeline.ts';
import { placesOutput, readPlaces, type SharingService, shareOf } from './share-places.ts';

/** In a transactional id, in place of a partition's number. */
const ALL = 'all';

/** By partition of the pipeline: its places in the input. */
type Places = ReadonlyMap<number, readonly Position[]>;

/** What came of one partition's fetch. */
export interface Translated {
  readonly fetched: Fetched;
  readonly rejects: readonly Reject[];
}

/** A service's one writer for its shares. Their results and rejects commit together with its place in the input. */
export class PartitionWriter {
  readonly #pipeline: Pipeline;
  readonly #service: SharingService;
  readonly #writer: TransactionalWriter;
  #places: Places;

  private constructor(pipeline: Pipeline, service: SharingService, writer: TransactionalWriter, places: Places) {
    this.#pipeline = pipeline;
    this.#service = service;
    this.#writer = writer;
    this.#places = places;
  }

  /**
   * A writer for each partition, or one for all where this process has them all: a transaction costs a broker much the
   * same however many partitions it spans. Each kind takes its own ids first and then fences the other kind, so of two
   * that race, at most one is left. Only then is the last owner's last commit certain to be the last.
   */
  static async takeOver(
    pipeline: Pipeline,
    service: SharingService,
    partitions: readonly number[],
  ): Promise<PartitionWriter[]> {
    const { cluster, name } = pipeline;
    const idOf = (share: number | string): string => `${name}.${service}.${share}`;
    const hasAll = partitions.length === pipeline.partitions;
    const [own, others] = hasAll ? [[ALL], partitions] : [partitions, [ALL]];
    const writers = await Promise.all(own.map((share) => TransactionalWriter.takeOver(cluster, idOf(share))));
    await Promise.all(others.map((share) => TransactionalWriter.fence(cluster, idOf(share))));
    return Promise.all(
      writers.map(async (writer, i) => {
        const shares = hasAll ? partitions : [partitions[i]];
        const places = await Promise.all(
          shares.map(async (share) => [share, await readPlaces(pipeline, service, share)] as const),
        );
        return new PartitionWriter(pipeline, service, writer, new Map(places));
      }),
    );
  }

  get committed(): Position[] {
    return [...this.#places.values()].flat();
  }

  /** Takes its own shares of `all`. `outputsOf` gives their records, apart from the rejects. */
  async commit<Result extends Translated>(
    all: readonly Result[],
    outputsOf: (results: readonly Result[]) => Outgoing[],
  ): Promise<void> {
    const pipeline = this.#pipeline;
    const { topics, codecs } = pipeline;
    const reached = new Map(this.#places);
    const outgoing = outputsOf(all.filter(({ fetched }) => reached.has(shareOf(pipeline, fetched))));
    for (const [share, before] of this.#places) {
      const results = all.filter(({ fetched }) => shareOf(pipeline, fetched) === share);
      if (results.length === 0) continue;
      const moved = [...before, ...results.map(({ fetched }) => positionAfter(fetched))];
      const places = [...new Map(moved.map((place) => [partitionKey(place), place])).values()];
      reached.set(share, places);
      const rejects = results.flatMap((result) => result.rejects);
      const records = rejects.map((reject) => ({ key: reject.id, value: codecs.rejects.encode(reject) }));
      outgoing.push({ topic: topics.rejects, partition: share, records });
      outgoing.push(placesOutput(pipeline, this.#service, share, places));
    }
    await this.#writer.commit(outgoing);
    this.#places = reached;
  }
}
