import type { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import type { VersionInfo } from '../../../schemas/results.ts';
import { Baselines } from '../core/baselines.ts';
import { type JoinedBatch, LabelJoin, MOST_ROWS_PER_ITEM } from '../core/label-join.ts';
import { Records } from '../core/records.ts';
import { summaryOf, type TrainerSummary } from '../core/trainer.ts';
import type { TrainerListener } from '../core/trainer-listener.ts';
import type { SavedVersion } from '../core/versions.ts';
import { LoopThread } from './loop-thread.ts';
import type { Reply } from './messages.ts';

export interface TwoThreadListener extends Omit<TrainerListener, 'versioned'> {
  /** A version's weights stay on the other thread. */
  versioned?(info: VersionInfo): void;
  /** With the count of examples predicted so far. */
  progressed?(predicted: number): void;
}

interface TwoThreadOptions {
  readonly from?: ModelParameters;
  readonly enricher?: Enricher;
  readonly signal?: AbortSignal;
  /** One that was started ahead, with the same signal. */
  readonly thread?: LoopThread;
}

/** Micro-batches start short, so that the other thread soon has work and a short history shows its progress. */
const FIRST_BATCH_STEPS = 512;
const BATCH_GROWTH = 1.25;
/** Long enough that a table of weights is read into the cache once for thousands of trips. */
const MOST_BATCH_STEPS = 8192;
/** Bounds the feature buffer of a wide table. */
const MOST_BATCH_FEATURES = 1 << 19;
const MOST_BATCHES_UNDER_WAY = 3;
/** Past this, open examples are parked and the feature buffer grows no further. */
const MOST_OPEN_ROWS = 100_000;

/**
 * `Trainer` for a history at full speed: the label join stays on this thread, and the prequential loop runs on
 * another. On one thread, an `sgd` backtest of a million trips takes over a quarter longer.
 */
export class TwoThreadTrainer {
  readonly #listener: TwoThreadListener;
  readonly #join: LabelJoin;
  /** Null where this thread makes a record of each prediction. Running them on the other then saves a tenth of the time. */
  readonly #baselines: Baselines | null;
  readonly #records: Records;
  readonly #thread: LoopThread;
  readonly #underWay: JoinedBatch[] = [];
  #batchSteps = FIRST_BATCH_STEPS;
  #sentCapacity = 0;

  constructor(
    settings: PipelineSettings,
    listener: TwoThreadListener,
    { from, enricher, signal, thread }: TwoThreadOptions = {},
  ) {
    this.#listener = listener;
    this.#join = new LabelJoin(settings, listener, { enricher });
    this.#baselines = listener.predicted ? null : new Baselines(settings);
    this.#records = new Records(settings, listener);
    this.#thread = thread ?? new LoopThread(signal);
    this.#thread.send({
      settings,
      from,
      runsBaselines: this.#baselines !== null,
      evaluates: listener.evaluated !== undefined,
      hearsVersions: listener.versioned !== undefined,
    });
  }

  /** The listener hears of these items during a later call. Gives a promise only where it has to wait. */
  acceptAll(items: readonly (Example | Outcome)[]): Promise<void> | undefined {
    if (!this.#join.rows.hasCapacity(MOST_ROWS_PER_ITEM * items.length)) return this.#growFor(items);
    this.#join.take(items, 0, items.length);
    if (this.#join.steps < this.#batchSteps) return undefined;
    const most = Math.min(MOST_BATCH_STEPS, MOST_BATCH_FEATURES / this.#join.rows.buffer.width);
    this.#batchSteps = Math.min(BATCH_GROWTH * this.#batchSteps, most);
    return this.#sendBatch(MOST_BATCHES_UNDER_WAY - 1);
  }

  /** A copy of the version that serves after the items so far. */
  async serving(): Promise<ModelParameters> {
    await this.#sendBatch(0);
    this.#thread.send({ kind: 'serving' });
    return (await this.#hear(this.#join.cut())).serving as ModelParameters;
  }

  /** See `Trainer.finish`. */
  async finish(): Promise<{ summary: TrainerSummary; serving: SavedVersion }> {
    await this.#sendBatch(0);
    this.#join.finish();
    this.#thread.send({ kind: 'finish', time: this.#join.now });
    const { summary, serving } = (await this.#hear(this.#join.cut())).finished as Required<Reply>['finished'];
    return { summary: summaryOf(this.#join, summary), serving };
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  /** The other thread must be done with a feature buffer before it is emptied or replaced. */
  async #growFor(items: readonly (Example | Outcome)[]): Promise<void> {
    await this.#sendBatch(0);
    if (this.#join.rows.size > MOST_OPEN_ROWS) this.#join.park();
    else this.#join.rows.grow();
    await this.acceptAll(items);
  }

  async #sendBatch(mostLeft: number): Promise<void> {
    const joined = this.#join.cut();
    const { batch } = joined;
    const { buffer } = this.#join.rows;
    this.#baselines?.run(buffer, batch);
    const { capacity, memory } = buffer;
    const newBuffer = capacity === this.#sentCapacity ? undefined : { capacity, memory };
    this.#sentCapacity = capacity;
    this.#thread.send({ kind: 'run', batch, newBuffer });
    this.#underWay.push(joined);
    while (this.#underWay.length > mostLeft) await this.#hear(this.#underWay.shift() as JoinedBatch);
  }

  async #hear({ batch, removed }: JoinedBatch): Promise<Reply> {
    const listener = this.#listener;
    const { rows } = this.#join;
    const reply = await this.#thread.reply();
    for (const call of reply.calls) {
      switch (call.kind) {
        case 'answered':
          this.#records.emit(rows, batch, call.from, call.to);
          break;
        case 'versioned':
          listener.versioned?.(call.info);
          break;
        case 'evaluated':
          listener.evaluated?.(call.evaluation);
          break;
        case 'noticed':
          listener.noticed?.(call.notice);
          break;
        default:
          call satisfies never;
      }
    }
    rows.free(removed);
    listener.progressed?.(reply.predicted);
    return reply;
  }
}
