import { topicExists } from '../../lib/stream/kafka/create-topics.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { readSettings } from '../../lib/stream/topics/stored-settings.ts';
import { isEnd, isStart, type PipelineEvent } from '../../schemas/events.ts';
import { FeedReader, type IngestFeed } from './feed-reader.ts';
import { feedPartitions, latestRecords } from './sample-feed.ts';

/** Records of which the same is made. */
export interface Finding {
  readonly verdict: 'taken' | 'passed over' | 'rejected';
  /** What was understood, or the reason and the detail of a reject. */
  readonly text: string;
  readonly records: number;
  /** The last of them. */
  readonly example: {
    readonly topic: string;
    readonly partition: number;
    readonly offset: number;
    readonly events: readonly PipelineEvent[];
  };
}

const RECORDS = 200;
const LEAST_OFFSETS_EACH = 20;
const VERDICTS = ['taken', 'passed over', 'rejected'];

/** Rejects that differ only in the value that they quote are alike. */
export const kindOfReject = (detail: string): string => detail.replace(/but is .*|The JSON is broken.*/, '');

/** What ingest would make of the latest records. It writes nothing and joins no group, and needs no pipeline. */
export async function dryRun(pipeline: Pipeline, topics: readonly string[], options: IngestFeed) {
  const partitions = await feedPartitions(pipeline, topics);
  const reader = new FeedReader(pipeline, options);
  if (await topicExists(pipeline.cluster, pipeline.topics.settings)) reader.adopt(await readSettings(pipeline));
  const offsets = Math.max(LEAST_OFFSETS_EACH, Math.ceil(RECORDS / partitions.length));
  const samples = await latestRecords(pipeline, partitions, offsets);
  const findings = new Map<string, Finding>();
  for (const { records, ...from } of samples) {
    for (const [i, all] of (await reader.read(from, records)).entries()) {
      for (const mapped of all) {
        const verdict = 'reason' in mapped ? 'rejected' : 'events' in mapped ? 'taken' : 'passed over';
        const text = 'reason' in mapped ? `${mapped.reason}: ${mapped.detail}` : mapped.understood;
        const example = { ...from, offset: records[i].offset, events: 'events' in mapped ? mapped.events : [] };
        const key = kindOfReject(text);
        findings.set(key, { verdict, text, records: (findings.get(key)?.records ?? 0) + 1, example });
      }
    }
  }
  const events = [...findings.values()].flatMap(({ example }) => example.events);
  return {
    ready: events.some(isStart) && events.some(isEnd),
    topics,
    partitions: partitions.length,
    records: samples.reduce((sum, { records }) => sum + records.length, 0),
    findings: [...findings.values()].sort(
      (a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || b.records - a.records,
    ),
  };
}
