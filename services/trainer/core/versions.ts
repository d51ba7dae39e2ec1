import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import { Learner } from '../../../lib/core/models/learner.ts';
import { loadPredictor } from '../../../lib/core/models/load-predictor.ts';
import type { ModelParameters, Predictor } from '../../../lib/core/models/model.ts';
import { splitOffOpen } from '../../../lib/core/models/open-trips/open-predictor.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { VersionInfo } from '../../../schemas/results.ts';
import { INFANCY, trialLength, VersionClock, type VersionClockState, versionInterval } from './cadence.ts';
import { Guard, type GuardState } from './guard.ts';
import { Lessons, type LessonsState } from './lessons.ts';
import { streamRulesOf } from './stream-rules.ts';
import { newTrial, runTrial, summaryOfTrial, type TrialState, verdictOf } from './trial.ts';

export interface Version {
  readonly info: VersionInfo;
  /** The newest version's is the learner itself, and so it holds only until the next version. */
  readonly predictor: Predictor;
}

export interface SavedVersion {
  readonly info: VersionInfo;
  readonly parameters: ModelParameters;
}

/** The parts after `nextAt` are there from model format 2 on. Before, the newest version was a copy, with its own parameters. */
export interface VersionsState {
  readonly newest: { readonly info: VersionInfo; readonly parameters?: ModelParameters | null };
  readonly pinned: SavedVersion | null;
  readonly made: number;
  readonly nextAt: number;
  readonly fallback?: ModelParameters;
  readonly trial?: TrialState | null;
  readonly lessons?: LessonsState;
  readonly guard?: GuardState;
  readonly clock?: VersionClockState;
}

export interface VersionsListener {
  versioned(version: Version): void;
  refused(reason: string, time: number): void;
}

/** When a version is made: the count of finished examples, the stream's time, and the time of the event at hand. */
export interface Moment {
  readonly learned: number;
  readonly time: number;
  readonly eventTime: number;
}

const copyOf = ({ model, head, arrays }: ModelParameters): ModelParameters => ({
  model,
  head,
  arrays: Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, array.slice()])),
});

/**
 * Makes versions, and says which serves: the pinned one, or else the newest. Outcomes wait until a version is due, and
 * are learned only then. So the learner is the newest version, and making one copies nothing.
 */
export class Versions {
  readonly clock: VersionClock;
  learner: Learner;
  readonly #settings: PipelineSettings;
  readonly #listener: VersionsListener;
  readonly #lessons: Lessons;
  readonly #guard: Guard;
  #newest: Version;
  #pinned: Version | null;
  /** A copy from which learning resumes if it ever yields a NaN. */
  #fallback: ModelParameters;
  #trial: TrialState | null;
  #made: number;
  /** The count of finished examples at which a version is due whatever the time, and new trees may begin their trial. */
  #nextAt: number;

  constructor(
    settings: PipelineSettings,
    listener: VersionsListener,
    { from, learner, state }: { from?: ModelParameters; learner?: unknown; state?: VersionsState },
  ) {
    this.#settings = settings;
    this.#listener = listener;
    this.learner = new Learner(settings, state ? { state: learner } : { from });
    this.clock = new VersionClock(settings, state?.clock);
    this.#lessons = new Lessons(settings, state?.lessons);
    this.#guard = new Guard(settings, state?.guard);
    const first = { version: 1, model: settings.model, time: 0, learned: 0, reason: '', trial: null };
    const { info, parameters } = state?.newest ?? { info: { ...first, status: 'served' } };
    this.#newest = parameters ? this.#load({ info, parameters }) : { info, predictor: this.learner.predictor };
    this.#pinned = state?.pinned ? this.#load(state.pinned) : null;
    this.#fallback = state?.fallback ?? copyOf(this.#newest.predictor.parameters);
    this.#trial = state?.trial ?? null;
    this.#made = state?.made ?? 1;
    this.#nextAt = state?.nextAt ?? (streamRulesOf(settings).hasFirstGuess || from ? INFANCY : 1);
  }

  get serving(): Version {
    return this.#pinned ?? this.#newest;
  }

  get newest(): Version {
    return this.#newest;
  }

  /** The highest number that a version has. */
  get made(): number {
    return this.#made;
  }

  get isPinned(): boolean {
    return this.#pinned !== null;
  }

  /** Whether a new version would know more than the newest. */
  get hasLessons(): boolean {
    return this.#lessons.count > 0;
  }

  /** Dates and announces the first version, which exists before there is an event time. */
  begin(time: number): void {
    this.#newest = { ...this.#newest, info: { ...this.#newest.info, time } };
    this.#listener.versioned(this.#newest);
  }

  /** Announces the newest version again under a higher number, from which later ones count on. */
  reissue(version: number): void {
    const { info, predictor } = this.#newest;
    this.#made = version - 1;
    this.#publish(predictor, info, null, null);
  }

  pin(version: SavedVersion | null): void {
    this.#pinned = version && this.#load(version);
  }

  /** How many more examples can finish before a version is due by their count. */
  capacity(learned: number): number {
    const trial = this.#trial;
    return Math.min(this.#nextAt - learned, trial === null ? Number.POSITIVE_INFINITY : trial.left);
  }

  /** `taught` has the ends, and the rows that nobody asked about. */
  hear(buffer: FeatureBuffer, ends: Rows, taught: Rows, moment: Moment): void {
    this.#lessons.add(taught);
    this.#guard.hear(buffer, ends);
    const trial = this.#trial;
    if (trial === null) return;
    // Trees have no say in a trip with an open destination, so they are tried on it as it was ridden.
    const [told] = splitOffOpen(buffer, taught);
    runTrial(trial, buffer, told, this.learner.challenger, this.learner.predictor);
    trial.left -= ends.length;
    if (trial.left <= 0) this.#decide(trial, buffer, moment);
  }

  /** The micro-batch is over, and its rows may be reused. */
  detach(buffer: FeatureBuffer): void {
    this.#lessons.detach(buffer);
  }

  /** Call it before a step, not straight after learning: only then is a refit that fell due certain to be in. */
  renewByCount(buffer: FeatureBuffer, moment: Moment): void {
    const { learned } = moment;
    if (learned < this.#nextAt) return;
    this.#nextAt = learned + versionInterval(learned);
    this.renew(buffer, moment);
    if (this.#trial === null && this.learner.beginTrial()) this.#trial = newTrial(trialLength(learned));
  }

  renew(buffer: FeatureBuffer, moment: Moment): void {
    if (this.#learn(buffer, moment)) this.#publish(this.learner.predictor, moment, null, null);
  }

  /** Looks at all that the learner holds, which is too much work for every version, and keeps a copy if it is sound. */
  audit(moment: Moment): void {
    const { predictor } = this.learner;
    if (predictor.isFinite()) this.#fallback = copyOf(predictor.parameters);
    else this.#fallBack(moment);
  }

  save(): VersionsState {
    const { info, predictor } = this.#newest;
    return {
      newest: { info, parameters: predictor === this.learner.predictor ? null : copyOf(predictor.parameters) },
      pinned: this.#pinned && { info: this.#pinned.info, parameters: this.#pinned.predictor.parameters },
      made: this.#made,
      nextAt: this.#nextAt,
      fallback: this.#fallback,
      trial: this.#trial,
      lessons: this.#lessons.save(),
      guard: this.#guard.state,
      clock: this.clock.state,
    };
  }

  /** True if the learner has changed, and is yet to be published. */
  #learn(buffer: FeatureBuffer, moment: Moment): boolean {
    if (!this.hasLessons) return false;
    this.clock.restart(moment.time, moment.eventTime);
    const verdict = this.#guard.verdict(moment.learned);
    if (verdict === 'wait') return false;
    let wild = 0;
    this.#lessons.take(buffer, (holder, rows) => {
      const sound = verdict === 'sift' ? this.#guard.withoutWild(holder, rows) : rows;
      wild += rows.length - sound.length;
      this.learner.learnRows(holder, sound);
    });
    if (wild > 0)
      this.#listener.refused(`a stretch of ${wild} wild outcomes has passed, and was not learned`, moment.time);
    if (this.learner.seemsFinite()) return true;
    this.#fallBack(moment);
    return false;
  }

  #decide(trial: TrialState, buffer: FeatureBuffer, moment: Moment): void {
    const { learner } = this;
    const refusal = verdictOf(trial);
    this.#trial = null;
    if (refusal !== null) this.#publish(learner.challenger, moment, refusal, trial);
    learner.endTrial(refusal === null);
    if (refusal !== null) return;
    this.#learn(buffer, moment);
    if (this.learner === learner) this.#publish(learner.predictor, moment, null, trial);
  }

  /** No amount of learning mends a NaN. */
  #fallBack(moment: Moment): void {
    this.#publish(this.learner.predictor, moment, 'its parameters are not finite', null);
    void this.learner.close();
    this.learner = new Learner(this.#settings, { from: this.#fallback });
    this.#trial = null;
    this.#publish(this.learner.predictor, moment, null, null);
  }

  #publish(
    predictor: Predictor,
    { learned, time }: Omit<Moment, 'eventTime'>,
    refusal: string | null,
    trial: TrialState | null,
  ): void {
    const info: VersionInfo = {
      version: ++this.#made,
      model: this.#settings.model,
      time,
      learned,
      status: refusal !== null ? 'refused' : this.isPinned ? 'held' : 'served',
      reason: refusal ?? '',
      trial: trial && summaryOfTrial(trial),
    };
    if (refusal === null) {
      this.#newest = { info, predictor };
      this.#listener.versioned(this.#newest);
      return;
    }
    this.#listener.versioned(this.#load({ info, parameters: copyOf(predictor.parameters) }));
    this.#listener.refused(`version ${info.version}: ${refusal}`, time);
  }

  #load({ info, parameters }: SavedVersion): Version {
    return { info, predictor: loadPredictor(this.#settings, parameters) };
  }
}
