import type { BaselineName } from '../../../schemas/results.ts';
import { rowOf } from '../features/feature-buffer.ts';
import type { Baseline } from '../models/model.ts';
import { type LineState, learnLine, lineSeconds, startLine } from '../models/trips/distance-line.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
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
      run(buffer, steps, said) {
        for (let index = 0; index < steps.length; index++) {
          const step = steps[index];
          if (step >= 0) said[step] = lineSeconds(line.head, buffer, step, settings);
          else learnLine(line, buffer, ~step, settings);
        }
      },
      save: () => line,
    },
    pair_median: new PairMedian(settings, states.pair_median as PairMedianState | undefined),
    route: {
      run({ routeSeconds }, steps, said) {
        for (let index = 0; index < steps.length; index++)
          said[rowOf(steps[index])] = routeSeconds[rowOf(steps[index])];
      },
      save: () => null,
    },
  };
}
