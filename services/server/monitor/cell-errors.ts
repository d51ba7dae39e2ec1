import type { MapCell } from '../dashboard/dashboard-state.ts';
import { addError, type PlaceError } from './place-errors.ts';

/** About 220 m from south to north. */
const FIRST_DEGREES = 0.002;
const MOST_CELLS = 1500;
/** A cell with fewer is not sent: its error is noise, and it would show where single trips began. */
const FEWEST_TRIPS = 3;
/** The grid is too fine while over a tenth of the trips are in cells with fewer than this. */
const STEADY_TRIPS = 12;
const MOST_HALVINGS = 3;

interface Cell extends PlaceError {
  readonly row: number;
  readonly column: number;
}

type Grid = Map<number, Cell>;

/** The recent error of trips that start at bare coordinates, on a grid that grows coarser as it fills. */
export class CellErrors {
  private cells: Grid = new Map();
  private degrees = FIRST_DEGREES;

  add(latitude: number, longitude: number, error: number): void {
    addError(cellIn(this.cells, Math.floor(latitude / this.degrees), Math.floor(longitude / this.degrees)), error);
    if (this.cells.size <= 4 * MOST_CELLS) return;
    this.cells = coarser(this.cells);
    this.degrees *= 2;
  }

  list(): MapCell[] {
    let [cells, degrees] = [this.cells, this.degrees];
    for (let halvings = 0; halvings < MOST_HALVINGS && isTooFine(cells); halvings++)
      [cells, degrees] = [coarser(cells), 2 * degrees];
    const centre = (index: number): number => Number(((index + 0.5) * degrees).toFixed(4));
    return [...cells.values()]
      .filter(({ trips }) => trips >= FEWEST_TRIPS)
      .map(({ row, column, trips, mae }) => ({
        latitude: centre(row),
        longitude: centre(column),
        degrees,
        trips,
        mae,
      }));
  }
}

function cellIn(cells: Grid, row: number, column: number): Cell {
  const key = row * 2 ** 20 + column;
  const cell = cells.get(key) ?? { row, column, trips: 0, mae: 0 };
  if (cell.trips === 0) cells.set(key, cell);
  return cell;
}

function coarser(cells: Grid): Grid {
  const merged: Grid = new Map();
  for (const { row, column, trips, mae } of cells.values()) {
    const cell = cellIn(merged, row >> 1, column >> 1);
    cell.trips += trips;
    cell.mae += ((mae - cell.mae) * trips) / cell.trips;
  }
  return merged;
}

function isTooFine(cells: Grid): boolean {
  const counts = [...cells.values()].map(({ trips }) => trips);
  const sum = (some: number[]): number => some.reduce((total, trips) => total + trips, 0);
  const few = counts.filter((trips) => trips < STEADY_TRIPS);
  return counts.length - few.length > MOST_CELLS || sum(few) > sum(counts) / 10;
}
