import type { Outgoing, Position } from '../../lib/stream/kafka/records.ts';
import { SayOnce } from '../../lib/stream/observability/say-once.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { observeLatency } from '../../lib/stream/topics/progress.ts';
import { REFERENCE_START, readTables } from '../../lib/stream/topics/reference-log.ts';
import { runTranslator, type Translator } from '../../lib/stream/topics/run-translator.ts';
import { eventTopics, shareOf } from '../../lib/stream/topics/share-places.ts';
import { wishColumns } from '../../lib/stream/topics/wished-columns.ts';
import { COLUMN_PROBLEMS, warningOf } from './column-watch.ts';
import type { Enriched } from './enriched.ts';
import { FetchEnricher } from './fetch-enricher.ts';
import type { EnricherMetrics } from './metrics.ts';
import { type BacklogWatch, watchBacklog } from './watch-backlog.ts';

export interface EnricherOptions extends BacklogWatch {
  /** The columns to learn from, where live events rather than a replay set the pipeline up. */
  readonly featureNames?: readonly string[];
  readonly categorical?: readonly string[];
  readonly series?: string;
}

/** Enriches its share of the partitions until the signal. */
export async function runEnricher(pipeline: Pipeline, options: EnricherOptions): Promise<void> {
  await wishColumns(pipeline, wishOf(options));
  const once = new SayOnce(options.logger);
  const cluster = pipeline.cluster.fork();
  void watchBacklog({ ...pipeline, cluster }, options);
  try {
    await runTranslator(pipeline, 'enricher', (own, shares) => translatorOf(own, shares, options, once), options);
  } finally {
    cluster.close();
  }
}

const wishOf = ({ featureNames, categorical, series }: EnricherOptions) => ({
  features: featureNames,
  categorical,
  series,
});

function translatorOf(
  pipeline: Pipeline,
  shares: readonly number[],
  options: EnricherOptions,
  once: SayOnce,
): Translator<Enriched> {
  const { logger, metrics } = options;
  const enricher = new FetchEnricher(pipeline, wishOf(options), logger);
  return {
    topics: [...eventTopics(pipeline), pipeline.topics.stations, pipeline.topics.routes],
    // A table is read on its first partition alone.
    isInput: ({ topic, partition }) => partition === 0 || eventTopics(pipeline).includes(topic),
    async begin(positions) {
      await countEarlierStations(pipeline, positions, metrics);
      logger.info(`Enriching partitions ${shares.join(', ')} of pipeline "${pipeline.name}".`);
    },
    translate: (fetches) => enricher.enrich(fetches),
    outputsOf: (results) => shares.map((share) => examplesOf(pipeline, share, results)),
    count(result) {
      count(pipeline, result, options);
      for (const problem of COLUMN_PROBLEMS) {
        for (const [column, events] of result.columnProblems[problem]) {
          metrics.sawColumn(problem, column, events);
          once.say('warn', warningOf(problem, column));
        }
      }
    },
  };
}

function examplesOf(pipeline: Pipeline, share: number, results: readonly Enriched[]): Outgoing {
  const own = results.filter(({ fetched }) => shareOf(pipeline, fetched) === share);
  const records = own.flatMap(({ examples }) => examples.take()).map((value) => ({ key: null, value }));
  return { topic: pipeline.topics.examples, partition: share, records };
}

/** So that a station published before a takeover still counts as moved when it is published anew. */
async function countEarlierStations(pipeline: Pipeline, positions: readonly Position[], metrics: EnricherMetrics) {
  const stationsOffset = positions.find(({ topic }) => topic === pipeline.topics.stations)?.offset ?? 0;
  metrics.sawStations((await readTables(pipeline, REFERENCE_START, { stationsOffset, routesOffset: 0 })).stations);
}

function count({ topics }: Pipeline, { fetched, counts, stations }: Enriched, { metrics }: EnricherOptions): void {
  const { topic, records } = fetched;
  metrics.sawStations(stations);
  if (topic !== topics.trips && topic !== topics.readings) return;
  if (topic === topics.trips) metrics.enrichedTrips(counts.starts, counts.routed);
  metrics.handled(records.length - counts.watermarks, counts.starts + counts.ends);
  observeLatency(metrics, records);
}
