const BOUNDS_SECONDS = [0.0001, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, Infinity];

/** A histogram of durations whose update is two additions; prom-client's own hashes its labels on every call. */
export class DurationBuckets {
  private readonly counts = new Float64Array(BOUNDS_SECONDS.length);
  private sum = 0;

  observe(seconds: number, count = 1): void {
    // Clocks of two machines can disagree.
    const elapsed = Math.max(seconds, 0);
    let bucket = 0;
    while (elapsed > BOUNDS_SECONDS[bucket]) bucket++;
    this.counts[bucket] += count;
    this.sum += elapsed * count;
  }

  /** Cumulative, as Prometheus has them. */
  read(): { buckets: { le: string; count: number }[]; count: number; sum: number } {
    let count = 0;
    const buckets = BOUNDS_SECONDS.map((bound, bucket) => {
      count += this.counts[bucket];
      return { le: bound === Infinity ? '+Inf' : String(bound), count };
    });
    return { buckets, count, sum: this.sum };
  }
}
