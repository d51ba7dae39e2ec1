import type { Features } from '../../../../schemas/examples.ts';
import { mix } from '../../../base/random.ts';

/** The table grows up to this. Series begin to push one another out at about two thirds of it. */
export const MOST_SLOTS = 2 ** 16;
/** A series lies in one of this many slots, from the one that its hash names. */
const REACH = 16;
/** A slot begins with its series' key and the turn of its last use, which is 0 while it is free. */
export const SLOT_HEAD = 2;
const [KEY, TURN] = [0, 1];

/** `place` is the series' among the features, or -1. Readings that name no series share one. */
export const seriesKey = (features: Features, place: number): number => (place < 0 ? 0 : features[place] || 0);

export interface SeriesCells {
  /** A longer array takes its place when the table grows. */
  cells: Float64Array;
}

/** A few numbers for each series, in bounded memory. When it is full, a series that has long been silent is forgotten. */
export class SeriesTable {
  readonly #state: SeriesCells;
  readonly #first: number;
  readonly #stride: number;

  /** The table lies in the cells from `first` on, and may begin with none. */
  constructor(state: SeriesCells, fields: number, first = 0) {
    this.#state = state;
    this.#first = first;
    this.#stride = SLOT_HEAD + fields;
  }

  /** Where the series' fields begin in `cells`, or -1. */
  find(key: number): number {
    const { cells } = this.#state;
    const at = this.#slotFor(key);
    return at >= 0 && cells[at + TURN] > 0 && cells[at + KEY] === key ? at + SLOT_HEAD : -1;
  }

  /** As `find`, but a new series is given fields of 0. `turn` is above 0, and rises from call to call. */
  claim(key: number, turn: number): number {
    while (this.#lacksRoomFor(key) && this.#slotCount() < MOST_SLOTS) this.#grow();
    const { cells } = this.#state;
    const at = this.#slotFor(key);
    if (cells[at + KEY] !== key) cells.fill(0, at, at + this.#stride);
    cells[at + KEY] = key;
    cells[at + TURN] = turn;
    return at + SLOT_HEAD;
  }

  /** The series' own slot, or else the one within reach that has gone unused for longest. */
  #slotFor(key: number): number {
    const { cells } = this.#state;
    const count = this.#slotCount();
    let idlest = -1;
    for (let step = 0, home = mix(key); step < Math.min(REACH, count); step++) {
      const at = this.#first + ((home + step) & (count - 1)) * this.#stride;
      // No slot is ever freed, so the series cannot lie beyond a free one.
      if (cells[at + TURN] === 0 || cells[at + KEY] === key) return at;
      if (idlest < 0 || cells[at + TURN] < cells[idlest + TURN]) idlest = at;
    }
    return idlest;
  }

  #slotCount(): number {
    return (this.#state.cells.length - this.#first) / this.#stride;
  }

  #lacksRoomFor(key: number): boolean {
    const { cells } = this.#state;
    const at = this.#slotFor(key);
    return at < 0 || (cells[at + TURN] > 0 && cells[at + KEY] !== key);
  }

  #grow(): void {
    const old = this.#state.cells;
    const cells = new Float64Array(this.#first + this.#stride * Math.max(1, 2 * this.#slotCount()));
    cells.set(old.subarray(0, this.#first));
    this.#state.cells = cells;
    for (let at = this.#first; at < old.length; at += this.#stride) {
      if (old[at + TURN] > 0) cells.set(old.subarray(at, at + this.#stride), this.#slotFor(old[at + KEY]));
    }
  }
}
