import {
  EvaluationWindow,
  type WindowScores,
  type WindowState,
} from '../../../lib/core/evaluation/evaluation-window.ts';
import { Scoreboard, type ScoreboardState, type Scores } from '../../../lib/core/evaluation/scoreboard.ts';
import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { Baselines } from './baselines.ts';

export interface ScoringState {
  readonly baselines: Record<string, unknown>;
  readonly board: ScoreboardState;
  readonly window: WindowState;
}

/** Scores the served model and the baselines by what they said at each start. */
export class Scoring {
  readonly baselines: Baselines;
  readonly #trips: boolean;
  readonly #board: Scoreboard;
  readonly #window: EvaluationWindow;

  constructor(settings: PipelineSettings, state?: ScoringState) {
    this.baselines = new Baselines(settings, state?.baselines);
    this.#trips = settings.target === null;
    this.#board = new Scoreboard(this.baselines.names, state?.board);
    this.#window = new EvaluationWindow(this.baselines.names, settings.evaluationWindow, state?.window);
  }

  add(buffer: FeatureBuffer, rows: Rows): void {
    this.#board.add(buffer, rows);
  }

  /** Keeps the rows for `evaluate`. */
  remember(buffer: FeatureBuffer, rows: Rows): void {
    for (let index = 0; index < rows.length; index++) {
      // Before its first outcome a model of readings cannot know their scale, and one such error would rule the window.
      if (this.#trips || buffer.version[rows[index]] > 1) this.#window.add(buffer, rows[index]);
    }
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
    return { baselines: this.baselines.save(), board: this.#board.save(), window: this.#window.save() };
  }

  /** Readings have no segments. */
  #segmented<Result extends Pick<Scores, 'segments'>>(result: Result): Result {
    return this.#trips ? result : { ...result, segments: [] };
  }
}
