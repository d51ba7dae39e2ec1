import type { Scores } from '../../../lib/evaluation/scoreboard.ts';
import { predictionRecord } from '../../../lib/examples/prediction-record.ts';
import { createLearner } from '../../../lib/models/create-learner.ts';
import type { Learner, ModelParameters } from '../../../lib/models/model.ts';
import type { PipelineSettings } from '../../../lib/settings/pipeline-settings.ts';
import type { Example, Outcome } from '../../../schemas/examples.ts';
import type { NoticeKind } from '../../../schemas/results.ts';
import { evaluationInterval } from './cadence.ts';
import { DriftDetector, type DriftState } from './drift-detector.ts';
import { type OpenExample, OpenExamples, type OpenExamplesState } from './open-examples.ts';
import { Scoring, type ScoringState } from './scoring.ts';
import type { SetAsideReason, TrainerSink } from './trainer-sink.ts';
import { type SavedVersion, type Version, Versions, type VersionsState } from './versions.ts';

export type OperatorCommand = { readonly reason: string; readonly issuedAt: number } & (
  | { readonly kind: 'pin' | 'rollback'; readonly version: SavedVersion }
  | { readonly kind: 'unpin' }
);

interface Counts {
  begun: boolean;
  predicted: number;
  learned: number;
  /** Predicted examples that will never be learned, by reason. */
  readonly unlearned: Partial<Record<SetAsideReason, number>>;
  evaluations: number;
  /** `learned` at the last evaluation, and at the next. */
  evaluatedAt: number;
  evaluateAt: number;
  drifts: number;
}

export interface TrainerSummary extends Pick<Counts, 'predicted' | 'learned' | 'unlearned' | 'drifts'> {
  readonly open: number;
  readonly time: number;
  /** The version that serves. */
  readonly version: number;
  readonly pinned: boolean;
  readonly scores: Scores;
}

interface TrainerState {
  readonly counts: Counts;
  readonly learner: unknown;
  readonly versions: VersionsState;
  readonly open: OpenExamplesState;
  readonly scoring: ScoringState;
  readonly drift: DriftState;
}

/** Predicts each example at its start and learns it at its outcome. Its results depend on its input's order alone. */
export class Trainer {
  readonly #settings: PipelineSettings;
  readonly #trips: boolean;
  readonly #sink: TrainerSink;
  readonly #counts: Counts;
  readonly #versions: Versions;
  readonly #open: OpenExamples;
  readonly #scoring: Scoring;
  readonly #drift: DriftDetector;
  #learner: Learner;

  /** Starts cold, warm `from` a model, or from a `state` that `save` gave. */
  constructor(settings: PipelineSettings, sink: TrainerSink, start: { from?: ModelParameters; state?: unknown } = {}) {
    const state = start.state as TrainerState | undefined;
    this.#settings = settings;
    this.#trips = settings.target === null;
    this.#sink = sink;
    this.#counts = state?.counts ?? noCounts(settings);
    this.#learner = createLearner(settings, state ? { state: state.learner } : { from: start.from });
    this.#versions = new Versions(
      settings,
      state ? { state: state.versions } : { first: this.#learner.freeze(), warm: start.from !== undefined },
    );
    this.#scoring = new Scoring(settings, state?.scoring);
    this.#drift = new DriftDetector(this.#trips, state?.drift);
    this.#open = new OpenExamples(
      settings.expirySeconds,
      {
        setAside: (reason, item) => (reason === 'expired' ? this.#giveUp(reason, item) : sink.setAside?.(reason, item)),
        oddity: (kind) => sink.oddity?.(kind),
      },
      state?.open,
    );
  }

  /** Set while a refit is due and not ready. Await it before the next call. */
  get blocked(): Promise<void> | null {
    return this.#learner.blocked;
  }

  get serving(): Version {
    return this.#versions.serving;
  }

  accept(item: Example | Outcome): void {
    // Frozen here, not straight after learning, because only now is a refit that fell due certain to be in.
    if (this.#versions.wantsCandidate(this.#counts.learned)) {
      const untried = this.#versions.propose(this.#learner.freeze(), this.#counts.learned, this.#open.now);
      if (untried !== null) this.#publish(untried);
    }
    if (item.type === 'Example') this.#start(item);
    else this.#end(item);
  }

  command(command: OperatorCommand): void {
    this.#versions.pin(command.kind === 'unpin' ? null : command.version);
    this.#notice(command.kind, command.reason, command.issuedAt);
  }

  /** No more history will come: gives up on replayed examples with no outcome, and evaluates the last ones. */
  finish(): void {
    this.#open.expireReplayed();
    if (this.#counts.learned > this.#counts.evaluatedAt) this.#evaluate();
  }

  summary(): TrainerSummary {
    const { predicted, learned, unlearned, drifts } = this.#counts;
    const { size: open, now: time } = this.#open;
    const scores = this.#scoring.scores();
    return {
      predicted,
      learned,
      unlearned: { ...unlearned },
      drifts,
      open,
      time,
      version: this.serving.info.version,
      pinned: this.#versions.isPinned,
      scores,
    };
  }

  /** Plain data for `encodeState`, valid until the next call. */
  save(): unknown {
    return {
      counts: this.#counts,
      learner: this.#learner.save(),
      versions: this.#versions.save(),
      open: this.#open.save(),
      scoring: this.#scoring.save(),
      drift: this.#drift.save(),
    } satisfies TrainerState;
  }

  close(): Promise<void> {
    return this.#learner.close();
  }

  #start(example: Example): void {
    if (!this.#open.admits(example)) return;
    if (!this.#counts.begun) {
      this.#counts.begun = true;
      const first = this.#versions.begin(example.time);
      this.#sink.versioned?.(first.info, first.predictor);
    }
    const { info, predictor } = this.#versions.serving;
    const estimate = predictor.predict(example.features);
    this.#counts.predicted++;
    this.#sink.predicted?.(predictionRecord(example, estimate, info.version, this.#trips), example);
    const early = this.#open.open(example, estimate, info.version, this.#scoring.predictBaselines(example.features));
    if (early !== undefined) this.#end(early);
  }

  #end(outcome: Outcome): void {
    const open = this.#open.close(outcome);
    if (open === undefined) return;
    const actual = outcome.value ?? (outcome.time - open.example.time) / 1000;
    const flaw = this.#trips ? flawOfTrip(open.example, outcome, actual, this.#settings) : null;
    if (flaw !== null) {
      this.#giveUp(flaw, outcome);
      return;
    }
    this.#sink.scored?.(this.#scoring.record(open, outcome, actual));
    this.#scoring.add(open, actual);
    this.#learn(open, actual);
    if (this.#counts.learned >= this.#counts.evaluateAt) this.#evaluate();
  }

  #learn({ example: { features }, estimate }: OpenExample, actual: number): void {
    const tried = this.#versions.try(features, actual, this.#open.now);
    if (tried !== null) this.#publish(tried);
    const change = this.#drift.add(estimate.prediction, actual);
    if (change !== null) {
      this.#counts.drifts++;
      this.#learner.noticeDrift();
      this.#notice('drift', change, null);
    }
    this.#learner.learn(features, estimate, actual);
    this.#counts.learned++;
  }

  #publish({ info, predictor }: Version): void {
    this.#sink.versioned?.(info, predictor);
    if (info.status !== 'refused') return;
    this.#notice('refused', `version ${info.version}: ${info.reason}`, null);
    if (predictor.isFinite()) return;
    // No amount of learning mends a NaN, so learning resumes from the last good version.
    void this.#learner.close();
    this.#learner = createLearner(this.#settings, { from: this.#versions.newest.predictor.parameters });
  }

  #evaluate(): void {
    const counts = this.#counts;
    const { learned } = counts;
    counts.evaluatedAt = learned;
    counts.evaluateAt = learned + evaluationInterval(learned, this.#settings.evaluationWindow);
    const scores = this.#scoring.evaluate();
    if (scores === null) return;
    const head = { number: ++counts.evaluations, time: this.#open.now, learned, version: this.serving.info.version };
    this.#sink.evaluated?.({ ...head, ...scores });
  }

  #giveUp(reason: SetAsideReason, item: Example | Outcome): void {
    this.#counts.unlearned[reason] = (this.#counts.unlearned[reason] ?? 0) + 1;
    this.#sink.setAside?.(reason, item);
  }

  #notice(kind: NoticeKind, reason: string, issuedAt: number | null): void {
    const { learned } = this.#counts;
    this.#sink.noticed?.({ kind, time: this.#open.now, issuedAt, learned, version: this.serving.info.version, reason });
  }
}

function noCounts(settings: PipelineSettings): Counts {
  const evaluateAt = evaluationInterval(0, settings.evaluationWindow);
  return {
    begun: false,
    predicted: 0,
    learned: 0,
    unlearned: {},
    evaluations: 0,
    evaluatedAt: 0,
    evaluateAt,
    drifts: 0,
  };
}

/** Why a finished trip says nothing about the trip that was predicted, or null. */
function flawOfTrip(
  example: Example,
  outcome: Outcome,
  seconds: number,
  limits: PipelineSettings,
): SetAsideReason | null {
  if (seconds < 0) return 'end_before_start';
  if (!(seconds >= limits.minDurationSeconds && seconds <= limits.maxDurationSeconds)) return 'duration_out_of_range';
  const diverted =
    outcome.destination !== '' && example.destination !== '' && outcome.destination !== example.destination;
  return diverted ? 'other_destination' : null;
}
