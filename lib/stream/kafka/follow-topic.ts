import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import { KafkaFault } from './faults.ts';
import { GroupMember } from './group-member.ts';
import { LogReader } from './log-reader.ts';
import { groupOffsets, offsetsOf, partitionsOf } from './offsets.ts';
import type { Fetched, Position, TopicPartition } from './records.ts';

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

/** The committed records of a topic, for as long as they are asked for, through any outage. */
export async function* followTopic(shared: Cluster, topic: string, options: FollowOptions): AsyncGenerator<Followed> {
  const cluster = shared.fork(options.signal);
  try {
    const starts = await startsOf(cluster, await partitionsOf(cluster, topic), options.from);
    if (options.group === undefined) {
      for await (const fetched of poll(cluster, starts, options, () => true)) yield { ...fetched, handledUpTo() {} };
      return;
    }
    const member = new GroupMember(shared, { groupId: options.group, topics: [topic], partitions: starts.length });
    try {
      while (true) yield* followAssigned(cluster, member, options.group, starts, options);
    } finally {
      await member.leave();
    }
  } catch (error) {
    if (!(cluster.signal.aborted && error instanceof Error && error.name === 'AbortError')) throw error;
  } finally {
    cluster.close();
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
  const mine = member.assigned.map((partition) => starts[partition]);
  if (mine.length === 0) {
    await once(member, 'change', { signal: cluster.signal });
    if (member.trouble) await survive(member.trouble, cluster, options);
    else if (member.assigned.length === 0) options.onReady?.();
    return;
  }
  const stored = await groupOffsets(cluster, group, mine).catch((error) => survive(error, cluster, options));
  if (!stored) return;
  const from = stored.map((position, i) => (position.offset < 0 ? mine[i] : position));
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
