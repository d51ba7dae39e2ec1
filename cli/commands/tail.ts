import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { followResults } from '../../lib/stream/topics/follow.ts';
import { openPipeline, type PipelineOptions } from '../../lib/stream/topics/pipeline.ts';
import type { Prediction, Reject, ScoredOutcome } from '../../schemas/results.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, warn } from '../output/print.ts';
import { choice, number, toggle, withDefault } from '../settings/setting.ts';
import { pipelineOptionsOf, stackSettings } from '../settings/stack.ts';

const LOOK_AGAIN_MS = 500;

export default defineCommand({
  examples: ['tripcast tail --from-beginning --idle-exit 5', 'tripcast tail --topic rejects --from-beginning'],
  runsUntilStopped: true,
  settings: {
    topic: withDefault(choice(['predictions', 'outcomes', 'rejects'], 'what to print'), 'predictions'),
    fromBeginning: toggle('start with the oldest record that is kept'),
    idleExit: number('SECONDS', 'stop when nothing has come for this long', { min: 0.1, max: 1e6 }),
    ...stackSettings,
    ...jsonSetting,
  },
  async run({ settings, signal }) {
    const idleMs = 1000 * (settings.idleExit ?? Infinity);
    const { pipeline, isNew } = await openOnceItExists(pipelineOptionsOf(settings), idleMs, signal);
    const stop = new AbortController();
    signal.addEventListener('abort', () => stop.abort());
    let lastHeard = performance.now();
    try {
      const batches = followResults(pipeline, settings.topic, {
        from: settings.fromBeginning || isNew ? 'beginning' : 'end',
        signal: stop.signal,
        // Only Kafka's own word that there is nothing new counts as silence: an outage or a slow fetch does not.
        onIdle: () => performance.now() - lastHeard >= idleMs && stop.abort(),
        onSkipped: warn,
        onTrouble(fault) {
          if (Number.isFinite(idleMs)) throw fault;
          warn(fault.message);
        },
      });
      for await (const { values } of batches) {
        if (!process.stdout.write(values.map(jsonLine).join(''))) await once(process.stdout, 'drain', { signal });
        lastHeard = performance.now();
      }
    } finally {
      pipeline.close();
    }
  },
});

/** A reader must not create the pipeline: a typo would leave topics behind, with partitions that nobody chose. */
async function openOnceItExists(options: PipelineOptions, patienceMs: number, signal: AbortSignal) {
  const deadline = performance.now() + patienceMs;
  for (let isNew = false; ; isNew = true) {
    try {
      const pipeline = await openPipeline(options, { create: false, signal });
      return { pipeline, isNew };
    } catch (error) {
      if (!(error instanceof TripcastError && error.code === 'state') || performance.now() > deadline) throw error;
      if (!isNew) note(`Waiting for pipeline "${options.name}" to be created.`);
      await sleep(LOOK_AGAIN_MS, undefined, { signal });
    }
  }
}

function jsonLine(record: Prediction | ScoredOutcome | Reject): string {
  const iso = (time: number): string => new Date(time).toISOString();
  if ('reason' in record) {
    return `${JSON.stringify({ ...record, original: record.original && Buffer.from(record.original).toString('base64') })}\n`;
  }
  const outcome = 'outcomeTime' in record && { outcomeTime: iso(record.outcomeTime) };
  return `${JSON.stringify({ ...record, time: iso(record.time), ...outcome })}\n`;
}
