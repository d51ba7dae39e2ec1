import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { Random } from '../../base/random.ts';
import { rowsWhere } from './dataset.ts';

export const SPLITS = ['random', 'last', 'distinct', 'none'] as const;

export interface SplitOptions {
  readonly split: (typeof SPLITS)[number];
  /** Under 1 a share, and from 1 on a count: of rows, or of distinct values. */
  readonly testSize: number;
  readonly seed: number;
}

export interface Parts {
  readonly train: Int32Array;
  readonly test: Int32Array;
}

/** `keys` are the values by which a `distinct` split goes. Each part keeps the rows' order. */
export function splitRows(count: number, keys: Float64Array | null, { split, testSize, seed }: SplitOptions): Parts {
  if (split === 'none') return { train: rowsWhere(count, () => true), test: new Int32Array(0) };
  const { places, units } =
    split === 'last' ? { places: rowsWhere(count, () => true), units: count } : shuffledPlaces(count, keys, seed);
  const trained = testSize >= 1 ? units - testSize : Math.floor(units * (1 - testSize) + 1e-6);
  if (trained < 1 || trained >= units) {
    throw new TripcastError(
      'input',
      `A test size of ${testSize} cannot divide ${units} ${unitsName(keys)} in two. Change --test-size, or use --split none.`,
    );
  }
  return {
    train: rowsWhere(count, (row) => places[row] < trained),
    test: rowsWhere(count, (row) => places[row] >= trained),
  };
}

/** Each row's fold. Rows with the same key share one. */
export function assignFolds(count: number, keys: Float64Array | null, folds: number, seed: number): Int32Array {
  const { places, units } = shuffledPlaces(count, keys, seed + 1);
  if (units < folds) {
    throw new TripcastError(
      'input',
      `${units} ${unitsName(keys)} to train on cannot fill ${folds} folds. Lower --folds.`,
    );
  }
  return places.map((place) => place % folds);
}

/** By row: its place, or its key's, in a seeded shuffle. */
function shuffledPlaces(count: number, keys: Float64Array | null, seed: number) {
  if (!keys) return { places: shuffled(count, seed), units: count };
  const placeOf = new Map<number, number>();
  for (let row = 0; row < count; row++) placeOf.set(keys[row], 0);
  const order = shuffled(placeOf.size, seed);
  for (const [rank, key] of new Float64Array(placeOf.keys()).sort().entries()) placeOf.set(key, order[rank]);
  const places = new Int32Array(count);
  for (let row = 0; row < count; row++) places[row] = placeOf.get(keys[row]) as number;
  return { places, units: placeOf.size };
}

function shuffled(count: number, seed: number): Int32Array {
  const random = new Random(seed);
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) {
    const other = random.below(index + 1);
    order[index] = order[other];
    order[other] = index;
  }
  return order;
}

function unitsName(keys: Float64Array | null): string {
  return keys ? 'distinct values' : 'rows';
}
