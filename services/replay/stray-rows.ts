import { isStart, type PipelineEvent } from '../../schemas/events.ts';

const GAP_MS = 7 * 86_400_000;
const MOST_SHARE = 0.01;

/** Finds the few rows that lie long after the rest of a history, as mistyped years do. */
export class StrayRows {
  /** How many there are, and the last start before them. */
  found: { readonly rows: number; readonly after: number } | null = null;
  readonly #total: number;
  #seen = 0;
  #time = Number.NaN;

  constructor(total: number) {
    this.#total = total;
  }

  /** Takes all of the history's events, in order. */
  see(events: readonly PipelineEvent[]): void {
    for (const { time } of events.filter(isStart)) {
      const rows = this.#total - this.#seen++;
      const few = rows <= Math.ceil(MOST_SHARE * this.#total);
      if (few && time - this.#time > GAP_MS) this.found ??= { rows, after: this.#time };
      this.#time = time;
    }
  }
}

export function strayWarning({ rows, after }: NonNullable<StrayRows['found']>): string {
  const few = rows === 1 ? 'One row starts' : `${rows} rows start`;
  const date = new Date(after).toISOString();
  return `${few} over a week after the rest, which end at ${date}. A later file may follow from there, but its results will differ from one backtest of all files.`;
}
