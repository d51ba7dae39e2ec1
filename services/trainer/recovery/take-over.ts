import { TransactionalWriter } from '../../../lib/stream/kafka/transactional-writer.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { ServiceContext } from '../../../lib/stream/topics/run-service.ts';
import type { CheckpointParts } from '../commit/checkpoint.ts';
import { outputPartitionsOf } from '../commit/results.ts';
import { VersionLog } from '../commit/version-log.ts';
import type { TrainerMetrics } from '../metrics.ts';
import { TrainerState } from '../trainer-state.ts';
import type { BlocksAtHand } from './read-blocks.ts';
import { rerunJournal } from './rerun-journal.ts';
import { Snapshots } from './snapshots.ts';

export type Recovered = Omit<CheckpointParts, 'metrics' | 'snapshotInterval'>;

/** Fences the last trainer, and only then rebuilds its state: until then, it might have committed more. */
export async function takeOver(
  pipeline: Pipeline,
  context: ServiceContext<TrainerMetrics>,
  atHand: BlocksAtHand,
): Promise<Recovered> {
  const { cluster, name } = pipeline;
  const [writer, snapshots] = await Promise.all([
    TransactionalWriter.takeOver(cluster, `${name}.trainer`),
    Snapshots.takeOver(pipeline, context),
  ]);
  const [{ place, state }, versionLog, outputPartitions] = await Promise.all([
    snapshots.loadNewest(atHand).finally(() => atHand.clear()),
    VersionLog.read(pipeline),
    outputPartitionsOf(pipeline),
  ]);
  const trainerState = await TrainerState.open(pipeline, state);
  try {
    await rerunJournal(pipeline, trainerState, place, context);
  } catch (error) {
    await trainerState.close();
    throw error;
  }
  return { writer, snapshots, versionLog, trainerState, place, outputPartitions };
}
