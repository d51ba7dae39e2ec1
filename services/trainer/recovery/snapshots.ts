import { messageOf, TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { decodeState } from '../../../lib/base/state-codec.ts';
import { offsetsOf, trimBefore } from '../../../lib/stream/kafka/offsets.ts';
import { readAll, readRange } from '../../../lib/stream/kafka/read-log.ts';
import { type LogRecord, type OutgoingRecord, type Position, partitionKey } from '../../../lib/stream/kafka/records.ts';
import { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import { chunkRecords, digestInTurns, joinChunks } from '../../../lib/stream/topics/chunks.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { ServiceContext } from '../../../lib/stream/topics/run-service.ts';
import { DecodeError } from '../../../schemas/codec.ts';
import type { SnapshotManifest } from '../../../schemas/internal/records.ts';
import type { TrainerMetrics } from '../metrics.ts';
import type { SavedTrainerState } from '../trainer-state.ts';

/** How far the trainer has come in the journal and in its input. */
export interface Place {
  journalOffset: number;
  readonly exampleOffsets: number[];
  commandOffset: number;
}

type Stored = SnapshotManifest & { readonly manifestOffset: number };

const MANIFESTS = 0;
const CHUNKS = 1;

/** The snapshots topic. It keeps the two newest sound snapshots, and the journal and examples since the older. */
export class Snapshots {
  readonly #pipeline: Pipeline;
  readonly #context: ServiceContext<TrainerMetrics>;
  readonly #writer: TransactionalWriter;
  #newest: Stored | null = null;

  private constructor(pipeline: Pipeline, context: ServiceContext<TrainerMetrics>, writer: TransactionalWriter) {
    this.#pipeline = pipeline;
    this.#context = context;
    this.#writer = writer;
  }

  /** Snapshots have a writer of their own, so that predictions do not queue behind one. */
  static async takeOver(pipeline: Pipeline, context: ServiceContext<TrainerMetrics>): Promise<Snapshots> {
    const writer = await TransactionalWriter.takeOver(pipeline.cluster, `${pipeline.name}.snapshots`);
    return new Snapshots(pipeline, context, writer);
  }

  /** The newest sound snapshot; with none, the beginning, if the log still reaches back to it. */
  async loadNewest(): Promise<{ place: Place; state?: SavedTrainerState }> {
    const { cluster, topics, partitions, name } = this.#pipeline;
    for (const record of (await readAll(cluster, { topic: topics.snapshots, partition: MANIFESTS })).reverse()) {
      const loaded = await this.#load(record);
      if (typeof loaded !== 'string') return loaded;
      this.#context.metrics.damagedSnapshot();
      this.#context.logger.error(
        `Passing over the snapshot at offset ${record.offset} of ${topics.snapshots}: ${loaded}`,
      );
    }
    const place = { journalOffset: 0, exampleOffsets: new Array<number>(partitions).fill(0), commandOffset: 0 };
    if (await this.#logReaches(place)) return { place };
    const fix =
      'Save its model with "tripcast models export", and start another pipeline with --name and --from-model.';
    throw new TripcastError('state', `Pipeline "${name}" has no snapshot that this tripcast can go on from. ${fix}`);
  }

  /** `bytes` is an encoded `SavedTrainerState`. A snapshot exists only once its manifest is committed. */
  async write(bytes: Buffer, place: Place): Promise<void> {
    const { codecs } = this.#pipeline;
    const where = { ...place, exampleOffsets: [...place.exampleOffsets] };
    const digest = await digestInTurns(bytes);
    const { firstChunkOffset, endChunkOffset } = await this.#appendChunks(chunkRecords(codecs.chunks, bytes, digest));
    const manifest = { ...where, digest, firstChunkOffset, endChunkOffset };
    const manifestOffset = await this.#append(MANIFESTS, [{ key: null, value: codecs.manifests.encode(manifest) }]);
    const older = this.#newest;
    this.#newest = { ...manifest, manifestOffset };
    this.#context.logger.debug(`Wrote a snapshot of ${bytes.length} bytes.`);
    if (older) await this.#trimBefore(older);
  }

  /** A transaction for each chunk, which is one batch: a quota then makes it wait between transactions, not in one. */
  async #appendChunks(chunks: Iterable<OutgoingRecord>): Promise<{ firstChunkOffset: number; endChunkOffset: number }> {
    const offsets: number[] = [];
    for (const chunk of chunks) offsets.push(await this.#append(CHUNKS, [chunk]));
    return { firstChunkOffset: offsets[0], endChunkOffset: offsets[offsets.length - 1] + 1 };
  }

  /** Gives the first record's offset. */
  async #append(partition: number, records: readonly OutgoingRecord[]): Promise<number> {
    const to = { topic: this.#pipeline.topics.snapshots, partition };
    return Number((await this.#writer.commit([{ ...to, records }])).get(partitionKey(to)));
  }

  /** A string says what is wrong with it. */
  async #load(record: LogRecord): Promise<{ place: Place; state: SavedTrainerState } | string> {
    const { cluster, topics, codecs } = this.#pipeline;
    let manifest: SnapshotManifest;
    try {
      manifest = codecs.manifests.decode(record.value);
    } catch (error) {
      if (error instanceof DecodeError) return error.message;
      throw error;
    }
    const { journalOffset, exampleOffsets, commandOffset, firstChunkOffset: offset } = manifest;
    const place = { journalOffset, exampleOffsets: [...exampleOffsets], commandOffset };
    const chunks = readRange(cluster, { topic: topics.snapshots, partition: CHUNKS, offset }, manifest.endChunkOffset);
    const bytes = await joinChunks(codecs.chunks, chunks, manifest.digest);
    if (bytes === null) return 'it is damaged, as its checksum shows.';
    if (!(await this.#logReaches(place))) return 'the journal or the examples that follow it were deleted.';
    this.#newest = { ...manifest, manifestOffset: record.offset };
    return { place, state: decodeState(bytes) };
  }

  #logAt({ journalOffset, exampleOffsets }: Pick<SnapshotManifest, keyof Place>): Position[] {
    const { topics } = this.#pipeline;
    const examples = exampleOffsets.map((offset, partition) => ({ topic: topics.examples, partition, offset }));
    return [{ topic: topics.journal, partition: 0, offset: journalOffset }, ...examples];
  }

  async #logReaches(place: Place): Promise<boolean> {
    const needed = this.#logAt(place);
    const firsts = await offsetsOf(this.#pipeline.cluster, needed, 'first');
    return needed.every(({ offset }, i) => firsts[i].offset <= offset);
  }

  async #trimBefore(snapshot: Stored): Promise<void> {
    const { cluster, topics } = this.#pipeline;
    try {
      await trimBefore(cluster, [
        { topic: topics.snapshots, partition: MANIFESTS, offset: snapshot.manifestOffset },
        { topic: topics.snapshots, partition: CHUNKS, offset: snapshot.firstChunkOffset },
        ...this.#logAt(snapshot),
      ]);
    } catch (error) {
      if (!cluster.signal.aborted)
        this.#context.logger.warn(`Old snapshots and examples stay on disk: ${messageOf(error)}`);
    }
  }
}
