import { CommitSize } from '../../lib/stream/kafka/commit-size.ts';
import { offsetsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Assignment } from '../../lib/stream/kafka/work-in-group.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { runService } from '../../lib/stream/topics/run-service.ts';
import { ActiveTrainer, MOST_COMMIT_BYTES, type TrainerOptions } from './active-trainer.ts';
import type { TrainerSummary } from './core/trainer.ts';
import type { BlocksAtHand } from './recovery/read-blocks.ts';
import { takeOver } from './recovery/take-over.ts';
import { WarmStandby } from './recovery/warm-standby.ts';

/**
 * Trains, or stands by while another trainer does, until the signal: the group has one partition to give out.
 * Gives the summary as it stood when this process last trained, or null if it never did.
 */
export async function runTrainer(pipeline: Pipeline, options: TrainerOptions): Promise<TrainerSummary | null> {
  let summary: TrainerSummary | null = null;
  const size = new CommitSize(MOST_COMMIT_BYTES, pipeline.cluster.transactionTimeoutMs);
  const standby = new WarmStandby(pipeline, options.logger);
  const work = async (own: Pipeline, assignment: Assignment): Promise<void> => {
    summary = await train(own, assignment, { size, atHand: standby.stop() }, options);
  };
  const service = { role: 'trainer', topics: [pipeline.topics.commands], partitions: 1, work } as const;
  await runService(pipeline, { ...service, standBy: () => standby.follow() }, options).finally(() => standby.stop());
  return summary;
}

async function train(
  pipeline: Pipeline,
  assignment: Assignment,
  { size, atHand }: { size: CommitSize; atHand: BlocksAtHand },
  options: TrainerOptions,
): Promise<TrainerSummary | null> {
  const { metrics, logger } = options;
  const began = performance.now();
  const recovered = await takeOver(pipeline, options, atHand);
  const { trainerState } = recovered;
  try {
    const recovery = { recoveryMs: Math.round(performance.now() - began), eventsRerun: trainerState.unsaved.events };
    logger.info(trainerState.started ? recovery : {}, `Training pipeline "${pipeline.name}".`);
    metrics.active = true;
    await new ActiveTrainer(pipeline, recovered, size, options).work(assignment);
    return trainerState.started?.core.summary() ?? null;
  } finally {
    metrics.active = false;
    metrics.redisUp = null;
    await trainerState.close();
  }
}

export async function hasTrained({ cluster, topics }: Pipeline): Promise<boolean> {
  const [end] = await offsetsOf(cluster, [{ topic: topics.journal, partition: 0 }], 'end');
  return end.offset > 0;
}
