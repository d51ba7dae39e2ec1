import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import type { Job } from '../../pipeline/job.ts';
import { isStart } from '../../schemas/events.ts';
import type { Features } from '../../schemas/examples.ts';
import { paced } from '../../services/replay/pace.ts';

export interface EnrichedEvent {
  /** Counts the starts from 0. */
  readonly example: number;
  /** Of the start or of the outcome. */
  readonly time: number;
  readonly features: Features;
  /** Null at the start. */
  readonly actual: number | null;
}

/** What our trainer predicts and learns, in its order and some thousands at a time. It closes the job's history. */
export async function* enrichedEvents({ history, settings, reference }: Job): AsyncGenerator<EnrichedEvent[]> {
  const enricher = new Enricher(settings, reference);
  const open = new Map<number, Features>();
  const isLearned = (actual: number): boolean =>
    settings.target !== null || (actual >= settings.minDurationSeconds && actual <= settings.maxDurationSeconds);
  try {
    for await (const { events } of paced(history, { firstSequence: 0, ids: false, speed: Infinity })) {
      yield events.flatMap((event): EnrichedEvent[] => {
        const example = event.sequence ?? 0;
        if (isStart(event)) {
          const { features } = enricher.start(event);
          open.set(example, features);
          return [{ example, time: event.time, features, actual: null }];
        }
        const [features, actual] = [open.get(example), enricher.end(event).value];
        open.delete(example);
        return features && actual !== null && isLearned(actual)
          ? [{ example, time: event.time, features, actual }]
          : [];
      });
    }
  } finally {
    await history.close();
  }
}
