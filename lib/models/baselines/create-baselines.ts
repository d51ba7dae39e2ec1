import type { BaselineName } from '../../../schemas/results.ts';
import { ROUTE_SECONDS } from '../../examples/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import type { Baseline } from '../model.ts';
import { type LineState, learnLine, lineSeconds, startLine } from '../trips/distance-line.ts';
import { LeastSquares, type LeastSquaresState } from './least-squares.ts';
import { PairMedian, type PairMedianState } from './pair-median.ts';

/** `states` holds what each baseline's `save` returned, by name. */
export function createBaselines(
  settings: PipelineSettings,
  states: Record<string, unknown> = {},
): Partial<Record<BaselineName, Baseline>> {
  if (settings.target !== null) {
    return { least_squares: new LeastSquares(settings, states.least_squares as LeastSquaresState | undefined) };
  }
  const line = (states.line as LineState | undefined) ?? startLine();
  return {
    line: {
      predict: (features) => lineSeconds(line.head, features, settings),
      learn: (features, actual) => learnLine(line, features, actual, settings),
      save: () => line,
    },
    pair_median: new PairMedian(settings, states.pair_median as PairMedianState | undefined),
    route: { predict: (features) => features[ROUTE_SECONDS], learn: () => {}, save: () => null },
  };
}
