import { type Algorithm, type Candidate, candidatesOf, type Grid, isLinear } from './candidates.ts';
import { meanOf, rowCount } from './dataset.ts';
import { JobPool } from './job-pool.ts';
import type { FinalFit, Workbench } from './jobs.ts';

export interface SearchOptions {
  readonly algorithms: readonly Algorithm[];
  readonly grid: Grid;
  /** 0 for no cross-validation, which leaves no room for a choice between candidates. */
  readonly folds: number;
  readonly threads: number;
  readonly onProgress?: (fitsDone: number, fits: number) => void;
  readonly signal?: AbortSignal;
}

export interface Trial {
  readonly parameters: Candidate['parameters'];
  /** The mean over the folds. */
  readonly score: number;
  readonly foldScores: readonly number[];
}

export interface Finalist extends FinalFit {
  /** Best first. Empty without cross-validation. */
  readonly trials: readonly Trial[];
}

/** Cross-validates each algorithm's grid on the training rows, then fits its best candidate on all of them. */
export async function searchModels(bench: Workbench, options: SearchOptions): Promise<Finalist[]> {
  const { algorithms, folds, signal } = options;
  const grids = algorithms.map((algorithm) => candidatesOf(algorithm, options.grid, rowCount(bench.train)));
  const jobs = grids.flat().flatMap((candidate) => Array.from({ length: folds }, (_, fold) => ({ candidate, fold })));
  const fits = jobs.length + algorithms.length;
  let done = 0;
  const onProgress = (share: number): void => {
    done += share;
    options.onProgress?.(done, fits);
  };
  // One linear fit is over before a thread could be handed its rows.
  const threads = fits === 1 && isLinear(algorithms[0]) ? 0 : options.threads;
  const pool = new JobPool(bench, { threads, onProgress, signal });
  try {
    const scores = await pool.run(jobs);
    const rankings = grids.map((candidates) =>
      candidates
        .map((candidate) => {
          const foldScores = scores.filter((_, index) => jobs[index].candidate === candidate);
          return { candidate, score: meanOf(new Float64Array(foldScores)), foldScores };
        })
        .sort((a, b) => a.score - b.score || 0),
    );
    const finals = await pool.run(rankings.map(([{ candidate }]) => ({ candidate, fold: null })));
    return finals.map((final, index) => {
      const trials = rankings[index].map(({ candidate, ...trial }) => ({ parameters: candidate.parameters, ...trial }));
      return { ...final, trials: folds > 0 ? trials : [] };
    });
  } finally {
    await pool.close();
  }
}
