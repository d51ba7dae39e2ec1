export interface BenchOptions {
  /** Times each side runs. */
  readonly rounds: number;
  /** Multiplies every workload's size; below 1 for a quick look, whose figures are not the documented ones. */
  readonly scale: number;
}

/** One row of the results. */
export interface Finding {
  readonly work: string;
  readonly beside: string;
  readonly result: string;
  readonly target: string;
  /** Null where there is no target. */
  readonly met: boolean | null;
  /** Each side's own figures: rate, peak memory, accuracy. */
  readonly detail: string;
}

/** The default export of a `suite.ts` in any folder of bench/. The folder's name selects it. */
export type Suite = (options: BenchOptions) => AsyncIterable<Finding>;
