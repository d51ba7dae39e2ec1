import { counted } from '../../lib/base/text/counted.ts';
import { isStart, type PipelineEvent } from '../../schemas/events.ts';
import type { dryRun, Finding } from '../../services/ingest/dry-run.ts';

const MOST_FINDINGS = 30;

export function dryRunText({
  ready,
  topics,
  partitions,
  records,
  findings,
}: Awaited<ReturnType<typeof dryRun>>): string {
  const source = `${topics.join(', ')} (${counted(partitions, 'partition')})`;
  if (records === 0) return `${source} holds no records yet. Nothing was written.`;
  const more = findings.length - MOST_FINDINGS;
  return [
    `The latest ${counted(records, 'record')} of ${source}. Nothing was written.`,
    ...findings.slice(0, MOST_FINDINGS).map(findingText),
    ...(more > 0 ? [`--json shows ${more} more.`] : []),
    ready ? 'Ready: ingest would predict and learn from records like these.' : whyNotReady(findings),
  ].join('\n\n');
}

function whyNotReady(findings: readonly Finding[]): string {
  const events = findings.flatMap(({ example }) => example.events);
  if (events.some(isStart))
    return 'No record was taken as an end, so ingest would predict from these, but learn nothing.';
  return `No record was taken${events.length > 0 ? ' as a start' : ''}, so ingest would predict nothing from these.`;
}

function findingText({ verdict, text, records, example: { partition, offset, events } }: Finding): string {
  const line = `${records} ${verdict === 'passed over' ? 'passed over:' : `${verdict} as`} ${text}`;
  const place = verdict === 'rejected' ? [`the last at offset ${offset} of partition ${partition}`] : [];
  return [line, ...place, ...events.map(eventText)].join('\n  ');
}

/** As a producer would write it to the pipeline's own topic, without what is empty. */
function eventText(event: PipelineEvent): string {
  const isEmpty = (value: unknown): boolean =>
    value === null || (typeof value === 'object' && Object.values(value).every(isEmpty));
  const shown = { ...event, time: new Date(event.time).toISOString() };
  return JSON.stringify(shown, (_, value) => (isEmpty(value) ? undefined : value));
}
