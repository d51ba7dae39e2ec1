import { cellOfTrip, groupOfCell } from '../../lib/core/evaluation/segments.ts';
import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import { openJob } from '../../pipeline/job.ts';
import { enrichedEvents } from '../harness/enriched-events.ts';
import { type DataSet, UNSCORED_READINGS } from './data-sets.ts';

/** JSON lines for bench/peers/event_file.py, so that the peers get just what our models get. NaN becomes null. */
export async function exportEvents({ files, options }: DataSet): Promise<string> {
  const job = await openJob(files, { ...options, ids: false });
  const trips = streamKindOf(job.settings) === 'trips';
  const lines = [JSON.stringify({ trips })];
  for await (const events of enrichedEvents(job)) {
    for (const { example, features, actual } of events) {
      const scored = trips ? groupOfCell(cellOfTrip(features)) === 0 : example >= UNSCORED_READINGS;
      lines.push(JSON.stringify(actual === null ? { example, features } : { example, actual, scored }));
    }
  }
  return `${lines.join('\n')}\n`;
}
