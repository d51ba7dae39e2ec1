/** So long a record waits for those of the other partitions, which may be quiet. */
const HOLD_MS = 1000;

interface Held<Value> {
  readonly values: readonly Value[];
  readonly dueMs: number;
  next: number;
}

/** Puts the records of a topic's partitions back in the order of their times, which the charts depend on. */
export class TimeMerge<Value> {
  readonly #queues: Held<Value>[][];
  readonly #timeOf: (value: Value) => number;

  constructor(partitions: number, timeOf: (value: Value) => number) {
    this.#queues = Array.from({ length: partitions }, () => []);
    this.#timeOf = timeOf;
  }

  /** `values` is not empty. */
  add(partition: number, values: readonly Value[], nowMs: number): void {
    while (this.#queues.length <= partition) this.#queues.push([]);
    this.#queues[partition].push({ values, dueMs: nowMs + HOLD_MS, next: 0 });
  }

  /** Gives the earliest record for as long as every partition has one, or one has waited long enough. */
  *release(nowMs: number): Generator<Value> {
    const headTime = ([{ values, next }]: Held<Value>[]): number => this.#timeOf(values[next]);
    while (true) {
      const filled = this.#queues.filter((queue) => queue.length > 0);
      if (filled.length < this.#queues.length && !filled.some(([{ dueMs }]) => dueMs <= nowMs)) return;
      const queue = filled.reduce((earliest, each) => (headTime(each) < headTime(earliest) ? each : earliest));
      const [held] = queue;
      const value = held.values[held.next++];
      if (held.next === held.values.length) queue.shift();
      yield value;
    }
  }
}
