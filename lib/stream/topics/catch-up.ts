import { setTimeout as sleep } from 'node:timers/promises';
import { offsetsOf } from '../kafka/offsets.ts';
import type { Position } from '../kafka/records.ts';
import { offsetsIn, presentPartitions } from '../kafka/watch-partitions.ts';
import { readFeed } from './feed.ts';
import { behind } from './lag.ts';
import type { Pipeline } from './pipeline.ts';
import { eventTopics, readPlaces, type SharingService } from './share-places.ts';

export interface Pauses {
  /** Before the first look. It doubles with each look, up to `longestMs`. */
  readonly firstMs: number;
  readonly longestMs: number;
}

/**
 * Resolves once a service has committed what came of every record that its input held at the call. It goes by the
 * service's own records: its group's offsets are open to an admin's reset.
 */
export async function untilCaughtUp(pipeline: Pipeline, service: SharingService, pauses: Pauses): Promise<void> {
  const { cluster, partitions } = pipeline;
  let [known, ends]: [string, Position[]] = ['', []];
  for (let pauseMs = pauses.firstMs; ; pauseMs = Math.min(pauses.longestMs, 2 * pauseMs)) {
    const { topics, starts } =
      service === 'ingest' ? await readFeed(pipeline) : { topics: eventTopics(pipeline), starts: [] };
    if (topics.length === 0) return;
    const inputs = await presentPartitions(cluster, topics);
    if (JSON.stringify(inputs) !== known)
      [known, ends] = [JSON.stringify(inputs), await offsetsOf(cluster, inputs, 'end')];
    await sleep(pauseMs, undefined, { signal: cluster.signal });
    const places = await Promise.all(
      Array.from({ length: partitions }, (_, share) => readPlaces(pipeline, service, share)),
    );
    if (behind(offsetsIn(inputs, [...starts, ...places.flat()]), ends) === 0) return;
  }
}
