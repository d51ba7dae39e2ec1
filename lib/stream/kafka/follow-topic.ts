import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import { isAbortOf, KafkaFault } from './faults.ts';
import { GroupMember } from './group-member.ts';
import { LogReader } from './log-reader.ts';
import { groupOffsets, offsetsOf, partitionsOf } from './offsets.ts';
import { type Fetched, type Position, positionAfter, type TopicPartition } from './records.ts';
import {
  closed,
  offsetsIn,
  type Present,
  placesIn,
  presentPartitions,
  untilPartitionsChange,
} from './watch-partitions.ts';

export interface FollowOptions {
  /** Where to start, unless the group has a position: `last` goes that many offsets back on each partition. */
  readonly from: 'beginning' | 'end' | { readonly last: number };
  /** Members of a group share the partitions, and resume where the group left off. */
  readonly group?: string;
  /** Ends the iteration without an error. */
  readonly signal?: AbortSignal;
  /** Called once the starting offsets are fixed, and again whenever Kafka answers after trouble. */
  onReady?(): void;
  /** Kafka had nothing new for a second. */
  onIdle?(): void;
  /** Kafka has not answered for a while. Following goes on, unless this throws. */
  onTrouble?(fault: KafkaFault): void;
}

export interface Followed extends Fetched {
  /**
   * For a group: the records before `offset` are handled. A batch counts as handled when the next is asked for, so
   * this matters only to a reader that may stop in the middle of one.
   */
  handledUpTo(offset: number): void;
}

const RETRY_PAUSE_MS = 500;

/** The committed records of a topic, for as long as they are asked for, through any outage and any added partition. */
export async function* followTopic(shared: Cluster, topic: string, options: FollowOptions): AsyncGenerator<Followed> {
  const cluster = shared.fork(options.signal);
  try {
    let partitions = await presentPartitions(cluster, [topic]);
    // A topic that is missing from the start is a mistake, which asking again reports.
    const places = await startsOf(
      cluster,
      partitions.length > 0 ? partitions : await partitionsOf(cluster, topic),
      options.from,
    );
    for (const { partition, topicId } of partitions) places[partition] = { ...places[partition], topicId };
    while (true) {
      const watched = untilPartitionsChange(cluster, [topic], partitions);
      try {
        if (partitions.length === 0) await closed(watched);
        else if (options.group === undefined) yield* followAlone(watched, partitions, places, options);
        else yield* followInGroup(shared, watched, options.group, offsetsIn(partitions, places), options);
      } catch (error) {
        if (!isAbortOf(watched, error)) throw error;
      }
      cluster.signal.throwIfAborted();
      partitions =
        (await presentPartitions(cluster, [topic]).catch((error) => survive(error, cluster, options))) ?? partitions;
    }
  } catch (error) {
    if (!isAbortOf(cluster, error)) throw error;
  } finally {
    cluster.close();
  }
}

async function* followAlone(cluster: Cluster, partitions: Present[], places: Position[], options: FollowOptions) {
  for await (const fetched of poll(cluster, placesIn(partitions, places), options, () => true)) {
    places[fetched.partition] = positionAfter(fetched);
    yield { ...fetched, handledUpTo() {} };
  }
}

/** The member is on `shared`, so that it can still commit and leave once `cluster` is closed. */
async function* followInGroup(
  shared: Cluster,
  cluster: Cluster,
  groupId: string,
  starts: Position[],
  options: FollowOptions,
) {
  const member = new GroupMember(shared, { groupId, topics: [starts[0].topic], partitions: starts.length });
  try {
    while (true) yield* followAssigned(cluster, member, groupId, starts, options);
  } finally {
    await member.leave();
  }
}

async function startsOf(cluster: Cluster, partitions: TopicPartition[], from: FollowOptions['from']) {
  const firsts = await offsetsOf(cluster, partitions, 'first');
  if (from === 'beginning') return firsts;
  const back = from === 'end' ? 0 : from.last;
  const ends = await offsetsOf(cluster, partitions, 'stable');
  return ends.map((end, i) => ({ ...end, offset: Math.max(firsts[i].offset, end.offset - back) }));
}

async function* poll(cluster: Cluster, from: Position[], options: FollowOptions, wanted: () => boolean) {
  const reader = new LogReader(cluster, from);
  options.onReady?.();
  try {
    for (let troubled = false; wanted(); ) {
      const fetched = await reader.poll().catch((error) => survive(error, cluster, options));
      if (fetched && troubled) options.onReady?.();
      troubled = fetched === null;
      if (fetched?.length === 0) options.onIdle?.();
      if (fetched && wanted()) yield* fetched;
    }
  } finally {
    reader.close();
  }
}

async function survive(error: unknown, { signal }: Cluster, options: FollowOptions): Promise<null> {
  if (!(error instanceof KafkaFault)) throw error;
  options.onTrouble?.(error);
  return sleep(RETRY_PAUSE_MS, null, { signal });
}

/** Ends when the assignment changes. */
async function* followAssigned(
  cluster: Cluster,
  member: GroupMember,
  group: string,
  starts: readonly Position[],
  options: FollowOptions,
): AsyncGenerator<Followed> {
  const assigned = member.assigned.join();
  const mine = member.assigned.flatMap((partition) => starts[partition] ?? []);
  if (mine.length === 0) {
    await once(member, 'change', { signal: cluster.signal });
    if (member.trouble) await survive(member.trouble, cluster, options);
    else if (member.assigned.length === 0) options.onReady?.();
    return;
  }
  const stored = await groupOffsets(cluster, group, mine).catch((error) => survive(error, cluster, options));
  if (!stored) return;
  const from = stored.map((position, i) => (position.offset < 0 ? mine[i] : { ...mine[i], offset: position.offset }));
  // A commit that fails only means that some records are delivered again.
  const commit = (positions: Position[]): Promise<void> => member.commitOffsets(positions).catch(() => {});
  await commit(from);
  for await (const fetched of poll(cluster, from, options, () => member.assigned.join() === assigned)) {
    let offset = -1;
    try {
      yield { ...fetched, handledUpTo: (handled) => (offset = handled) };
      offset = fetched.nextOffset;
    } finally {
      if (offset >= 0) await commit([{ topic: fetched.topic, partition: fetched.partition, offset }]);
    }
  }
}
