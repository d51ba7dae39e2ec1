import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../lib/base/errors/tripcast-error.ts';
import { offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Position } from '../../lib/stream/kafka/records.ts';
import { offsetsIn, presentPartitions } from '../../lib/stream/kafka/watch-partitions.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import { eventTopics, readPlaces } from '../../lib/stream/topics/enricher-places.ts';
import { behind } from '../../lib/stream/topics/lag.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';

/** Also the least time between two settles, each of which looks at every open trip. */
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 8000;

/** Finds out, in the background, when the trainer has taken every event that was published before some moment. */
export class SettleBarrier {
  readonly #pipeline: Pipeline;
  readonly #logger: Logger;
  /** The offsets in the examples topic that hold all of those events, once the enrichers have written them. */
  #examples: readonly Position[] | 'unasked' | 'awaited' = 'unasked';

  constructor(pipeline: Pipeline, logger: Logger) {
    this.#pipeline = { ...pipeline, cluster: pipeline.cluster.fork() };
    this.#logger = logger;
  }

  /** The first call sets the moment. True once `taken`, by partition, is past it; the next call then sets another. */
  isPassedBy(taken: readonly Position[]): boolean {
    if (this.#examples === 'unasked') void this.#find(taken);
    if (typeof this.#examples === 'string' || behind(taken, this.#examples) > 0) return false;
    this.#examples = 'unasked';
    return true;
  }

  async #find(examples: readonly Position[]): Promise<void> {
    const { cluster } = this.#pipeline;
    this.#examples = 'awaited';
    try {
      await this.#enriched();
      this.#examples = await offsetsOf(cluster, examples, 'end');
    } catch (error) {
      if (!cluster.signal.aborted) this.#logger.warn(`${messageOf(error)} No live trip expires meanwhile.`);
      await sleep(LONGEST_PAUSE_MS, undefined, { signal: cluster.signal }).catch(() => {});
      this.#examples = 'unasked';
    }
  }

  /** By the enrichers' own records: their group's offsets are open to an admin's reset. */
  async #enriched(): Promise<void> {
    const pipeline = this.#pipeline;
    const { cluster, partitions } = pipeline;
    let [known, ends]: [string, Position[]] = ['', []];
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * pauseMs)) {
      const inputs = await presentPartitions(cluster, eventTopics(pipeline));
      if (JSON.stringify(inputs) !== known)
        [known, ends] = [JSON.stringify(inputs), await offsetsOf(cluster, inputs, 'end')];
      await sleep(pauseMs, undefined, { signal: cluster.signal });
      const places = await Promise.all(Array.from({ length: partitions }, (_, share) => readPlaces(pipeline, share)));
      if (behind(offsetsIn(inputs, places.flat()), ends) === 0) return;
    }
  }
}
