import { setTimeout as sleep } from 'node:timers/promises';
import { groupOffsets, groupStanding, offsetsOf } from '../kafka/offsets.ts';
import type { Position, TopicPartition } from '../kafka/records.ts';
import { presentPartitions } from '../kafka/watch-partitions.ts';
import type { Pipeline } from './pipeline.ts';
import { eventTopics } from './share-places.ts';
import { groupOf } from './topics.ts';

type Service = 'enricher' | 'trainer';

const WAIT_POLL_MS = 100;

export async function inputsOf(pipeline: Pipeline, service: Service): Promise<TopicPartition[]> {
  const { cluster, topics, partitions } = pipeline;
  if (service === 'enricher') return presentPartitions(cluster, eventTopics(pipeline));
  return Array.from({ length: partitions }, (_, partition) => ({ topic: topics.examples, partition }));
}

/** Offsets from each position to its end, in all. */
export const behind = (positions: readonly Position[], ends: readonly Position[]): number =>
  ends.reduce((sum, end, i) => sum + Math.max(0, end.offset - Math.max(0, positions[i].offset)), 0);

export interface Standing {
  /** Offsets that wait; one of the trainer's holds many examples. */
  readonly lag: number;
  /** Offsets that are done. */
  readonly done: number;
  /** What its processes say of their own trouble. */
  readonly notes: readonly string[];
}

export async function standingOf(pipeline: Pipeline, service: Service): Promise<Standing> {
  const inputs = await inputsOf(pipeline, service);
  const { positions, notes } = await groupStanding(pipeline.cluster, groupOf(pipeline.name, service), inputs);
  const lag = behind(positions, await offsetsOf(pipeline.cluster, inputs, 'end'));
  return { lag, notes, done: positions.reduce((sum, { offset }) => sum + offset, 0) };
}

/** Resolves once everything published before the call has been enriched, and the trainer has committed it. */
export async function waitUntilProcessed(pipeline: Pipeline, signal?: AbortSignal): Promise<void> {
  for (const service of ['enricher', 'trainer'] as const) {
    const ends = await offsetsOf(pipeline.cluster, await inputsOf(pipeline, service), 'end');
    while (behind(await groupOffsets(pipeline.cluster, groupOf(pipeline.name, service), ends), ends) > 0) {
      await sleep(WAIT_POLL_MS, undefined, { signal });
    }
  }
}
