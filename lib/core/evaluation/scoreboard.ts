import type { ScoreScope, SegmentScore } from '../../../schemas/results.ts';
import type { Rows } from '../features/feature-buffer.ts';
import { byBaseline } from './saved-baselines.ts';
import type { ScoreColumns } from './score-columns.ts';
import { groupOfCell, HEADLINE, OPEN_DESTINATION, SCORE_GROUPS, SegmentTally, UNKNOWN_PLACE } from './segments.ts';

export interface Score {
  readonly n: number;
  readonly mae: number;
  readonly rmse: number;
}

export interface GroupScores {
  /** By `served` and each baseline that predicted anything. */
  readonly models: Readonly<Record<string, Score>>;
  /** The served model's MAE over each baseline's, on the examples that both predicted. */
  readonly relativeMae: Readonly<Record<string, number>>;
  readonly coverage: number;
  readonly meanWidth: number;
}

export interface Scores extends GroupScores {
  /** The group that these cover: `headline`, unless no trip had two known places, or more were open or after the fact. */
  readonly group: ScoreScope;
  /** Of the trips with an open destination, if any was scored. */
  readonly open: GroupScores | null;
  /** Outcomes of readings that were predicted before anything was learned. No score counts them. */
  readonly coldStarts: number;
  readonly segments: readonly SegmentScore[];
}

export interface ScoreboardState {
  readonly served: Float64Array;
  readonly baselines: Float64Array;
  /** The first releases saved none. */
  readonly coldStarts?: number;
}

/** Per group and baseline: count, absolute error, squared error, and the served model's absolute error beside it. */
const SUMS = 4;

/** Running scores of the served model and the baselines. */
export class Scoreboard {
  readonly #names: readonly string[];
  readonly #served: SegmentTally;
  readonly #baselines: Float64Array;
  #coldStarts: number;

  /** `savedNames` are the baselines that the state was saved with. */
  constructor(names: readonly string[], state?: ScoreboardState, savedNames = names) {
    this.#names = names;
    this.#coldStarts = state?.coldStarts ?? 0;
    this.#served = new SegmentTally(state?.served);
    this.#baselines = new Float64Array(SCORE_GROUPS.length * names.length * SUMS);
    if (state) this.#baselines.set(byBaseline(state.baselines, savedNames, names, { before: 0, each: SUMS, blank: 0 }));
  }

  add({ cell, actual, prediction, low, high, coldStart, baselines }: ScoreColumns, rows: Rows): void {
    const sums = this.#baselines;
    const count = this.#names.length;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (coldStart[row] === 1) {
        this.#coldStarts++;
        continue;
      }
      this.#served.add(cell[row], actual[row], prediction[row], low[row], high[row]);
      const servedError = Math.abs(prediction[row] - actual[row]);
      for (let i = 0, at = groupOfCell(cell[row]) * count * SUMS; i < count; i++, at += SUMS) {
        const error = baselines[i][row] - actual[row];
        if (Number.isNaN(error)) continue;
        sums[at] += 1;
        sums[at + 1] += Math.abs(error);
        sums[at + 2] += error * error;
        sums[at + 3] += servedError;
      }
    }
  }

  scores(): Scores {
    const group = this.#served.mainGroup([HEADLINE, UNKNOWN_PLACE]);
    const open = this.#scoresOf(OPEN_DESTINATION);
    const segments = this.#served.segments();
    return {
      group: SCORE_GROUPS[group],
      ...this.#scoresOf(group),
      open: open.models.served.n > 0 ? open : null,
      coldStarts: this.#coldStarts,
      segments,
    };
  }

  save(): ScoreboardState {
    return { served: this.#served.sums, baselines: this.#baselines, coldStarts: this.#coldStarts };
  }

  #scoresOf(group: number): GroupScores {
    const { n, mae, rmse, coverage, meanWidth } = this.#served.group(group);
    const models: Record<string, Score> = { served: { n, mae, rmse } };
    const relativeMae: Record<string, number> = {};
    for (const [i, name] of this.#names.entries()) {
      const [count, absolute, squared, served] = this.#baselines.subarray((group * this.#names.length + i) * SUMS);
      if (count === 0) continue;
      models[name] = { n: count, mae: absolute / count, rmse: Math.sqrt(squared / count) };
      if (absolute > 0) relativeMae[name] = served / absolute;
    }
    return { models, relativeMae, coverage, meanWidth };
  }
}
