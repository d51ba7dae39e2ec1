import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../lib/base/errors/tripcast-error.ts';
import { decodeState } from '../../../lib/base/state-codec.ts';
import type { Cluster } from '../../../lib/stream/kafka/cluster.ts';
import { readRange } from '../../../lib/stream/kafka/read-log.ts';
import type { LogRecord } from '../../../lib/stream/kafka/records.ts';
import type { Logger } from '../../../lib/stream/observability/logger.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { type BlocksAtHand, readBlocks } from './read-blocks.ts';
import { type Contents, MANIFESTS } from './snapshot-layout.ts';

const RETRY_PAUSE_MS = 5000;

/**
 * Keeps the newest snapshot's blocks in memory while another trainer works, so that a takeover has few left to fetch.
 * A block is known by its digest, so one that is out of date is merely never asked for.
 */
export class WarmStandby {
  readonly #pipeline: Pipeline;
  readonly #logger: Logger;
  #following: { readonly cluster: Cluster; readonly atHand: BlocksAtHand } | null = null;

  constructor(pipeline: Pipeline, logger: Logger) {
    this.#pipeline = pipeline;
    this.#logger = logger;
  }

  follow(): void {
    if (this.#following) return;
    this.#following = { cluster: this.#pipeline.cluster.fork(), atHand: new Map() };
    void this.#follow({ ...this.#pipeline, cluster: this.#following.cluster }, this.#following.atHand);
  }

  /** Hands over what it has. */
  stop(): BlocksAtHand {
    const following = this.#following;
    this.#following = null;
    following?.cluster.close();
    return following?.atHand ?? new Map();
  }

  /** No failure matters here: a takeover meets the same one, and reports it. */
  async #follow(pipeline: Pipeline, atHand: BlocksAtHand): Promise<void> {
    const { cluster, topics } = pipeline;
    const { signal } = cluster;
    while (!signal.aborted) {
      try {
        const manifests = { topic: topics.snapshots, partition: MANIFESTS, offset: 0 };
        for await (const records of readRange(cluster, manifests, Number.POSITIVE_INFINITY)) {
          if (records.length > 0) await this.#fetch(pipeline, records[records.length - 1], atHand);
        }
      } catch (error) {
        if (!signal.aborted) this.#logger.debug(`The standby could not read ahead: ${messageOf(error)}`);
        await sleep(RETRY_PAUSE_MS, undefined, { signal }).catch(() => {});
      }
    }
  }

  /** The head is left out, as each snapshot has another. */
  async #fetch(pipeline: Pipeline, manifest: LogRecord, atHand: BlocksAtHand): Promise<void> {
    const [contents] = (await readBlocks(pipeline, [pipeline.codecs.manifests.decode(manifest.value)])) ?? [];
    if (contents === undefined) return;
    const blocks = decodeState<Partial<Contents>>(contents).parts?.slice(1) ?? [];
    const wanted = new Set(blocks.map(({ digest }) => digest));
    for (const digest of atHand.keys()) if (!wanted.has(digest)) atHand.delete(digest);
    await readBlocks(pipeline, blocks, atHand);
    this.#logger.debug(`The standby holds ${atHand.size} of the newest snapshot's ${wanted.size} blocks.`);
  }
}
