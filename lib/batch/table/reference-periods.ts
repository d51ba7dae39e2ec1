import type { Reference } from '../../../schemas/reference.ts';

/** The stretches of time within which no station moves and no route changes. */
export class ReferencePeriods {
  readonly #changes: Float64Array;

  constructor({ stations, routes }: Reference) {
    const changes = new Set<number>();
    for (const dated of [stations, routes]) for (const { validFrom } of dated) changes.add(validFrom);
    // What holds from 0 has always held.
    changes.delete(0);
    this.#changes = new Float64Array(changes).sort();
  }

  get count(): number {
    return this.#changes.length + 1;
  }

  /** Periods are numbered from 0, and each begins at its change. */
  at(time: number): number {
    const changes = this.#changes;
    let low = 0;
    let high = changes.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (changes[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
