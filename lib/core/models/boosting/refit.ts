import { type BoostingOptions, fitBoosted } from '../../trees/boosting.ts';
import type { Ensemble } from '../../trees/ensemble.ts';
import { clamp } from '../clamp.ts';
import { scaleOf, UNSEEN_SCALE } from '../readings/column-scale.ts';

export interface RefitJob {
  /** Row after row, each the columns and then the target. */
  readonly cells: Float64Array;
  readonly categorical: readonly boolean[];
  readonly options: Partial<BoostingOptions>;
}

export function refit({ cells, categorical, options }: RefitJob): Ensemble {
  const width = categorical.length + 1;
  const columnAt = (column: number): Float64Array => {
    const values = new Float64Array(cells.length / width);
    for (let row = 0; row < values.length; row++) values[row] = cells[row * width + column];
    return values;
  };
  const columns = categorical.map((_, column) => columnAt(column));
  return fitBoosted({ columns, categorical, target: withoutWildValues(columnAt(width - 1)) }, options);
}

/** Under a squared loss, one wild outcome would bend the trees for as long as it stays in the window. */
function withoutWildValues(target: Float64Array): Float64Array {
  const { least, most } = scaleOf(target, UNSEEN_SCALE);
  return target.map((value) => clamp(value, least, most));
}
