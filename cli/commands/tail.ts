import { once } from 'node:events';
import { awaitPipeline } from '../../lib/stream/topics/await-pipeline.ts';
import { followResults } from '../../lib/stream/topics/follow.ts';
import type { Prediction, Reject, ScoredOutcome } from '../../schemas/results.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, warn } from '../output/print.ts';
import { choice, number, toggle, withDefault } from '../settings/setting.ts';
import { pipelineOptionsOf, stackSettings } from '../settings/stack.ts';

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
    let isNew = false;
    // A reader must not create the pipeline: a typo would leave topics behind, with partitions that nobody chose.
    const pipeline = await awaitPipeline(pipelineOptionsOf(settings), {
      needs: [settings.topic],
      signal,
      patienceMs: idleMs,
      onWaiting(line) {
        isNew = true;
        note(line);
      },
    });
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

function jsonLine(record: Prediction | ScoredOutcome | Reject): string {
  const iso = (time: number): string => new Date(time).toISOString();
  if ('reason' in record) {
    return `${JSON.stringify({ ...record, original: record.original && Buffer.from(record.original).toString('base64') })}\n`;
  }
  const outcome = 'outcomeTime' in record && { outcomeTime: iso(record.outcomeTime) };
  return `${JSON.stringify({ ...record, time: iso(record.time), ...outcome })}\n`;
}
