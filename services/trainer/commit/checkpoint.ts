import { type Outgoing, partitionKey } from '../../../lib/stream/kafka/records.ts';
import type { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { TrainerMetrics } from '../metrics.ts';
import { advance } from '../recovery/rerun-journal.ts';
import type { Place, Snapshots } from '../recovery/snapshots.ts';
import { StateCopier, type StateCopy } from '../recovery/state-copy.ts';
import type { TrainerState } from '../trainer-state.ts';
import type { OutputPartitions, Results } from './results.ts';
import type { VersionLog } from './version-log.ts';

export interface CheckpointParts {
  readonly writer: TransactionalWriter;
  readonly snapshots: Snapshots;
  readonly versionLog: VersionLog;
  readonly trainerState: TrainerState;
  readonly place: Place;
  readonly metrics: TrainerMetrics;
  readonly outputPartitions: OutputPartitions;
  /** The most events between two snapshots. */
  readonly snapshotInterval: number;
}

/** A recovery does this much work again at most, however slow the model, which keeps a takeover short. */
const UNSAVED_WORK_MS = 1500;
/** A model so large that copying it stalls predictions is saved more seldom: once in this many times its cost. */
const WORK_PER_COPY = 10;

/** Owns the order of the trainer's commit. A crash between any two of its steps loses nothing and doubles nothing. */
export class Checkpoint {
  readonly #pipeline: Pipeline;
  readonly #parts: CheckpointParts;
  #committedSum: number;
  #queue: Promise<unknown> = Promise.resolve();
  #snapshot: Promise<void> | null = null;
  #snapshotFailure: unknown = null;
  #copyMs = 0;
  readonly #copier = new StateCopier();

  constructor(pipeline: Pipeline, parts: CheckpointParts) {
    this.#pipeline = pipeline;
    this.#parts = parts;
    this.#committedSum = parts.trainerState.predictionSum;
  }

  /** Call it between two `take`s, and once the last commit has ended. Learning may go on while it is awaited. */
  async commit(results: Results): Promise<void> {
    const { place, metrics, trainerState } = this.#parts;
    const state = this.#isSnapshotDue() ? this.#copyState() : null;
    // 1. One transaction holds the results and the journal entry, which is the trainer's place in its input.
    const journal = this.#journal(results, trainerState.predictionSum);
    this.#committedSum = trainerState.predictionSum;
    const written = await this.#transact([...this.#outputs(results), journal]);
    place.journalOffset = Number(written.get(partitionKey(journal))) + journal.records.length;
    for (const step of results.steps) advance(place, step);
    // 2. Only what Kafka has committed reaches Redis and the metrics.
    results.release(metrics);
    // 3. A snapshot is of committed state alone. It is written in the background, and then the log is trimmed.
    if (state) this.#beginSnapshot(state);
  }

  /** Rejects if another trainer has taken over: Kafka then refuses even an empty journal entry. */
  async confirmLeader(): Promise<void> {
    await this.#transact([this.#journal({ steps: [], commandChunks: [] }, this.#committedSum)]);
  }

  /** Brings up a failure in the background. */
  throwIfFailed(): void {
    this.#parts.writer.throwIfFailed();
    if (this.#snapshotFailure) throw this.#snapshotFailure;
  }

  /** After a clean stop the next trainer has nothing to do again, so it may be a newer tripcast. */
  async finish(): Promise<void> {
    await this.#snapshot;
    if (this.#parts.trainerState.unsaved.events > 0) this.#beginSnapshot(this.#copyState());
    await this.#snapshot;
  }

  #transact(outgoing: readonly Outgoing[]): ReturnType<TransactionalWriter['commit']> {
    const written = this.#queue.then(() => this.#parts.writer.commit(outgoing));
    this.#queue = written.catch(() => {});
    return written;
  }

  #outputs({ predictions, outcomes, rejects, versions }: Results): Outgoing[] {
    const { topics, partitions } = this.#pipeline;
    const { versionLog } = this.#parts;
    return [
      ...predictions.map((records, partition) => ({ topic: topics.predictions, partition, records })),
      ...outcomes.map((records, partition) => ({ topic: topics.outcomes, partition, records })),
      { topic: topics.rejects, partition: partitions, records: rejects },
      { topic: topics.versions, partition: 0, records: [...versionLog.takeTombstones(), ...versions] },
    ];
  }

  #journal({ steps, commandChunks }: Pick<Results, 'steps' | 'commandChunks'>, predictionSum: number): Outgoing {
    const { topics, codecs } = this.#pipeline;
    const entry = { key: null, value: codecs.journal.encode({ steps, predictionSum }) };
    return { topic: topics.journal, partition: 0, records: [...commandChunks, entry] };
  }

  #isSnapshotDue(): boolean {
    const { events, workMs } = this.#parts.trainerState.unsaved;
    const enoughWork = workMs >= Math.max(UNSAVED_WORK_MS, WORK_PER_COPY * this.#copyMs);
    return this.#snapshot === null && (enoughWork || events >= this.#parts.snapshotInterval);
  }

  #copyState(): StateCopy {
    const { trainerState } = this.#parts;
    const began = performance.now();
    const state = this.#copier.copy(trainerState.save());
    trainerState.unsaved = { events: 0, workMs: 0 };
    this.#copyMs = performance.now() - began;
    return state;
  }

  #beginSnapshot(state: StateCopy): void {
    this.#snapshot = this.#parts.snapshots
      .write(state, this.#parts.place)
      .catch((error) => {
        this.#snapshotFailure = error;
      })
      .finally(() => {
        this.#snapshot = null;
      });
  }
}
