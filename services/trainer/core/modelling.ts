import type { Scores } from '../../../lib/core/evaluation/scoreboard.ts';
import { createLearner } from '../../../lib/core/models/create-learner.ts';
import type { Learner, ModelParameters } from '../../../lib/core/models/model.ts';
import type { Rows, Sheet } from '../../../lib/core/models/sheet.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { NoticeKind } from '../../../schemas/results.ts';
import { driftPatience, evaluationInterval } from './cadence.ts';
import { DriftDetector, type DriftState } from './drift-detector.ts';
import { Scoring, type ScoringState } from './scoring.ts';
import type { Span } from './span.ts';
import { type Stretch, StretchCutter } from './stretch.ts';
import type { TrainerSink } from './trainer-sink.ts';
import { type SavedVersion, type Version, Versions, type VersionsState } from './versions.ts';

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

export interface ModellingSummary extends Pick<Counts, 'predicted' | 'learned' | 'drifts'> {
  /** The version that serves. */
  readonly version: number;
  readonly pinned: boolean;
  readonly scores: Scores;
}

export interface ModellingState {
  readonly counts: Counts;
  readonly learner: unknown;
  readonly versions: VersionsState;
  readonly scoring: ScoringState;
  readonly drift: DriftState;
}

/** Without `evaluated`, no evaluation is worked out. */
export interface ModellingSink extends Pick<TrainerSink, 'versioned' | 'evaluated' | 'noticed'> {
  /** Set if it keeps no version once the next is out, so that a new one may take over its memory. */
  readonly dropsVersions?: boolean;
  /** Set if the baselines have been run on each span already. Their state is then not part of `save`. */
  readonly runsBaselines?: boolean;
  /** The sheet holds all that was said of the steps from `from` up to `to`. */
  answered(from: number, to: number): void;
}

/** The trainer's second half: predicts, scores and learns spans. Where a span is cut makes no difference. */
export class Modelling {
  readonly #settings: PipelineSettings;
  readonly #sink: ModellingSink;
  readonly #counts: Counts;
  readonly #versions: Versions;
  readonly #scoring: Scoring;
  readonly #drift: DriftDetector;
  readonly #cutter = new StretchCutter();
  #learner: Learner;

  constructor(settings: PipelineSettings, sink: ModellingSink, from?: ModelParameters, state?: ModellingState) {
    this.#settings = settings;
    this.#sink = sink;
    this.#counts = state?.counts ?? noCounts(settings);
    this.#learner = createLearner(settings, state ? { state: state.learner } : { from });
    this.#versions = new Versions(
      settings,
      state ? { state: state.versions } : { first: this.#learner.freeze(), warm: from !== undefined },
    );
    this.#scoring = new Scoring(settings, state?.scoring);
    this.#drift = new DriftDetector(settings.target === null, state?.drift);
  }

  get learner(): Pick<Learner, 'blocked' | 'room' | 'close'> {
    return this.#learner;
  }

  get predicted(): number {
    return this.#counts.predicted;
  }

  get serving(): Version {
    return this.#versions.serving;
  }

  /** Yields each refit that it has to wait for. There is none unless it is blocked, or the ends exceed its `room`. */
  *run(sheet: Sheet, span: Span): Generator<Promise<void>, void> {
    const counts = this.#counts;
    for (let from = 0; from < span.steps.length; ) {
      if (this.#learner.blocked !== null) yield this.#learner.blocked;
      this.#renewVersion(span.clockTimes[from]);
      const room = Math.min(this.#versions.room(counts.learned), counts.evaluateAt - counts.learned);
      const stretch = this.#cutter.cut(span, from, room);
      this.#predict(sheet, stretch);
      this.#sink.answered(from, from + stretch.steps.length);
      from += stretch.steps.length;
      if (stretch.ends.length === 0) continue;
      yield* this.#learn(sheet, span, stretch);
      this.#judge(sheet, stretch.ends, span.clockTimes[from - 1]);
    }
  }

  command(command: OperatorCommand, time: number): void {
    this.#versions.pin(command.kind === 'unpin' ? null : command.version);
    this.#notice(command.kind, command.reason, time, command.issuedAt);
  }

  /** Evaluates the last examples. */
  finish(time: number): void {
    if (this.#counts.learned > this.#counts.evaluatedAt) this.#evaluate(time);
  }

  summary(): ModellingSummary {
    const { predicted, learned, drifts } = this.#counts;
    const { version } = this.serving.info;
    return { predicted, learned, drifts, version, pinned: this.#versions.isPinned, scores: this.#scoring.scores() };
  }

  save(): ModellingState {
    return {
      counts: this.#counts,
      learner: this.#learner.save(),
      versions: this.#versions.save(),
      scoring: this.#scoring.save(),
      drift: this.#drift.save(),
    };
  }

  /** Done before the next step, not straight after learning: only now is a refit that fell due certain to be in. */
  #renewVersion(time: number): void {
    const counts = this.#counts;
    if (!counts.begun) {
      counts.begun = true;
      const first = this.#versions.begin(time);
      this.#sink.versioned?.(first.info, first.predictor);
    }
    if (!this.#versions.wantsCandidate(counts.learned)) return;
    const retired = this.#versions.takeRetired();
    const model = this.#learner.freeze(this.#sink.dropsVersions ? retired?.parameters : undefined);
    const untried = this.#versions.propose(model, counts.learned, time);
    if (untried !== null) this.#publish(untried, time);
  }

  #predict(sheet: Sheet, { starts, steps }: Stretch): void {
    const { info, predictor } = this.#versions.serving;
    predictor.predictRows(sheet, starts);
    for (let index = 0; index < starts.length; index++) sheet.version[starts[index]] = info.version;
    this.#counts.predicted += starts.length;
    if (!this.#sink.runsBaselines) this.#scoring.baselines.run(sheet, steps);
  }

  *#learn(sheet: Sheet, { clockTimes }: Span, { ends, endSteps }: Stretch): Generator<Promise<void>, void> {
    const patience = driftPatience(this.#versions.newest.info.learned);
    let taught = 0;
    for (let seen = 0; seen < ends.length; ) {
      const { index, change } = this.#drift.watch(sheet, ends, seen, patience);
      while (taught < index) {
        if (this.#learner.blocked !== null) yield this.#learner.blocked;
        taught += this.#teach(sheet, ends.subarray(taught, Math.min(index, taught + this.#learner.room)));
      }
      if (change === null) return;
      this.#counts.drifts++;
      this.#learner.noticeDrift();
      this.#notice('drift', change, clockTimes[endSteps[index]]);
      if (this.#learner.blocked !== null) yield this.#learner.blocked;
      taught += this.#teach(sheet, ends.subarray(index, index + 1));
      seen = taught;
    }
  }

  #teach(sheet: Sheet, rows: Rows): number {
    this.#learner.learnRows(sheet, rows);
    this.#counts.learned += rows.length;
    return rows.length;
  }

  #judge(sheet: Sheet, ends: Rows, time: number): void {
    this.#scoring.add(sheet, ends);
    if (this.#sink.evaluated !== undefined) this.#scoring.remember(sheet, ends);
    const tried = this.#versions.try(sheet, ends, time);
    if (tried !== null) this.#publish(tried, time);
    if (this.#counts.learned >= this.#counts.evaluateAt) this.#evaluate(time);
  }

  #publish({ info, predictor }: Version, time: number): void {
    this.#sink.versioned?.(info, predictor);
    if (info.status !== 'refused') return;
    this.#notice('refused', `version ${info.version}: ${info.reason}`, time);
    if (predictor.isFinite()) return;
    // No amount of learning mends a NaN, so learning resumes from the last good version.
    void this.#learner.close();
    this.#learner = createLearner(this.#settings, { from: this.#versions.newest.predictor.parameters });
  }

  #evaluate(time: number): void {
    const counts = this.#counts;
    const { learned } = counts;
    counts.evaluatedAt = learned;
    counts.evaluateAt = learned + evaluationInterval(learned, this.#settings.evaluationWindow);
    const scores = this.#scoring.evaluate();
    if (scores === null) return;
    const head = { number: ++counts.evaluations, time, learned, version: this.serving.info.version };
    this.#sink.evaluated?.({ ...head, ...scores });
  }

  #notice(kind: NoticeKind, reason: string, time: number, issuedAt: number | null = null): void {
    const { learned } = this.#counts;
    this.#sink.noticed?.({ kind, time, issuedAt, learned, version: this.serving.info.version, reason });
  }
}

function noCounts(settings: PipelineSettings): Counts {
  const evaluateAt = evaluationInterval(0, settings.evaluationWindow);
  return { begun: false, predicted: 0, learned: 0, evaluations: 0, evaluatedAt: 0, evaluateAt, drifts: 0 };
}
