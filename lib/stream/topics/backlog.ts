// The examples topic has no retention, as a record deleted from it would be a trip that is never predicted. Only the
// trainer trims it, so somebody else has to say when the trainer is missing or does not keep up.
import { groupOffsets, offsetsOf } from '../kafka/offsets.ts';
import { countMembers } from '../kafka/remove.ts';
import { unlessDenied } from '../kafka/rights.ts';
import type { Finding } from './check-topics.ts';
import { behind, inputsOf } from './lag.ts';
import type { Pipeline } from './pipeline.ts';
import { groupOf } from './topics.ts';

/** Longer than a recovery takes, or than the trainer trails the replay of a few million trips. */
const OVERDUE_MINUTES = 10;

export interface Backlog {
  /** Offsets that wait while there is no trainer, or that have waited too long for the one that there is. */
  readonly overdue: number;
  readonly findings: readonly Finding[];
}

/** It needs only Describe, on the topic and on the trainers' group. */
export async function checkBacklog(pipeline: Pipeline, nowMs = Date.now()): Promise<Backlog> {
  const { cluster, name, topics } = pipeline;
  const found = (overdue: number, severity: Finding['severity'], text: string): Backlog => ({
    overdue,
    findings: [{ severity, topics: [topics.examples], text }],
  });
  const [partitions, group] = [await inputsOf(pipeline, 'trainer'), groupOf(name, 'trainer')];
  const reported = await unlessDenied(groupOffsets(cluster, group, partitions));
  if (reported === null) {
    const lack = `this user lacks the right Describe on the group ${group}`;
    return found(0, 'note', `${lack}, so it cannot tell whether records pile up for want of a trainer. Grant it.`);
  }
  // Kafka forgets the offsets of a group that has been empty for a week.
  const firsts = await offsetsOf(cluster, partitions, 'first');
  const taken = firsts.map((first, i) => (reported[i].offset > first.offset ? reported[i] : first));
  const ends = await offsetsOf(cluster, partitions, 'end');
  const waiting = behind(taken, ends);
  if (waiting === 0) return { overdue: 0, findings: [] };
  const harm = "They are kept until it has read them, and will fill the brokers' disks.";
  if ((await countMembers(cluster, group)) === 0) {
    return found(
      waiting,
      'warning',
      `records wait for a trainer, and none is running. ${harm} Start "tripcast train".`,
    );
  }
  const recent = await offsetsOf(cluster, partitions, { sinceMs: nowMs - OVERDUE_MINUTES * 60_000 });
  const overdue = behind(
    taken,
    recent.map((position, i) => (position.offset < 0 ? ends[i] : position)),
  );
  if (overdue === 0) return { overdue, findings: [] };
  const fix = 'Read its log. If it is too slow, split the feed among several pipelines.';
  return found(
    overdue,
    'warning',
    `records have waited over ${OVERDUE_MINUTES} minutes for the trainer. ${harm} ${fix}`,
  );
}
