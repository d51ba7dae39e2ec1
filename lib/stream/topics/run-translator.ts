import { counted } from '../../base/text/counted.ts';
import { CommitSize, inPieces } from '../kafka/commit-size.ts';
import { isAbortOf } from '../kafka/faults.ts';
import { LogReader } from '../kafka/log-reader.ts';
import type { Fetched, Outgoing, Position, TopicPartition } from '../kafka/records.ts';
import { offsetsIn, placesIn, presentPartitions, untilPartitionsChange } from '../kafka/watch-partitions.ts';
import type { Assignment } from '../kafka/work-in-group.ts';
import type { StreamMetrics } from '../observability/stream-metrics.ts';
import { PartitionWriter, type Translated } from './partition-writer.ts';
import type { Pipeline } from './pipeline.ts';
import { reportProgress } from './progress.ts';
import { runService, type ServiceContext } from './run-service.ts';
import { eventTopics, type SharingService, shareOf } from './share-places.ts';

/** A service that keeps no state, and turns each record of its input into others. One lasts for an assignment. */
export interface Translator<Result extends Translated> {
  readonly topics: readonly string[];
  /** Where a partition begins that no share has read yet, if not at 0. */
  readonly starts?: readonly Position[];
  /** Unless given, every partition is read. */
  isInput?(partition: TopicPartition): boolean;
  /** Told where the work goes on from, before any of it. */
  begin(positions: readonly Position[]): Promise<void> | void;
  /** One result for each fetch. */
  translate(fetches: readonly Fetched[]): Promise<Result[]>;
  /** Of one transaction, apart from its rejects. Each partition may be named once. */
  outputsOf(results: readonly Result[]): Outgoing[];
  /** Called once the result is committed. */
  count(result: Result): void;
}

/** Of one fetch, shared among the partitions, though each may take a whole batch. */
const FETCH_BYTES = 1024 * 1024;
const MOST_COMMIT_RECORDS = 65_536;

/** Translates its share of the partitions, exactly once, until the signal. */
export function runTranslator<Result extends Translated>(
  pipeline: Pipeline,
  role: SharingService,
  open: (pipeline: Pipeline, shares: readonly number[]) => Translator<Result> | Promise<Translator<Result>>,
  context: ServiceContext<StreamMetrics>,
): Promise<void> {
  const size = new CommitSize(MOST_COMMIT_RECORDS, pipeline.cluster.transactionTimeoutMs);
  const work = async (own: Pipeline, assignment: Assignment): Promise<void> =>
    translatePartitions(own, role, await open(own, assignment.partitions), { ...context, assignment, size });
  // Kafka's tools expect a group's partitions to exist, and the user's own topic may have fewer than there are shares.
  const topics = role === 'ingest' ? [pipeline.topics.feed] : eventTopics(pipeline);
  return runService(pipeline, { role, topics, partitions: pipeline.partitions, work }, context);
}

/** Also returns when an input topic's partitions have changed, so that the work begins again with the new ones. */
async function translatePartitions<Result extends Translated>(
  pipeline: Pipeline,
  role: SharingService,
  translator: Translator<Result>,
  context: ServiceContext<StreamMetrics> & { readonly assignment: Assignment; readonly size: CommitSize },
): Promise<void> {
  const { logger, metrics, assignment, size } = context;
  const { topics, starts = [], isInput = () => true, outputsOf } = translator;
  const { cluster, partitions: shares, ending } = assignment;
  const writers = await PartitionWriter.takeOver(pipeline, role, shares);
  const present = await presentPartitions(cluster, topics);
  for (const topic of topics.filter((topic) => !present.some((partition) => partition.topic === topic))) {
    logger.error(`${topic} was deleted. It will be read from its beginning once it is made again.`);
  }
  const inputs = present.filter((input) => isInput(input) && shares.includes(shareOf(pipeline, input)));
  const places = () => [...starts, ...writers.flatMap((writer) => writer.committed)];
  const watched = untilPartitionsChange(cluster, topics, present);
  const fetchBytes = Math.ceil(FETCH_BYTES / Math.max(shares.length, inputs.length / topics.length));
  const reader = new LogReader(watched, placesIn(inputs, places()), fetchBytes);
  await translator.begin(offsetsIn(inputs, places()));
  ending.addEventListener('abort', () => reader.interrupt());
  void reportProgress(assignment, { committed: () => offsetsIn(inputs, places()) }, metrics.health);
  try {
    while (!ending.aborted) {
      const fetches = await reader.poll();
      await reader.readAhead();
      for (const piece of inPieces(fetches, size, () => 1)) {
        const results = await translator.translate(piece);
        const records = piece.reduce((sum, { records }) => sum + records.length, 0);
        await size.timed(records, () => Promise.all(writers.map((writer) => writer.commit(results, outputsOf))));
        for (const result of results) {
          reportLosses(result, context);
          translator.count(result);
        }
        if (ending.aborted) break;
      }
    }
  } catch (error) {
    if (cluster.signal.aborted || !isAbortOf(watched, error)) throw error;
    logger.info('The partitions of an input topic have changed. Taking up those that it has now.');
  }
}

function reportLosses({ fetched, rejects }: Translated, { metrics, logger }: ServiceContext<StreamMetrics>): void {
  const { topic, partition, lost, remade } = fetched;
  if (remade) {
    const loss = 'Whatever was unread in the old topic is lost.';
    logger.warn(`${topic} was deleted and made again. Reading partition ${partition} from its beginning. ${loss}`);
  }
  if (lost > 0) {
    metrics.lostToRetention(lost);
    logger.error(
      `Retention deleted up to ${counted(lost, 'unread record')} of ${topic}, partition ${partition}. Raise it.`,
    );
  }
  for (const { reason } of rejects) metrics.rejected(reason);
}
