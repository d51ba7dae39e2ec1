import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import type { Scores } from '../../../lib/core/evaluation/scoreboard.ts';
import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import type { Learner } from '../../../lib/core/models/learner.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { NoticeKind } from '../../../schemas/results.ts';
import { type BatchPart, PartCutter } from './batch-part.ts';
import { driftPatience, evaluationInterval } from './cadence.ts';
import { DriftDetector, type DriftState } from './drift-detector.ts';
import { type MicroBatch, STEP, type Step, stepAt } from './micro-batch.ts';
import { Scoring, type ScoringState } from './scoring.ts';
import { streamRulesOf } from './stream-rules.ts';
import type { TrainerListener } from './trainer-listener.ts';
import {
  type Moment,
  type SavedVersion,
  type Version,
  Versions,
  type VersionsListener,
  type VersionsState,
} from './versions.ts';

export type OperatorCommand = { readonly reason: string; readonly issuedAt: number } & (
  | { readonly kind: 'pin' | 'rollback'; readonly version: SavedVersion }
  | { readonly kind: 'unpin' }
);

interface Counts {
  begun: boolean;
  predicted: number;
  learned: number;
  evaluations: number;
  /** `learned` at the last evaluation, and at the next. */
  evaluatedAt: number;
  evaluateAt: number;
  drifts: number;
}

export interface LoopSummary extends Pick<Counts, 'predicted' | 'learned' | 'drifts'> {
  /** The version that serves. */
  readonly version: number;
  readonly pinned: boolean;
  readonly scores: Scores;
}

export interface LoopState {
  readonly counts: Counts;
  readonly learner: unknown;
  readonly versions: VersionsState;
  readonly scoring: ScoringState;
  readonly drift: DriftState;
}

/** Without `evaluated`, no evaluation is worked out. */
export interface LoopListener extends Pick<TrainerListener, 'versioned' | 'evaluated' | 'noticed'> {
  /** Set if the baselines have been run on each micro-batch already. Their state is then not part of `save`. */
  readonly runsBaselines?: boolean;
  /** The feature buffer holds all that was predicted for the steps from `from` up to `to`. */
  answered(from: number, to: number): void;
}

/** The trainer's second half: predicts, scores and learns micro-batches. Where a micro-batch is cut makes no difference. */
export class PrequentialLoop {
  readonly #settings: PipelineSettings;
  readonly #listener: LoopListener;
  readonly #counts: Counts;
  readonly #versions: Versions;
  readonly #scoring: Scoring;
  readonly #drift: DriftDetector;
  readonly #cutter = new PartCutter();

  constructor(settings: PipelineSettings, listener: LoopListener, from?: ModelParameters, state?: LoopState) {
    this.#settings = settings;
    this.#listener = listener;
    this.#counts = state?.counts ?? noCounts(settings);
    const ofVersions: VersionsListener = {
      versioned: ({ info, predictor }) => listener.versioned?.(info, predictor),
      refused: (reason, time) => this.#notice('refused', reason, time),
    };
    this.#versions = new Versions(settings, ofVersions, { from, learner: state?.learner, state: state?.versions });
    this.#scoring = new Scoring(settings, state?.scoring);
    this.#drift = new DriftDetector(streamRulesOf(settings).hasRelativeErrors, state?.drift);
  }

  get learner(): Pick<Learner, 'blocked' | 'capacity' | 'close'> {
    return this.#versions.learner;
  }

  get predicted(): number {
    return this.#counts.predicted;
  }

  get hasBegun(): boolean {
    return this.#counts.begun;
  }

  get versions(): Pick<Versions, 'newest' | 'made' | 'reissue'> {
    return this.#versions;
  }

  get serving(): Version {
    return this.#versions.serving;
  }

  /** Yields each refit that it has to wait for. There is none unless it is blocked, or the ends exceed its `capacity`. */
  *run(buffer: FeatureBuffer, batch: MicroBatch): Generator<Promise<void>, void> {
    const [counts, versions] = [this.#counts, this.#versions];
    const momentAt = (step: number): Moment => ({
      learned: counts.learned,
      time: batch.clockTimes[step],
      eventTime: batch.eventTimes[step],
    });
    const renewAt = (step: number, kind: Step): void => {
      if (stepAt(batch, step) === kind && versions.clock.isDue(batch, step)) versions.renew(buffer, momentAt(step));
    };
    for (let from = 0; from < batch.steps.length; ) {
      if (versions.learner.blocked !== null) yield versions.learner.blocked;
      this.begin(batch.clockTimes[from]);
      versions.renewByCount(buffer, momentAt(from));
      renewAt(from, STEP.predict);
      const capacity = Math.min(versions.capacity(counts.learned), counts.evaluateAt - counts.learned);
      const part = this.#cutter.cut(batch, from, capacity, versions.clock, versions.hasLessons);
      this.#predict(buffer, part.starts);
      if (!this.#listener.runsBaselines) this.#scoring.baselines.run(buffer, batch, from, part.to);
      this.#listener.answered(from, part.to);
      from = part.to;
      if (part.taught.length === 0) continue;
      // Intervals and trees learn from what a version answered before it knew the trip.
      if (part.unasked.length > 0) this.serving.predictor.predictRows(buffer, part.unasked);
      yield* this.#watch(buffer, part);
      this.#judge(buffer, part, momentAt(from - 1));
      renewAt(from - 1, STEP.learn);
    }
    versions.detach(buffer);
  }

  /** Announces the first version, once. The first step does it, if nothing has before. */
  begin(time: number): void {
    if (this.#counts.begun) return;
    this.#counts.begun = true;
    this.#versions.begin(time);
  }

  command(command: OperatorCommand, time: number): void {
    this.#versions.pin(command.kind === 'unpin' ? null : command.version);
    this.#notice(command.kind, command.reason, time, command.issuedAt);
  }

  /** Evaluates the last examples. */
  finish(time: number): void {
    if (this.#counts.learned > this.#counts.evaluatedAt) this.#evaluate(time);
  }

  summary(): LoopSummary {
    const { predicted, learned, drifts } = this.#counts;
    const { version } = this.serving.info;
    return { predicted, learned, drifts, version, pinned: this.#versions.isPinned, scores: this.#scoring.scores() };
  }

  save(): LoopState {
    return {
      counts: this.#counts,
      learner: this.#versions.learner.save(),
      versions: this.#versions.save(),
      scoring: this.#scoring.save(),
      drift: this.#drift.save(),
    };
  }

  #predict(buffer: FeatureBuffer, starts: Rows): void {
    const { info, predictor } = this.#versions.serving;
    const { version } = buffer.of(scoreColumns);
    predictor.predictRows(buffer, starts);
    for (let index = 0; index < starts.length; index++) version[starts[index]] = info.version;
    this.#counts.predicted += starts.length;
  }

  /** Shows the outcomes to the trees, which hear of drift just before the one that showed it. */
  *#watch(buffer: FeatureBuffer, { ends, taught, endTimes }: BatchPart): Generator<Promise<void>, void> {
    const { learned } = this.#counts;
    let from = 0;
    for (const { index, change } of this.#driftIn(buffer, ends)) {
      const to = taught.indexOf(ends[index]);
      yield* this.#showTrees(buffer, taught.subarray(from, to));
      from = to;
      this.#counts.learned = learned + index;
      this.#counts.drifts++;
      this.#versions.learner.noticeDrift();
      this.#notice('drift', change, endTimes[index]);
    }
    yield* this.#showTrees(buffer, taught.subarray(from));
    this.#counts.learned = learned + ends.length;
  }

  #driftIn(buffer: FeatureBuffer, ends: Rows): { index: number; change: string }[] {
    const { prediction, actual } = buffer.of(scoreColumns);
    const patience = driftPatience(this.#counts.evaluatedAt);
    const found = [];
    for (let index = 0; index < ends.length; index++) {
      const change = this.#drift.add(prediction[ends[index]], actual[ends[index]], patience);
      if (change !== null) found.push({ index, change });
    }
    return found;
  }

  *#showTrees(buffer: FeatureBuffer, all: Rows): Generator<Promise<void>, void> {
    const { learner } = this.#versions;
    for (let shown = 0; shown < all.length && learner.hasTrees; ) {
      if (learner.blocked !== null) yield learner.blocked;
      const rows = all.subarray(shown, Math.min(all.length, shown + learner.capacity));
      learner.showTrees(buffer, rows);
      shown += rows.length;
    }
  }

  #judge(buffer: FeatureBuffer, { ends, taught }: BatchPart, moment: Moment): void {
    const columns = buffer.of(scoreColumns);
    this.#scoring.add(columns, ends);
    if (this.#listener.evaluated !== undefined) this.#scoring.remember(columns, ends);
    this.#versions.hear(buffer, ends, taught, moment);
    if (this.#counts.learned < this.#counts.evaluateAt) return;
    this.#versions.audit(moment);
    this.#evaluate(moment.time);
  }

  #evaluate(time: number): void {
    const counts = this.#counts;
    const { learned } = counts;
    counts.evaluatedAt = learned;
    counts.evaluateAt = learned + evaluationInterval(learned, this.#settings.evaluationWindow);
    const scores = this.#scoring.evaluate();
    if (scores === null) return;
    const when = { number: ++counts.evaluations, time, learned, version: this.serving.info.version };
    this.#listener.evaluated?.({ ...when, ...scores });
  }

  #notice(kind: NoticeKind, reason: string, time: number, issuedAt: number | null = null): void {
    const { learned } = this.#counts;
    this.#listener.noticed?.({ kind, time, issuedAt, learned, version: this.serving.info.version, reason });
  }
}

function noCounts(settings: PipelineSettings): Counts {
  const evaluateAt = evaluationInterval(0, settings.evaluationWindow);
  return { begun: false, predicted: 0, learned: 0, evaluations: 0, evaluatedAt: 0, evaluateAt, drifts: 0 };
}
