const MOST_NAMES = 64;

/** Counts by name. Names past a fixed number are counted as `other`, which bounds memory and label values. */
export class Tally {
  private readonly cells = new Map<string, { count: number }>();

  /** Names given here show as 0 before their first count, so that a rate over them misses nothing. */
  constructor(names: readonly string[] = []) {
    for (const name of names) this.add(name, 0);
  }

  add(name: string, count = 1): void {
    const cell = this.cells.get(name);
    if (cell !== undefined) cell.count += count;
    else if (this.cells.size < MOST_NAMES || name === 'other') this.cells.set(name, { count });
    else this.add('other', count);
  }

  counts(): Record<string, number> {
    return Object.fromEntries([...this.cells].map(([name, { count }]) => [name, count]));
  }
}
