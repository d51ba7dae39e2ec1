import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { openJob } from '../../pipeline/job.ts';
import { paced } from '../../services/replay/pace.ts';
import { TwoThreadTrainer } from '../../services/trainer/two-threads/two-thread-trainer.ts';
import type { Workload } from '../harness/workload.ts';

/** The counts of learned trips at which the default model notices drift, and so refits ahead of its schedule. */
export async function driftCounts({ stations, routes }: Workload, trips: string): Promise<number[]> {
  const { history, settings, reference } = await openJob([trips], { stations: [stations], routes: [routes] });
  const counts: number[] = [];
  const enricher = new Enricher(settings, reference);
  const trainer = new TwoThreadTrainer(settings, {
    noticed: ({ kind, learned }) => kind === 'drift' && counts.push(learned),
  });
  try {
    for await (const { events } of paced(history, { firstSequence: 0, ids: false, speed: Infinity })) {
      for (const items of enricher.inSlices(events)) await trainer.acceptAll(items);
    }
    await trainer.finish();
    return counts;
  } finally {
    await Promise.all([trainer.close(), history.close()]);
  }
}
