import { setTimeout as sleep } from 'node:timers/promises';
import { offsetsOf, partitionsOf } from '../../../lib/stream/kafka/offsets.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { Following } from './following.ts';

const POLL_MS = 2000;

/** Predictions may be read before their outcomes. They have none only if the outcomes topic has stood still. */
export async function confirmSilences({ cluster, topics }: Pipeline, { monitor, signal }: Following): Promise<void> {
  const readEnds = async (): Promise<string> => {
    const ends = await offsetsOf(cluster, await partitionsOf(cluster, topics.outcomes), 'end');
    return ends.map(({ offset }) => offset).join();
  };
  for (let before: string | null = null; !signal.aborted; ) {
    const confirm = monitor.suspectSilence();
    // The other followers report an outage.
    const ends = await readEnds().catch(() => null);
    if (ends !== null && ends === before) confirm();
    before = ends;
    await sleep(POLL_MS, null, { signal }).catch(() => {});
  }
}
