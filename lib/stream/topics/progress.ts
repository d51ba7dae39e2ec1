// The services' own records say where they go on. Their groups' offsets follow a moment later, for watching only.
import { setTimeout as sleep } from 'node:timers/promises';
import { offsetsOf } from '../kafka/offsets.ts';
import type { LogRecord, Position } from '../kafka/records.ts';
import type { Assignment } from '../kafka/work-in-group.ts';
import type { ServiceHealth } from '../observability/health.ts';
import type { StreamMetrics } from '../observability/stream-metrics.ts';
import { behind } from './lag.ts';

const REPORT_MS = 200;
const REPORTS_PER_LAG_CHECK = 10;

export interface Progress {
  /** Everything before these is done and committed. */
  committed(): readonly Position[];
  /** False for a partition that is held back on purpose, and so is no sign of a stall. */
  isWanted?(position: Position): boolean;
}

/** For the length of an assignment, tells the group where and how it stands, and asks the brokers how much waits. */
export async function reportProgress(assignment: Assignment, progress: Progress, health: ServiceHealth): Promise<void> {
  const cluster = assignment.cluster.fork();
  let reported = '';
  for (let turn = 0; !cluster.signal.aborted; turn++) {
    try {
      const positions = progress.committed();
      const offsets = positions.map(({ offset }) => offset).join();
      const isCheck = turn % REPORTS_PER_LAG_CHECK === 0;
      // Also when nothing has moved: an earlier report that arrived late may have set the group back.
      if (offsets !== reported || isCheck) await assignment.member.commitOffsets(positions, health.notice);
      reported = offsets;
      if (isCheck) {
        const wanted = positions.filter((position) => progress.isWanted?.(position) ?? true);
        health.setLag(behind(wanted, await offsetsOf(cluster, wanted, 'end')));
      }
      if (assignment.member.confirmed && !cluster.signal.aborted) health.ready();
    } catch {
      // The work meets the same trouble and reports it; this only has to try again.
    }
    if (!assignment.member.confirmed) health.notReady('Kafka does not answer');
    await sleep(REPORT_MS, undefined, { signal: cluster.signal }).catch(() => {});
  }
}

/** Call once the records' results are committed. Records of one batch share a timestamp, and are counted together. */
export function observeLatency({ latency }: StreamMetrics, records: readonly Pick<LogRecord, 'timestamp'>[]): void {
  const now = Date.now();
  for (let first = 0, next = 1; next <= records.length; next++) {
    if (records[next]?.timestamp === records[first].timestamp) continue;
    latency.observe((now - records[first].timestamp) / 1000, next - first);
    first = next;
  }
}
