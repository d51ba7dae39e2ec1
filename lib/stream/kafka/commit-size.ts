import type { Fetched, LogRecord } from './records.ts';

/** A commit aims at this share of a transaction's time-out. */
const SHARE_OF_TIMEOUT = 1 / 8;
const LEAST_SHARE = 1 / 256;
const FIRST_SHARE = 1 / 4;

/**
 * How much to put in one transaction, so that it ends well within its time-out under a quota or on a slow link. Keep
 * one through restarts of the work: a commit that timed out is the surest sign that the next must be smaller.
 */
export class CommitSize {
  /** In the caller's unit. */
  limit: number;
  readonly #most: number;
  readonly #aimMs: number;

  constructor(most: number, transactionTimeoutMs: number) {
    this.limit = most * FIRST_SHARE;
    this.#most = most;
    this.#aimMs = transactionTimeoutMs * SHARE_OF_TIMEOUT;
  }

  /** Runs a commit of `size`, and learns from its time whether it succeeds or not. */
  async timed<Result>(size: number, commit: () => Promise<Result>): Promise<Result> {
    const began = performance.now();
    try {
      return await commit();
    } finally {
      const fits = (size * this.#aimMs) / (performance.now() - began + 1);
      // A small commit that was quick says nothing about a large one.
      const next = fits < size ? Math.min(this.limit, fits) : Math.max(this.limit, Math.min(fits, 2 * size));
      this.limit = Math.min(this.#most, Math.max(this.#most * LEAST_SHARE, next));
    }
  }
}

/**
 * Cuts a poll into pieces of about `size.limit`, as it stands when each is asked for. The partitions give up records in
 * turn, so that none runs ahead. A poll that fits, or is empty, is one piece.
 */
export function* inPieces(
  fetches: readonly Fetched[],
  size: Pick<CommitSize, 'limit'>,
  weigh: (record: LogRecord) => number,
): Generator<Fetched[]> {
  let rest = fetches;
  do {
    const counts = rest.map(() => 0);
    for (let weight = 0, more = true; more; ) {
      more = false;
      for (let i = 0; i < rest.length && weight < size.limit; i++) {
        if (counts[i] === rest[i].records.length) continue;
        weight += weigh(rest[i].records[counts[i]++]);
        more = true;
      }
    }
    const halves = rest.map((fetched, i) => cut(fetched, counts[i]));
    rest = halves.flatMap(([, tail]) => tail ?? []);
    yield halves.flatMap(([head]) => head ?? []);
  } while (rest.length > 0);
}

function cut(fetched: Fetched, count: number): [head: Fetched | null, tail: Fetched | null] {
  const { records } = fetched;
  if (count === records.length) return [fetched, null];
  if (count === 0) return [null, fetched];
  return [
    { ...fetched, records: records.slice(0, count), nextOffset: records[count - 1].offset + 1 },
    { ...fetched, records: records.slice(count), lost: 0, remade: false },
  ];
}
