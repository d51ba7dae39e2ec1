import { EvaluationWindow, type WindowScores, type WindowState } from '../../../lib/evaluation/evaluation-window.ts';
import { Scoreboard, type ScoreboardState, type Scores } from '../../../lib/evaluation/scoreboard.ts';
import { cellOfTrip } from '../../../lib/evaluation/segments.ts';
import { distanceMetres, scoreGroupOf } from '../../../lib/examples/features.ts';
import { createBaselines } from '../../../lib/models/baselines/create-baselines.ts';
import type { Baseline } from '../../../lib/models/model.ts';
import type { PipelineSettings } from '../../../lib/settings/pipeline-settings.ts';
import type { Features, Outcome } from '../../../schemas/examples.ts';
import type { BaselineName, ScoredOutcome } from '../../../schemas/results.ts';
import type { OpenExample } from './open-examples.ts';

export interface ScoringState {
  readonly baselines: Record<string, unknown>;
  readonly board: ScoreboardState;
  readonly window: WindowState;
}

/** Runs the baselines beside the served model, and scores them all by what they said at each start. */
export class Scoring {
  readonly #trips: boolean;
  readonly #names: readonly BaselineName[];
  readonly #baselines: readonly Baseline[];
  readonly #board: Scoreboard;
  readonly #window: EvaluationWindow;

  constructor(settings: PipelineSettings, state?: ScoringState) {
    const baselines = createBaselines(settings, state?.baselines);
    this.#trips = settings.target === null;
    this.#names = Object.keys(baselines) as BaselineName[];
    this.#baselines = Object.values(baselines);
    this.#board = new Scoreboard(this.#names, state?.board);
    this.#window = new EvaluationWindow(this.#names, settings.evaluationWindow, state?.window);
  }

  predictBaselines(features: Features): number[] {
    const baselines = this.#baselines;
    const predictions = new Array<number>(baselines.length);
    for (let i = 0; i < baselines.length; i++) predictions[i] = baselines[i].predict(features);
    return predictions;
  }

  add({ example: { features }, estimate, version, baselines }: OpenExample, actual: number): void {
    const cell = this.#trips ? cellOfTrip(features) : 0;
    this.#board.add(cell, actual, estimate, baselines);
    if (this.#trips) this.#window.add(cell, actual, estimate, baselines, distanceMetres(features));
    // Before its first outcome a model of readings cannot know their scale, and one such error would rule the window.
    else if (version > 1) this.#window.add(cell, actual, estimate, baselines, Number.NaN);
    for (const baseline of this.#baselines) baseline.learn(features, actual);
  }

  record({ example, estimate, version, baselines }: OpenExample, outcome: Outcome, actual: number): ScoredOutcome {
    const said = (name: BaselineName): number | null => {
      const at = this.#names.indexOf(name);
      return at < 0 || Number.isNaN(baselines[at]) ? null : baselines[at];
    };
    return {
      id: example.id,
      time: example.time,
      outcomeTime: outcome.time,
      prediction: estimate.prediction,
      low: estimate.low,
      high: estimate.high,
      version,
      origin: example.origin,
      destination: example.destination,
      actual,
      error: estimate.prediction - actual,
      group: this.#trips ? scoreGroupOf(example.features) : 'headline',
      line: said('line'),
      pairMedian: said('pair_median'),
      route: said('route'),
      leastSquares: said('least_squares'),
    };
  }

  /** Null while the window is empty. */
  evaluate(): WindowScores | null {
    return this.#window.isEmpty ? null : this.#segmented(this.#window.evaluate());
  }

  /** Of everything since the first example. */
  scores(): Scores {
    return this.#segmented(this.#board.scores());
  }

  save(): ScoringState {
    const baselines = Object.fromEntries(this.#names.map((name, i) => [name, this.#baselines[i].save()]));
    return { baselines, board: this.#board.save(), window: this.#window.save() };
  }

  /** Readings have no segments. */
  #segmented<Result extends Pick<Scores, 'segments'>>(result: Result): Result {
    return this.#trips ? result : { ...result, segments: [] };
  }
}
