import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import { estimateColumns } from '../../../lib/core/models/estimates.ts';
import { loadPredictor } from '../../../lib/core/models/load-predictor.ts';
import type { ModelParameters, Predictor } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { VersionInfo } from '../../../schemas/results.ts';
import { INFANCY, trialLength, versionInterval } from './cadence.ts';
import { streamRulesOf } from './stream-rules.ts';
import { addToTrial, newTrial, type TrialState, verdictOf } from './trial.ts';

export interface Version {
  readonly info: VersionInfo;
  readonly predictor: Predictor;
}

export interface SavedVersion {
  readonly info: VersionInfo;
  readonly parameters: ModelParameters;
}

interface Candidate<Model> {
  readonly model: Model;
  readonly learned: number;
  readonly trial: TrialState;
}

export interface VersionsState {
  readonly newest: SavedVersion;
  readonly pinned: SavedVersion | null;
  readonly candidate: Candidate<ModelParameters> | null;
  readonly made: number;
  readonly nextAt: number;
}

/** Which version serves: the pinned one, or else the newest that passed its trial. */
export class Versions {
  readonly #settings: PipelineSettings;
  #newest: Version;
  #pinned: Version | null = null;
  #candidate: Candidate<Predictor> | null = null;
  /** The last one to be replaced or refused. */
  #retired: Predictor | undefined;
  /** By buffer: where a trial's predictions go, so that they do not replace those that were served. */
  readonly #scratch = new WeakMap<FeatureBuffer, FeatureBuffer>();
  #made = 1;
  /** The count of learned examples at which the next candidate is frozen. */
  #nextAt = INFANCY;

  /** Starts from an untried first version, or from saved state. */
  constructor(settings: PipelineSettings, start: { first: Predictor; warm: boolean } | { state: VersionsState }) {
    this.#settings = settings;
    if ('first' in start) {
      const info = { version: 1, model: settings.model, time: 0, learned: 0, reason: '', trial: null };
      this.#newest = { info: { ...info, status: 'served' }, predictor: start.first };
      if (!streamRulesOf(settings).hasFirstGuess && !start.warm) this.#nextAt = 1;
      return;
    }
    const { newest, pinned, candidate, made, nextAt } = start.state;
    this.#newest = this.#load(newest);
    this.#pinned = pinned && this.#load(pinned);
    this.#candidate = candidate && { ...candidate, model: loadPredictor(settings, candidate.model) };
    this.#made = made;
    this.#nextAt = nextAt;
  }

  get serving(): Version {
    return this.#pinned ?? this.#newest;
  }

  get newest(): Version {
    return this.#newest;
  }

  get isPinned(): boolean {
    return this.#pinned !== null;
  }

  /** Dates the first version, which exists before there is an event time. */
  begin(time: number): Version {
    this.#newest = { ...this.#newest, info: { ...this.#newest.info, time } };
    return this.#newest;
  }

  pin(version: SavedVersion | null): void {
    this.#pinned = version && this.#load(version);
  }

  wantsCandidate(learned: number): boolean {
    return learned >= this.#nextAt && this.#candidate === null;
  }

  /** How many more examples can be learned before a version is due to be frozen or to serve. */
  capacity(learned: number): number {
    const candidate = this.#candidate;
    return candidate === null ? this.#nextAt - learned : trialLength(candidate.learned) - candidate.trial.n;
  }

  takeRetired(): Predictor | undefined {
    const retired = this.#retired;
    this.#retired = undefined;
    return retired;
  }

  /** Gives the new version at once if it needs no trial. */
  propose(model: Predictor, learned: number, time: number): Version | null {
    this.#candidate = { model, learned, trial: newTrial() };
    this.#nextAt = learned + versionInterval(learned);
    return trialLength(learned) === 0 ? this.#decide(this.#candidate, time) : null;
  }

  /** Tries the candidate on finished examples, at most `capacity`. Gives the new version when its trial ends. */
  try(buffer: FeatureBuffer, rows: Rows, time: number): Version | null {
    const candidate = this.#candidate;
    if (candidate === null) return null;
    const { info, predictor } = this.#newest;
    const { actual, version, prediction } = buffer.of(scoreColumns);
    const scratch = this.#scratch.get(buffer) ?? buffer.withScratch(estimateColumns);
    this.#scratch.set(buffer, scratch);
    const again = scratch.of(estimateColumns).prediction;
    // Most rows were predicted by this very version at their start.
    predictor.predictRows(
      scratch,
      rows.filter((row) => version[row] !== info.version),
    );
    const serving = Array.from(rows, (row) => (version[row] === info.version ? prediction : again)[row]);
    candidate.model.predictRows(scratch, rows);
    for (const [index, row] of rows.entries()) {
      addToTrial(candidate.trial, Math.abs(again[row] - actual[row]), Math.abs(serving[index] - actual[row]));
    }
    return candidate.trial.n < trialLength(candidate.learned) ? null : this.#decide(candidate, time);
  }

  save(): VersionsState {
    const saved = ({ info, predictor }: Version): SavedVersion => ({ info, parameters: predictor.parameters });
    const candidate = this.#candidate && { ...this.#candidate, model: this.#candidate.model.parameters };
    const pinned = this.#pinned && saved(this.#pinned);
    return { newest: saved(this.#newest), pinned, candidate, made: this.#made, nextAt: this.#nextAt };
  }

  #decide({ model, learned, trial }: Candidate<Predictor>, time: number): Version {
    const refusal = model.isFinite() ? verdictOf(trial) : 'its parameters are not finite';
    const { n, candidateError, servingError } = trial;
    const info: VersionInfo = {
      version: ++this.#made,
      model: this.#settings.model,
      time,
      learned,
      status: refusal !== null ? 'refused' : this.isPinned ? 'held' : 'served',
      reason: refusal ?? '',
      trial:
        n > 0 && Number.isFinite(candidateError) ? { n, mae: candidateError / n, servingMae: servingError / n } : null,
    };
    const version = { info, predictor: model };
    this.#retired = refusal === null ? this.#newest.predictor : model;
    if (refusal === null) this.#newest = version;
    this.#candidate = null;
    return version;
  }

  #load({ info, parameters }: SavedVersion): Version {
    return { info, predictor: loadPredictor(this.#settings, parameters) };
  }
}
