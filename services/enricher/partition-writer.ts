import { readLast } from '../../lib/stream/kafka/read-log.ts';
import type { Outgoing, Position } from '../../lib/stream/kafka/records.ts';
import { TransactionalWriter } from '../../lib/stream/kafka/transactional-writer.ts';
import { decodeOwn, type Pipeline } from '../../lib/stream/topics/pipeline.ts';
import type { Enriched } from './enriched.ts';

const STREAMS = ['trips', 'readings'] as const;
const TABLES = ['stations', 'routes'] as const;
/** In a transactional id, in place of a partition's number. */
const ALL = 'all';

type Offsets = Readonly<Record<string, number>>;

const rolesOf = (partition: number) => (partition === 0 ? [...STREAMS, ...TABLES] : STREAMS);

/** The one writer of its partitions' examples and rejects. They commit together with its place in the input. */
export class PartitionWriter {
  readonly #pipeline: Pipeline;
  readonly #writer: TransactionalWriter;
  /** By partition. */
  #offsets: ReadonlyMap<number, Offsets>;

  private constructor(pipeline: Pipeline, writer: TransactionalWriter, offsets: ReadonlyMap<number, Offsets>) {
    this.#pipeline = pipeline;
    this.#writer = writer;
    this.#offsets = offsets;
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
        const offsets = await readOffsets(pipeline, hasAll ? partitions : [partitions[i]]);
        return new PartitionWriter(pipeline, writer, offsets);
      }),
    );
  }

  get committed(): Position[] {
    const { topics } = this.#pipeline;
    return [...this.#offsets].flatMap(([partition, offsets]) =>
      rolesOf(partition).map((role) => ({ topic: topics[role], partition, offset: offsets[role] ?? 0 })),
    );
  }

  /** Takes its own share of `all`. */
  async commit(all: readonly Enriched[]): Promise<void> {
    const { topics } = this.#pipeline;
    const reached = new Map(this.#offsets);
    const outgoing: Outgoing[] = [];
    for (const [partition, before] of this.#offsets) {
      const results = all.filter(({ fetched }) => fetched.partition === partition);
      if (results.length === 0) continue;
      const offsets = { ...before };
      for (const { fetched } of results) {
        for (const role of rolesOf(partition)) if (topics[role] === fetched.topic) offsets[role] = fetched.nextOffset;
      }
      reached.set(partition, offsets);
      outgoing.push(...this.#outputs(partition, results, offsets));
    }
    await this.#writer.commit(outgoing);
    this.#offsets = reached;
  }

  #outputs(partition: number, results: readonly Enriched[], offsets: Offsets): Outgoing[] {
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
      { topic: topics.progress, partition, records: [{ key: 'offsets', value: codecs.progress.encode({ offsets }) }] },
    ];
  }
}

async function readOffsets({ cluster, topics, codecs }: Pipeline, partitions: readonly number[]) {
  const lasts = await Promise.all(
    partitions.map((partition) => readLast(cluster, { topic: topics.progress, partition })),
  );
  return new Map<number, Offsets>(
    lasts.map((last, i) => [partitions[i], last ? decodeOwn(codecs.progress, topics.progress, last).offsets : {}]),
  );
}
