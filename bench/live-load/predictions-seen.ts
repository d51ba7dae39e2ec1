import { setTimeout as sleep } from 'node:timers/promises';
import { followTopic } from '../../lib/stream/kafka/follow-topic.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';

/** Reads a pipeline's committed predictions in the background. */
export class PredictionsSeen {
  count = 0;
  /** Hears of each, with the `performance.now()` at which it was read. */
  onEach: (id: string, at: number) => void = () => {};
  readonly #stop = new AbortController();
  #failure: unknown = null;

  constructor(pipeline: Pipeline) {
    this.#follow(pipeline).catch((error) => {
      this.#failure = error;
    });
  }

  async reaches(count: number): Promise<void> {
    while (this.count < count) {
      if (this.#failure) throw this.#failure;
      this.#stop.signal.throwIfAborted();
      await sleep(20);
    }
  }

  close(): void {
    this.#stop.abort();
  }

  async #follow({ cluster, topics }: Pipeline): Promise<void> {
    const options = { from: 'beginning', signal: this.#stop.signal } as const;
    for await (const { records } of followTopic(cluster, topics.predictions, options)) {
      const now = performance.now();
      for (const { key } of records) this.onEach(String(key), now);
      this.count += records.length;
    }
  }
}
