import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type ErrorCode, TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import { packageFile } from '../../../schemas/package-file.ts';
import type { VersionInfo } from '../../../schemas/results.ts';
import { Baselines } from '../core/baselines.ts';
import { Intake } from '../core/intake.ts';
import { emitRecords } from '../core/records.ts';
import type { LabelledSpan } from '../core/span.ts';
import { summaryOf, type TrainerSummary } from '../core/trainer.ts';
import type { TrainerSink } from '../core/trainer-sink.ts';
import type { SavedVersion } from '../core/versions.ts';
import type { ModellingStart, Reply, Request } from './messages.ts';

export interface TwoThreadSink extends Omit<TrainerSink, 'versioned'> {
  /** A version's weights stay on the other thread. */
  versioned?(info: VersionInfo): void;
  /** With the count of examples predicted so far. */
  progressed?(predicted: number): void;
}

/** Spans start short, so that the other thread soon has work and a short history shows its progress. */
const FIRST_SPAN_STEPS = 512;
const SPAN_GROWTH = 1.25;
/** Long enough that a table of weights is read into the cache once for thousands of trips. */
const MOST_SPAN_STEPS = 8192;
/** Bounds the sheet of a wide table. */
const MOST_SPAN_FEATURES = 1 << 19;
const MOST_SPANS_UNDER_WAY = 3;

/** `Trainer` for a history at full speed: intake and baselines stay on this thread, and modelling runs on another. */
export class TwoThreadTrainer {
  readonly #sink: TwoThreadSink;
  readonly #intake: Intake;
  readonly #baselines: Baselines;
  readonly #worker: Worker;
  readonly #replies: AsyncIterator<Reply[]>;
  readonly #underWay: LabelledSpan[] = [];
  #spanSteps = FIRST_SPAN_STEPS;

  constructor(
    settings: PipelineSettings,
    sink: TwoThreadSink,
    { from, signal }: { from?: ModelParameters; signal?: AbortSignal } = {},
  ) {
    this.#sink = sink;
    this.#intake = new Intake(settings, sink);
    this.#baselines = new Baselines(settings);
    signal?.throwIfAborted();
    const workerData: ModellingStart = { settings, from, evaluates: sink.evaluated !== undefined };
    // Flags such as --input-type are meant for the main script, and stop a worker from starting.
    this.#worker = new Worker(packageFile('dist/services/trainer/two-threads/modelling-worker.js'), {
      workerData,
      execArgv: [],
    });
    this.#replies = on(this.#worker, 'message', { signal });
  }

  /** The sink hears of these items during a later call. Gives a promise only where it has to wait. */
  acceptAll(items: readonly (Example | Outcome)[]): Promise<void> | undefined {
    if (!this.#intake.rows.hasRoom(items.length)) return this.#growFor(items);
    this.#intake.take(items, 0, items.length);
    if (this.#intake.steps < this.#spanSteps) return undefined;
    const most = Math.min(MOST_SPAN_STEPS, MOST_SPAN_FEATURES / this.#intake.rows.sheet.width);
    this.#spanSteps = Math.min(SPAN_GROWTH * this.#spanSteps, most);
    return this.#sendSpan(MOST_SPANS_UNDER_WAY - 1);
  }

  /** See `Trainer.finish`. */
  async finish(): Promise<{ summary: TrainerSummary; serving: SavedVersion }> {
    await this.#sendSpan(0);
    this.#intake.finish();
    this.#worker.postMessage({ finishAt: this.#intake.now } satisfies Request);
    const { summary, serving } = (await this.#hear(this.#intake.cut())).finished as Required<Reply>['finished'];
    return { summary: summaryOf(this.#intake, summary), serving };
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
    await this.#replies.return?.();
  }

  /** The other thread must be done with a sheet before it is replaced. */
  async #growFor(items: readonly (Example | Outcome)[]): Promise<void> {
    await this.#sendSpan(0);
    this.#intake.rows.grow();
    await this.acceptAll(items);
  }

  async #sendSpan(mostLeft: number): Promise<void> {
    const span = this.#intake.cut();
    const { steps, clockTimes } = span;
    const { sheet } = this.#intake.rows;
    this.#baselines.run(sheet, steps);
    this.#worker.postMessage({ span: { steps, clockTimes }, sheet: sheet.memory } satisfies Request);
    this.#underWay.push(span);
    while (this.#underWay.length > mostLeft) await this.#hear(this.#underWay.shift() as LabelledSpan);
  }

  async #hear(span: LabelledSpan): Promise<Reply> {
    const sink = this.#sink;
    const { rows } = this.#intake;
    const [reply]: Reply[] = (await this.#replies.next().catch(rethrow)).value;
    for (const call of reply.calls) {
      if ('answered' in call) emitRecords(sink, rows.sheet, span, ...call.answered);
      else if ('versioned' in call) sink.versioned?.(call.versioned);
      else if ('evaluated' in call) sink.evaluated?.(call.evaluated);
      else sink.noticed?.(call.noticed);
    }
    rows.free(span.removed);
    sink.progressed?.(reply.predicted);
    return reply;
  }
}

/** An error keeps its fields between threads, but not its class. */
function rethrow(error: Error & { code?: ErrorCode }): never {
  throw error.name === 'TripcastError' && error.code ? new TripcastError(error.code, error.message) : error;
}
