import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../lib/base/errors/tripcast-error.ts';
import { offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Position } from '../../lib/stream/kafka/records.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import { untilCaughtUp } from '../../lib/stream/topics/catch-up.ts';
import { behind } from '../../lib/stream/topics/lag.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';

/** The first is also the least time between two settles, each of which looks at every open trip. */
const PAUSES = { firstMs: 500, longestMs: 8000 };
const PATIENCE_MS = 300_000;
const FEED_IS_BEHIND =
  "No live trip expires while ingest is behind on the pipeline's feed. Start ingest, " +
  'or run "tripcast ingest --detach" if the feed is no longer used.';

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

  /** Follows the events downstream, stage by stage: from the user's own topic, if there is one, to the examples. */
  async #find(examples: readonly Position[]): Promise<void> {
    const pipeline = this.#pipeline;
    const { cluster } = pipeline;
    this.#examples = 'awaited';
    const warning = setTimeout(() => this.#logger.warn(FEED_IS_BEHIND), PATIENCE_MS).unref();
    try {
      await untilCaughtUp(pipeline, 'ingest', PAUSES).finally(() => clearTimeout(warning));
      await untilCaughtUp(pipeline, 'enricher', PAUSES);
      this.#examples = await offsetsOf(cluster, examples, 'end');
    } catch (error) {
      if (!cluster.signal.aborted) this.#logger.warn(`${messageOf(error)} No live trip expires meanwhile.`);
      await sleep(PAUSES.longestMs, undefined, { signal: cluster.signal }).catch(() => {});
      this.#examples = 'unasked';
    }
  }
}
