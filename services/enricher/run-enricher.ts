import { CommitSize, inPieces } from '../../lib/stream/kafka/commit-size.ts';
import { isAbortOf } from '../../lib/stream/kafka/faults.ts';
import { LogReader } from '../../lib/stream/kafka/log-reader.ts';
import type { Position, TopicPartition } from '../../lib/stream/kafka/records.ts';
import {
  offsetsIn,
  placesIn,
  presentPartitions,
  untilPartitionsChange,
} from '../../lib/stream/kafka/watch-partitions.ts';
import type { Assignment } from '../../lib/stream/kafka/work-in-group.ts';
import { eventTopics, shareOf } from '../../lib/stream/topics/enricher-places.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { observeLatency, reportProgress } from '../../lib/stream/topics/progress.ts';
import { REFERENCE_START, readTables } from '../../lib/stream/topics/reference-log.ts';
import { runService, type ServiceContext } from '../../lib/stream/topics/run-service.ts';
import { readSettings } from '../../lib/stream/topics/stored-settings.ts';
import type { Enriched } from './enriched.ts';
import { FetchEnricher } from './fetch-enricher.ts';
import { fixedEnrichment } from './fix-settings.ts';
import type { EnricherMetrics } from './metrics.ts';
import { PartitionWriter } from './partition-writer.ts';

export interface EnricherOptions extends ServiceContext<EnricherMetrics> {
  /** The columns to learn from, where live events rather than a replay set the pipeline up. */
  readonly featureNames?: readonly string[];
}

/** Of one fetch, shared among the partitions, though each may take a whole batch. */
const FETCH_BYTES = 1024 * 1024;
const MOST_COMMIT_RECORDS = 65_536;

/** Enriches its share of the partitions until the signal. */
export async function runEnricher(pipeline: Pipeline, options: EnricherOptions): Promise<void> {
  const { cluster, partitions, name } = pipeline;
  fixedEnrichment(name, await readSettings(pipeline), options.featureNames ?? []);
  const size = new CommitSize(MOST_COMMIT_RECORDS, cluster.transactionTimeoutMs);
  const work = (own: Pipeline, assignment: Assignment): Promise<void> =>
    enrichPartitions(own, assignment, size, options);
  await runService(pipeline, { role: 'enricher', topics: eventTopics(pipeline), partitions, work }, options);
}

/** Also returns when an input topic's partitions have changed, so that the work begins again with the new ones. */
async function enrichPartitions(
  pipeline: Pipeline,
  assignment: Assignment,
  size: CommitSize,
  options: EnricherOptions,
) {
  const { logger, metrics } = options;
  const topics = [...eventTopics(pipeline), pipeline.topics.stations, pipeline.topics.routes];
  const writers = await PartitionWriter.takeOver(pipeline, assignment.partitions);
  const present = await presentPartitions(assignment.cluster, topics);
  for (const topic of topics.filter((topic) => !present.some((partition) => partition.topic === topic))) {
    logger.error(`${topic} was deleted. It will be read from its beginning once it is made again.`);
  }
  // A table is read on its first partition alone.
  const isInput = ({ topic, partition }: TopicPartition) => partition === 0 || eventTopics(pipeline).includes(topic);
  const inputs = present.filter((input) => isInput(input) && assignment.partitions.includes(shareOf(pipeline, input)));
  const places = () => writers.flatMap((writer) => writer.committed);
  const watched = untilPartitionsChange(assignment.cluster, topics, present);
  const reader = new LogReader(
    watched,
    placesIn(inputs, places()),
    Math.ceil(FETCH_BYTES / assignment.partitions.length),
  );
  await countEarlierStations(pipeline, offsetsIn(inputs, places()), metrics);
  const enricher = new FetchEnricher(pipeline, options.featureNames ?? []);
  assignment.ending.addEventListener('abort', () => reader.interrupt());
  void reportProgress(assignment, { committed: () => offsetsIn(inputs, places()) }, metrics.health);
  logger.info(`Enriching partitions ${assignment.partitions.join(', ')} of pipeline "${pipeline.name}".`);
  try {
    while (!assignment.ending.aborted) {
      const fetches = await reader.poll();
      await reader.readAhead();
      for (const piece of inPieces(fetches, size, () => 1)) {
        const results = await enricher.enrich(piece);
        const records = piece.reduce((sum, { records }) => sum + records.length, 0);
        await size.timed(records, () => Promise.all(writers.map((writer) => writer.commit(results))));
        for (const result of results) count(pipeline, result, options);
        if (assignment.ending.aborted) break;
      }
    }
  } catch (error) {
    if (assignment.cluster.signal.aborted || !isAbortOf(watched, error)) throw error;
    logger.info('The partitions of an input topic have changed. Taking up those that it has now.');
  }
}

/** So that a station published before a takeover still counts as moved when it is published anew. */
async function countEarlierStations(pipeline: Pipeline, positions: readonly Position[], metrics: EnricherMetrics) {
  const stationsOffset = positions.find(({ topic }) => topic === pipeline.topics.stations)?.offset ?? 0;
  metrics.sawStations((await readTables(pipeline, REFERENCE_START, { stationsOffset, routesOffset: 0 })).stations);
}

function count({ topics }: Pipeline, result: Enriched, { metrics, logger }: EnricherOptions): void {
  const { fetched, counts, rejects, stations } = result;
  const { topic, partition, records, lost, remade } = fetched;
  if (remade) {
    const loss = 'Whatever was unread in the old topic is lost.';
    logger.warn(`${topic} was deleted and made again. Reading partition ${partition} from its beginning. ${loss}`);
  }
  if (lost > 0) {
    metrics.lostToRetention(lost);
    logger.error(`Retention deleted up to ${lost} unread records of ${topic}, partition ${partition}. Raise it.`);
  }
  for (const { reason } of rejects) metrics.rejected(reason);
  metrics.sawStations(stations);
  if (topic !== topics.trips && topic !== topics.readings) return;
  if (topic === topics.trips) metrics.enrichedTrips(counts.starts, counts.routed);
  metrics.handled(records.length - counts.watermarks, counts.starts + counts.ends);
  observeLatency(metrics, records);
}
