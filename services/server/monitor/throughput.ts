import { Ring } from './ring.ts';

const KEPT_SAMPLES = 120;

/** Predictions a second by the wall clock. */
export class Throughput {
  private readonly rates = new Ring<number>(KEPT_SAMPLES);
  private last: { total: number; nowMs: number } | null = null;

  sample(total: number, nowMs: number): void {
    if (this.last) this.rates.push(((total - this.last.total) * 1000) / (nowMs - this.last.nowMs));
    this.last = { total, nowMs };
  }

  /** Oldest first. */
  perSecond(): number[] {
    return this.rates.toArray();
  }
}
