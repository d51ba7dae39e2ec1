import { LogReader } from '../../lib/stream/kafka/log-reader.ts';
import type { Position } from '../../lib/stream/kafka/records.ts';
import type { Shift } from '../../lib/stream/kafka/work-in-group.ts';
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

/** Enriches its share of the partitions until the signal. */
export async function runEnricher(pipeline: Pipeline, options: EnricherOptions): Promise<void> {
  const { topics, partitions, name } = pipeline;
  fixedEnrichment(name, await readSettings(pipeline), options.featureNames ?? []);
  const work = (own: Pipeline, shift: Shift): Promise<void> => enrichPartitions(own, shift, options);
  await runService(pipeline, { role: 'enricher', topics: [topics.trips, topics.readings], partitions, work }, options);
}

async function enrichPartitions(pipeline: Pipeline, shift: Shift, options: EnricherOptions): Promise<void> {
  const writers = await PartitionWriter.takeOver(pipeline, shift.partitions);
  const committed = () => writers.flatMap((writer) => writer.committed);
  const reader = new LogReader(shift.cluster, committed(), Math.ceil(FETCH_BYTES / shift.partitions.length));
  await countEarlierStations(pipeline, committed(), options.metrics);
  const enricher = new FetchEnricher(pipeline, options.featureNames ?? []);
  shift.ending.addEventListener('abort', () => reader.interrupt());
  void reportProgress(shift, { committed }, options.metrics.health);
  options.logger.info(`Enriching partitions ${shift.partitions.join(', ')} of pipeline "${pipeline.name}".`);
  while (!shift.ending.aborted) {
    const fetches = await reader.poll();
    await reader.readAhead();
    const results = await enricher.enrich(fetches);
    await Promise.all(writers.map((writer) => writer.commit(results)));
    for (const result of results) count(pipeline, result, options);
  }
}

/** So that a station published before a takeover still counts as moved when it is published anew. */
async function countEarlierStations(pipeline: Pipeline, positions: readonly Position[], metrics: EnricherMetrics) {
  const stationsOffset = positions.find(({ topic }) => topic === pipeline.topics.stations)?.offset ?? 0;
  metrics.sawStations((await readTables(pipeline, REFERENCE_START, { stationsOffset, routesOffset: 0 })).stations);
}

function count({ topics }: Pipeline, result: Enriched, { metrics, logger }: EnricherOptions): void {
  const { fetched, counts, rejects, stations } = result;
  const { topic, partition, records, lost } = fetched;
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
