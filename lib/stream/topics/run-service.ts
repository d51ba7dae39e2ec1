import { type Assignment, workInGroup } from '../kafka/work-in-group.ts';
import type { Logger } from '../observability/logger.ts';
import type { StreamMetrics } from '../observability/stream-metrics.ts';
import type { Pipeline } from './pipeline.ts';
import { reportingThrottles } from './throttling.ts';
import { type GroupService, groupOf } from './topics.ts';

export interface ServiceContext<Metrics extends StreamMetrics> {
  readonly metrics: Metrics;
  readonly logger: Logger;
  /** Asks the service to commit what it holds and return. */
  readonly signal: AbortSignal;
}

export interface Service {
  readonly role: GroupService;
  /** The topics whose partitions the group shares out, and how many each has. */
  readonly topics: readonly string[];
  readonly partitions: number;
  /** `pipeline` has the assignment's own connections, so nothing that the assignment began outlives it. */
  work(pipeline: Pipeline, assignment: Assignment): Promise<void>;
  /** Called, perhaps many times, while others do all the work. */
  standBy?(): void;
}

/** Runs a service as a member of its group, through rebalances and outages, until its signal. */
export function runService(
  pipeline: Pipeline,
  service: Service,
  context: ServiceContext<StreamMetrics>,
): Promise<void> {
  const { metrics, logger, signal } = context;
  const { health } = metrics;
  const plan = {
    groupId: groupOf(pipeline.name, service.role),
    topics: service.topics,
    partitions: service.partitions,
  };
  let said = '';
  const sayOnce = (level: 'info' | 'warn', line: string): void => {
    if (line !== said) logger[level](line);
    said = line;
  };
  const worker = {
    work(assignment: Assignment): Promise<void> {
      said = '';
      health.notReady('taking over');
      return service.work({ ...pipeline, cluster: assignment.cluster }, assignment);
    },
    standBy(): void {
      sayOnce('info', `Standing by: other ${service.role}s do all the work.`);
      service.standBy?.();
      health.setLag(0);
      health.ready();
    },
    interrupted({ message }: Error): void {
      sayOnce('warn', `${message} Going on from the last commit.`);
      metrics.restarted();
      health.notReady('Kafka or the schema registry does not answer');
    },
  };
  const cluster = reportingThrottles(pipeline.cluster, context);
  return workInGroup(cluster, plan, worker, signal).finally(() => cluster.close());
}
