import { messageOf, TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { decodeState, encodeState } from '../../../lib/base/state-codec.ts';
import { offsetsOf, trimBefore } from '../../../lib/stream/kafka/offsets.ts';
import { readAll } from '../../../lib/stream/kafka/read-log.ts';
import { type LogRecord, type Position, partitionKey } from '../../../lib/stream/kafka/records.ts';
import { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { ServiceContext } from '../../../lib/stream/topics/run-service.ts';
import { DecodeError } from '../../../schemas/codec.ts';
import type { SnapshotManifest } from '../../../schemas/internal/records.ts';
import type { TrainerMetrics } from '../metrics.ts';
import type { SavedTrainerState } from '../trainer-state.ts';
import { BlockWriter } from './block-writer.ts';
import { type BlocksAtHand, readBlocks } from './read-blocks.ts';
import { CHUNKS, type Contents, MANIFESTS, type StoredBlock } from './snapshot-layout.ts';
import { type StateCopy, stateFrom } from './state-copy.ts';

/** How far the trainer has come in the journal and in its input. */
export interface Place {
  journalOffset: number;
  readonly exampleOffsets: number[];
  commandOffset: number;
}

type Stored = SnapshotManifest & { readonly manifestOffset: number; readonly oldestChunkOffset: number };

const DAMAGED = 'it is damaged, as its checksum shows.';

const oldestOf = (parts: readonly StoredBlock[]): number =>
  parts.reduce((oldest, { firstChunkOffset }) => Math.min(oldest, firstChunkOffset), Number.POSITIVE_INFINITY);

/** The snapshots topic. It keeps the two newest sound snapshots, and the journal and examples since the older. */
export class Snapshots {
  readonly #pipeline: Pipeline;
  readonly #context: ServiceContext<TrainerMetrics>;
  readonly #writer: TransactionalWriter;
  readonly #blocks: BlockWriter;
  #newest: Stored | null = null;

  private constructor(pipeline: Pipeline, context: ServiceContext<TrainerMetrics>, writer: TransactionalWriter) {
    this.#pipeline = pipeline;
    this.#context = context;
    this.#writer = writer;
    this.#blocks = new BlockWriter(pipeline, writer);
  }

  /** Snapshots have a writer of their own, so that predictions do not queue behind one. */
  static async takeOver(pipeline: Pipeline, context: ServiceContext<TrainerMetrics>): Promise<Snapshots> {
    const writer = await TransactionalWriter.takeOver(pipeline.cluster, `${pipeline.name}.snapshots`);
    return new Snapshots(pipeline, context, writer);
  }

  /** The newest sound snapshot; with none, the beginning, if the log still reaches back to it. */
  async loadNewest(atHand: BlocksAtHand = new Map()): Promise<{ place: Place; state?: SavedTrainerState }> {
    const { cluster, topics, partitions, name } = this.#pipeline;
    for (const record of (await readAll(cluster, { topic: topics.snapshots, partition: MANIFESTS })).reverse()) {
      const loaded = await this.#load(record, atHand);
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

  /** A snapshot exists only once its manifest is committed. */
  async write({ head, blocks }: StateCopy, place: Place): Promise<void> {
    const { codecs, topics } = this.#pipeline;
    const where = { ...place, exampleOffsets: [...place.exampleOffsets] };
    const { stored: parts, writtenBytes } = await this.#blocks.write([head, ...blocks]);
    const [contents] = (await this.#blocks.write([encodeState({ parts } satisfies Contents)])).stored;
    const manifest = { ...where, ...contents };
    const to = { topic: topics.snapshots, partition: MANIFESTS };
    const records = [{ key: null, value: codecs.manifests.encode(manifest) }];
    const manifestOffset = Number((await this.#writer.commit([{ ...to, records }])).get(partitionKey(to)));
    const older = this.#newest;
    this.#newest = { ...manifest, manifestOffset, oldestChunkOffset: oldestOf(parts) };
    const bytes = blocks.reduce((sum, { length }) => sum + length, head.length);
    this.#context.logger.debug(`Wrote a snapshot of ${bytes} bytes, of which ${writtenBytes} were new.`);
    if (older) await this.#trimBefore(older);
  }

  /** A string says what is wrong with it. */
  async #load(record: LogRecord, atHand: BlocksAtHand): Promise<{ place: Place; state: SavedTrainerState } | string> {
    const { codecs } = this.#pipeline;
    let manifest: SnapshotManifest;
    try {
      manifest = codecs.manifests.decode(record.value);
    } catch (error) {
      if (error instanceof DecodeError) return error.message;
      throw error;
    }
    const { journalOffset, exampleOffsets, commandOffset } = manifest;
    const place = { journalOffset, exampleOffsets: [...exampleOffsets], commandOffset };
    const [bytes] = (await readBlocks(this.#pipeline, [manifest])) ?? [];
    if (bytes === undefined) return DAMAGED;
    if (!(await this.#logReaches(place))) return 'the journal or the examples that follow it were deleted.';
    const contents = decodeState<Contents | SavedTrainerState>(bytes);
    const parts = 'parts' in contents ? contents.parts : [];
    const read = await readBlocks(this.#pipeline, parts, atHand);
    if (read === null) return DAMAGED;
    for (const [index, block] of read.entries()) this.#blocks.remember(block, parts[index]);
    this.#newest = { ...manifest, manifestOffset: record.offset, oldestChunkOffset: oldestOf([manifest, ...parts]) };
    return { place, state: 'parts' in contents ? stateFrom({ head: read[0], blocks: read.slice(1) }) : contents };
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
        { topic: topics.snapshots, partition: CHUNKS, offset: snapshot.oldestChunkOffset },
        ...this.#logAt(snapshot),
      ]);
    } catch (error) {
      if (!cluster.signal.aborted)
        this.#context.logger.warn(`Old snapshots and examples stay on disk: ${messageOf(error)}`);
    }
  }
}
