import { readLast } from '../../lib/kafka/read-log.ts';
import type { Position } from '../../lib/kafka/records.ts';
import { TransactionalWriter } from '../../lib/kafka/transactional-writer.ts';
import { decodeOwn, type Pipeline } from '../../lib/pipeline-log/pipeline.ts';
import { splitBatch } from '../../schemas/example-batch.ts';
import type { Enriched } from './fetch-enricher.ts';

const STREAMS = ['trips', 'readings'] as const;
const TABLES = ['stations', 'routes'] as const;

/** The one writer of a partition's examples and rejects. They commit together with its place in the input. */
export class PartitionWriter {
  readonly partition: number;
  readonly #pipeline: Pipeline;
  readonly #writer: TransactionalWriter;
  readonly #roles: readonly (typeof STREAMS | typeof TABLES)[number][];
  #offsets: Readonly<Record<string, number>> = {};

  private constructor(pipeline: Pipeline, partition: number, writer: TransactionalWriter) {
    this.partition = partition;
    this.#pipeline = pipeline;
    this.#writer = writer;
    this.#roles = partition === 0 ? [...STREAMS, ...TABLES] : STREAMS;
  }

  /** Fences the last owner first: only then is its last commit certain to be the last. */
  static async takeOver(pipeline: Pipeline, partition: number): Promise<PartitionWriter> {
    const { cluster, name, topics, codecs } = pipeline;
    const writer = await TransactionalWriter.takeOver(cluster, `${name}.enricher.${partition}`);
    const owner = new PartitionWriter(pipeline, partition, writer);
    const last = await readLast(cluster, { topic: topics.progress, partition });
    if (last) owner.#offsets = decodeOwn(codecs.progress, topics.progress, last).offsets;
    return owner;
  }

  get committed(): Position[] {
    const { partition } = this;
    return this.#roles.map((role) => ({
      topic: this.#pipeline.topics[role],
      partition,
      offset: this.#offsets[role] ?? 0,
    }));
  }

  /** Takes its own share of `all`. */
  async commit(all: readonly Enriched[]): Promise<void> {
    const { partition } = this;
    const { topics, codecs } = this.#pipeline;
    const results = all.filter(({ fetched }) => fetched.partition === partition);
    if (results.length === 0) return;
    const offsets = { ...this.#offsets };
    for (const { fetched } of results) {
      for (const role of this.#roles) if (topics[role] === fetched.topic) offsets[role] = fetched.nextOffset;
    }
    const batches = results.flatMap(({ items }) => splitBatch(items));
    const rejects = results.flatMap((result) => result.rejects);
    await this.#writer.commit([
      {
        topic: topics.examples,
        partition,
        records: batches.map((items) => ({ key: null, value: codecs.examples.encode(items) })),
      },
      {
        topic: topics.rejects,
        partition,
        records: rejects.map((reject) => ({ key: reject.id, value: codecs.rejects.encode(reject) })),
      },
      { topic: topics.progress, partition, records: [{ key: 'offsets', value: codecs.progress.encode({ offsets }) }] },
    ]);
    this.#offsets = offsets;
  }
}
