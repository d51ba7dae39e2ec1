import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { FeatureBuffer } from '../../lib/core/features/feature-buffer.ts';
import { crossColumns } from '../../lib/core/models/trips/crosses.ts';
import { firstGuessOf } from '../../lib/core/models/trips/pace-predictor.ts';
import { openJob } from '../../pipeline/job.ts';
import { enrichedEvents } from '../harness/enriched-events.ts';
import type { Workload } from '../harness/workload.ts';

/** Vowpal Wabbit's default. More would cost it cache misses and longer lines. */
const WEIGHT_BITS = 18;

async function writtenOnce(path: string, text: () => AsyncIterable<string>): Promise<string> {
  if (existsSync(path)) return path;
  await pipeline(text, createWriteStream(`${path}.partial`));
  await rename(`${path}.partial`, path);
  return path;
}

/** A file of the workload's first trips. */
export function firstTrips({ folder, trips }: Workload, count: number): Promise<string> {
  return writtenOnce(join(folder, `first-${count}.csv`), async function* () {
    const input = createReadStream(trips);
    let lines = 0;
    for await (const line of createInterface({ input })) {
      yield `${line}\n`;
      if (lines++ === count) break;
    }
    input.destroy();
  });
}

/** A line for each trip that we learn: its target and our own crosses, as numbers that need no hashing. */
export function vowpalWabbitText({ folder, trips, stations, routes }: Workload): Promise<string> {
  return writtenOnce(join(folder, 'trips.vw'), async function* () {
    const job = await openJob([trips], { stations: [stations], routes: [routes], ids: false });
    const buffer = new FeatureBuffer(job.settings, [crossColumns], 1);
    const { hashes, met, logMetres } = buffer.of(crossColumns);
    for await (const events of enrichedEvents(job)) {
      let text = '';
      for (const { features, actual } of events) {
        if (actual === null) continue;
        buffer.write(0, features);
        const indexes = hashes.subarray(0, met[0]).map((hash) => hash >>> (32 - WEIGHT_BITS));
        text += `${(Math.log(actual) - firstGuessOf(logMetres[0])).toFixed(3)} | ${indexes.join(' ')}\n`;
      }
      yield text;
    }
  });
}
