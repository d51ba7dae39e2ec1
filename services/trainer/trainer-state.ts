import { setImmediate } from 'node:timers/promises';
import type { ModelParameters } from '../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import type { Fetched } from '../../lib/stream/kafka/records.ts';
import { readAttachment } from '../../lib/stream/topics/attachments.ts';
import { decodeOwn, type Pipeline } from '../../lib/stream/topics/pipeline.ts';
import {
  claimSettings,
  pipelineSettingsOf,
  readSettings,
  STORED_DEFAULTS,
} from '../../lib/stream/topics/stored-settings.ts';
import type { ReferenceOffsets } from '../../schemas/internal/records.ts';
import { ArrivalTables } from './arrival-tables.ts';
import { type SavedTrainer, Trainer } from './core/trainer.ts';
import type { TrainerListener } from './core/trainer-listener.ts';
import { restoreInTurns } from './recovery/restore-in-turns.ts';
import { type Item, type Released, Sequencer, type SequencerState } from './sequencer.ts';

/** What a snapshot holds. */
export interface SavedTrainerState {
  readonly core: SavedTrainer | null;
  readonly sequencer: SequencerState;
  readonly predictionSum: number;
  /** The first release saved none. */
  readonly tables?: ReferenceOffsets | undefined;
}

interface Started {
  readonly core: Trainer;
  readonly settings: PipelineSettings;
  readonly tables: ArrivalTables;
}

/** The commit under way, heartbeats and health checks get a turn at least this often. */
const TURN_MS = 3;
/** The clock is read between slices. */
const SLICE_ITEMS = 512;

/** The trainer's whole state: the core, and the sequencer before it. It depends only on the records taken, in order. */
export class TrainerState {
  /** Where results go. A recovery leaves it empty, since it repeats what was published. */
  listener: TrainerListener = {};
  /** Null until the first item, which fixes the pipeline's settings, or until a model file has fixed them. */
  started: Started | null = null;
  predictionSum: number;
  /** What a recovery would have to do again; a snapshot sets it back. */
  unsaved = { events: 0, workMs: 0 };
  readonly sequencer: Sequencer;
  readonly #pipeline: Pipeline;

  private constructor(pipeline: Pipeline, state?: SavedTrainerState) {
    this.#pipeline = pipeline;
    this.sequencer = new Sequencer(pipeline.partitions, state?.sequencer);
    this.predictionSum = state?.predictionSum ?? 0;
  }

  static async open(pipeline: Pipeline, state?: SavedTrainerState): Promise<TrainerState> {
    const trainerState = new TrainerState(pipeline, state);
    if (state?.core) await trainerState.#start(state);
    else await trainerState.startIfWarm();
    return trainerState;
  }

  /** A pipeline that starts from a model file has its first version at once. */
  async startIfWarm(): Promise<void> {
    if (this.started === null && (await readSettings(this.#pipeline)).startingModel) (await this.#start()).core.begin();
  }

  /** Takes records of the examples topic, each partition once at most, and gives the number of events in them. */
  async take(fetches: readonly Pick<Fetched, 'partition' | 'records'>[]): Promise<number> {
    const { codecs, topics } = this.#pipeline;
    const began = performance.now();
    let events = 0;
    for (const { partition, records } of fetches) {
      for (const record of records) {
        const items = decodeOwn(codecs.examples, topics.examples, record);
        for (const item of items) if (item.type !== 'Watermark') events++;
        await this.#feed(this.sequencer.add(partition, items));
        if (items.length > 256) await setImmediate();
      }
    }
    await this.#feed(this.sequencer.takeLive());
    this.unsaved.events += events;
    this.unsaved.workMs += performance.now() - began;
    return events;
  }

  /** See `Trainer.settle`. It counts as an event, so that a clean stop saves what it did. */
  settle(): void {
    this.started?.core.settle();
    this.unsaved.events++;
  }

  /** See `numberToReissue`. It counts as an event too. */
  reissue(version: number): void {
    this.started?.core.versions.reissue(version);
    this.unsaved.events++;
  }

  /** Valid until the next `take`. */
  save(): SavedTrainerState {
    return {
      core: this.started?.core.save() ?? null,
      sequencer: this.sequencer.state,
      predictionSum: this.predictionSum,
      tables: this.started?.tables.offsets,
    };
  }

  async close(): Promise<void> {
    await this.started?.core.close();
  }

  async #feed(released: readonly Released[]): Promise<void> {
    if (released.length === 0) return;
    const started = this.started ?? (await this.#start());
    const { core, tables } = started;
    await tables.prepareFor(released);
    for (let next = 0; next < released.length; ) {
      const wanted = tables.wantedBy(released[next]);
      if (wanted !== null) await tables.readUpTo(wanted);
      next = this.#feedForATurn(started, released, next);
      if (next < released.length) await setImmediate();
      await core.blocked;
      this.#pipeline.cluster.signal.throwIfAborted();
    }
  }

  #feedForATurn({ core, tables }: Started, released: readonly Released[], from: number): number {
    const turnEnds = performance.now() + TURN_MS;
    let next = from;
    while (next < released.length && core.blocked === null) {
      const slice = released.slice(next, next + SLICE_ITEMS);
      const stop = slice.findIndex((item) => item === 'flush' || tables.wantedBy(item) !== null);
      if (slice[0] === 'flush') {
        core.finish();
        next++;
      } else if (stop === 0) break;
      else next += core.acceptAll(slice as Item[], 0, stop < 0 ? slice.length : stop);
      if (performance.now() > turnEnds) break;
    }
    return next;
  }

  async #start(saved?: SavedTrainerState): Promise<Started> {
    const { zones: _zones, ...defaults } = STORED_DEFAULTS;
    const stored = await claimSettings(this.#pipeline, {}, defaults);
    const settings = pipelineSettingsOf(stored);
    const state = saved?.core && (await restoreInTurns(settings, saved.core, this.#pipeline.cluster.signal));
    const digest = state ? null : stored.startingModel;
    const from = digest ? await readAttachment<ModelParameters>(this.#pipeline, digest) : undefined;
    const listener: TrainerListener = {
      predicted: (prediction) => {
        this.predictionSum += prediction.prediction;
        this.listener.predicted?.(prediction);
      },
      scored: (outcome) => this.listener.scored?.(outcome),
      versioned: (info, predictor) => this.listener.versioned?.(info, predictor),
      evaluated: (evaluation) => this.listener.evaluated?.(evaluation),
      noticed: (notice) => this.listener.noticed?.(notice),
      setAside: (reason, item) => this.listener.setAside?.(reason, item),
      oddity: (kind) => this.listener.oddity?.(kind),
    };
    const tables = await ArrivalTables.open(this.#pipeline, settings, saved?.tables);
    this.started = {
      core: new Trainer(settings, listener, { from, state, enricher: tables.enricher }),
      settings,
      tables,
    };
    return this.started;
  }
}
