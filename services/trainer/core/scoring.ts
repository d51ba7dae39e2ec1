import {
  EvaluationWindow,
  type WindowScores,
  type WindowState,
} from '../../../lib/core/evaluation/evaluation-window.ts';
import type { ScoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import { Scoreboard, type ScoreboardState, type Scores } from '../../../lib/core/evaluation/scoreboard.ts';
import type { Rows } from '../../../lib/core/features/feature-buffer.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { Baselines } from './baselines.ts';
import { type StreamRules, streamRulesOf } from './stream-rules.ts';

export interface ScoringState {
  readonly baselines: Record<string, unknown>;
  readonly board: ScoreboardState;
  readonly window: WindowState;
}

/** Scores the served model and the baselines by what they predicted at each start. */
export class Scoring {
  readonly baselines: Baselines;
  readonly #rules: StreamRules;
  readonly #board: Scoreboard;
  readonly #window: EvaluationWindow;

  constructor(settings: PipelineSettings, state?: ScoringState) {
    this.baselines = new Baselines(settings, state?.baselines);
    this.#rules = streamRulesOf(settings);
    const { names } = this.baselines;
    const savedNames = state ? Object.keys(state.baselines) : names;
    this.#board = new Scoreboard(names, state?.board, savedNames);
    this.#window = new EvaluationWindow(names, settings.evaluationWindow, state?.window, savedNames);
  }

  add(columns: ScoreColumns, rows: Rows): void {
    this.#board.add(columns, rows);
  }

  /** Keeps the rows for `evaluate`. */
  remember(columns: ScoreColumns, rows: Rows): void {
    for (let index = 0; index < rows.length; index++) {
      if (columns.coldStart[rows[index]] !== 1) this.#window.add(columns, rows[index]);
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

  #segmented<Result extends Pick<Scores, 'segments'>>(result: Result): Result {
    return this.#rules.hasSegments ? result : { ...result, segments: [] };
  }
}
