import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Cluster } from './cluster.ts';
import { isAbortOf } from './faults.ts';
import { GroupMember, type GroupPlan } from './group-member.ts';

/** How long an assignment may take to commit what it holds, once it is asked to end. */
const GRACE_MS = 4000;
/** Long enough for a heartbeat to tell a fenced member that it was replaced, before it fences its successor. */
const RESTART_PAUSE_MS = 700;

/** One spell of work on one assignment. It begins from what is committed, and keeps nothing when it ends. */
export interface Assignment {
  /** Closed when the assignment is over. */
  readonly cluster: Cluster;
  readonly partitions: readonly number[];
  readonly member: GroupMember;
  /** Asks the assignment to commit and return. */
  readonly ending: AbortSignal;
}

export interface GroupWorker {
  work(assignment: Assignment): Promise<void>;
  /** The group has no partition for this member. */
  standBy(): void;
  /** Kafka or a schema registry failed, and the work will start again. */
  interrupted(fault: TripcastError): void;
}

/** Works one assignment after another on whatever the group assigns, until `stop`. Only an outage is survived. */
export async function workInGroup(
  cluster: Cluster,
  plan: GroupPlan,
  worker: GroupWorker,
  stop: AbortSignal,
): Promise<void> {
  const member = new GroupMember(cluster, plan);
  try {
    while (!stop.aborted) {
      try {
        if (member.confirmed && member.assigned.length > 0) await workOnAssignment(cluster, member, worker, stop);
        else await wait(member, worker, stop);
      } catch (error) {
        if (!(error instanceof TripcastError && error.code === 'unreachable')) throw error;
        worker.interrupted(error);
        await sleep(RESTART_PAUSE_MS);
      }
    }
  } finally {
    await member.leave();
  }
}

async function wait(member: GroupMember, worker: GroupWorker, stop: AbortSignal): Promise<void> {
  if (member.confirmed) worker.standBy();
  await once(member, 'change', { signal: stop }).catch(() => {});
  if (member.trouble && !stop.aborted) throw member.trouble;
}

async function workOnAssignment(
  shared: Cluster,
  member: GroupMember,
  worker: GroupWorker,
  stop: AbortSignal,
): Promise<void> {
  const cluster = shared.fork();
  const partitions = member.assigned;
  const ending = new AbortController();
  let grace: NodeJS.Timeout | undefined;
  const end = (): void => {
    ending.abort();
    grace ??= setTimeout(() => cluster.close(), GRACE_MS);
  };
  const endIfReassigned = (): void => {
    if (member.assigned.join() === partitions.join()) return;
    end();
    cluster.close();
  };
  stop.addEventListener('abort', end);
  member.on('change', endIfReassigned);
  try {
    await worker.work({ cluster, partitions, member, ending: ending.signal });
  } catch (error) {
    if (!isAbortOf(ending, error)) throw error;
  } finally {
    stop.removeEventListener('abort', end);
    member.off('change', endIfReassigned);
    clearTimeout(grace);
    cluster.close();
  }
}
