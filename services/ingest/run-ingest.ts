import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import type { PassedOver } from '../../lib/input/records/record-view.ts';
import { partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import type { Fetched, Outgoing } from '../../lib/stream/kafka/records.ts';
import { SayOnce } from '../../lib/stream/observability/say-once.ts';
import { readFeed } from '../../lib/stream/topics/feed.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { observeLatency } from '../../lib/stream/topics/progress.ts';
import { inputRecords } from '../../lib/stream/topics/publish.ts';
import { gapRejectOf, rejectOf, withoutBytes } from '../../lib/stream/topics/rejects.ts';
import type { ServiceContext } from '../../lib/stream/topics/run-service.ts';
import { runTranslator, type Translator } from '../../lib/stream/topics/run-translator.ts';
import { readSettings } from '../../lib/stream/topics/stored-settings.ts';
import { type PipelineEvent, streamOfEvent } from '../../schemas/events.ts';
import type { Reject } from '../../schemas/results.ts';
import { isSameFeed } from './attach-feed.ts';
import { kindOfReject } from './dry-run.ts';
import { FeedReader, type IngestFeed } from './feed-reader.ts';
import type { IngestMetrics } from './metrics.ts';

export interface IngestOptions extends ServiceContext<IngestMetrics> {
  /** Those that `attachFeed` was given. */
  readonly topics: readonly string[];
  readonly feed: IngestFeed;
}

/** What came of one partition's fetch. */
interface Ingested {
  readonly fetched: Fetched;
  readonly events: PipelineEvent[];
  readonly rejects: Reject[];
  readonly passedOver: PassedOver[];
  readonly understood: Set<string>;
}

/** Feeds the pipeline from its share of the user's own topics until the signal. Attach them first. */
export function runIngest(pipeline: Pipeline, options: IngestOptions): Promise<void> {
  const once = new SayOnce(options.logger);
  return runTranslator(pipeline, 'ingest', (own) => translatorOf(own, options, once), options);
}

async function translatorOf(pipeline: Pipeline, options: IngestOptions, once: SayOnce): Promise<Translator<Ingested>> {
  const { topics, starts } = await readFeed(pipeline);
  if (!isSameFeed(topics, options.topics)) {
    const now = topics.length === 0 ? 'has no feed any more' : `is now fed from ${topics.join(', ')}`;
    throw new TripcastError(
      'settings',
      `Pipeline "${pipeline.name}" ${now}. Start every ingest with the same --topic.`,
    );
  }
  const reader = new FeedReader(pipeline, options.feed);
  let output = { topic: '', partitions: 0 };
  return {
    topics,
    starts,
    begin(positions) {
      const shown = positions.map(({ topic, partition }) => `${topic}/${partition}`).join(', ') || 'no partition';
      options.logger.info(`Ingesting ${shown} for pipeline "${pipeline.name}".`);
    },
    async translate(fetches) {
      // Another service may have been told the time zone, the target or the features.
      if (!reader.isSettled && fetches.length > 0) {
        const stored = await readSettings(pipeline);
        reader.adopt(stored, stored.features === undefined);
      }
      const results: Ingested[] = [];
      for (const fetched of fetches) results.push(await ingest(reader, fetched));
      const event = results.find(({ events }) => events.length > 0)?.events[0];
      const topic = event && pipeline.topics[streamOfEvent(event)];
      if (topic) output = { topic, partitions: (await partitionsOf(pipeline.cluster, topic)).length };
      return results;
    },
    outputsOf(results): Outgoing[] {
      // The partitions of an unkeyed topic give a trip's start and its end in no order.
      const events = results.flatMap((result) => result.events).sort((a, b) => a.time - b.time);
      return inputRecords(pipeline, output.topic, output.partitions, events);
    },
    count: (result) => count(result, options, once),
  };
}

async function ingest(reader: FeedReader, fetched: Fetched): Promise<Ingested> {
  const rejects = fetched.lost > 0 ? [gapRejectOf(fetched)] : [];
  const result: Ingested = { fetched, events: [], rejects, passedOver: [], understood: new Set() };
  for (const [i, all] of (await reader.read(fetched, fetched.records)).entries()) {
    let isKept = false;
    for (const mapped of all) {
      if ('reason' in mapped) {
        // Of a list with many bad items, the first reject alone holds the bytes.
        const reject = rejectOf(fetched, fetched.records[i], mapped, null);
        if (isKept) rejects.push({ ...reject, original: null });
        else rejects.push(reader.mayBePersonal(fetched.records[i]) ? withoutBytes(reject) : reject);
        isKept = true;
      } else if ('passedOver' in mapped) result.passedOver.push(mapped);
      else {
        result.events.push(...mapped.events);
        result.understood.add(mapped.understood);
      }
    }
  }
  return result;
}

function count(result: Ingested, { metrics }: IngestOptions, once: SayOnce): void {
  const { topic, partition, records } = result.fetched;
  for (const line of result.understood) once.say('info', `${topic}: ${line}.`);
  for (const { passedOver, understood } of result.passedOver) {
    metrics.passedOver.add(passedOver);
    once.say('info', `${topic}: passing over ${understood}.`);
  }
  for (const { reason, detail, offset } of result.rejects.filter(({ reason }) => reason !== 'lost_to_retention')) {
    const line = `Rejected offset ${offset} of ${topic}, partition ${partition}, as ${reason}: ${detail}`;
    once.say('warn', `${line} Others like it go to the rejects topic alone.`, kindOfReject(detail));
  }
  metrics.handled(records.length, result.events.length);
  observeLatency(metrics, records);
}
