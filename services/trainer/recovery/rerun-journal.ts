import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { decodeState } from '../../../lib/base/state-codec.ts';
import { offsetsOf } from '../../../lib/stream/kafka/offsets.ts';
import { readRange } from '../../../lib/stream/kafka/read-log.ts';
import type { LogRecord } from '../../../lib/stream/kafka/records.ts';
import { joinChunks } from '../../../lib/stream/topics/chunks.ts';
import { decodeOwn, type Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { ServiceContext } from '../../../lib/stream/topics/run-service.ts';
import type { JournalStep } from '../../../schemas/internal/records.ts';
import type { OperatorCommand } from '../core/trainer.ts';
import type { TrainerMetrics } from '../metrics.ts';
import type { TrainerState } from '../trainer-state.ts';
import type { Place } from './snapshots.ts';

/** A journal step's `source` is a partition of the examples topic, or one of these. */
export const COMMANDS = -1;
export const SETTLE = -2;
/** The steps that follow, as many as its `nextOffset`, were taken together. */
export const TOGETHER = -3;
/** The newest version was published again, under the number in its `nextOffset`. */
export const REISSUE = -4;

export function advance(place: Place, { source, nextOffset }: Pick<JournalStep, 'source' | 'nextOffset'>): void {
  if (source === COMMANDS) place.commandOffset = nextOffset;
  else if (source >= 0) place.exampleOffsets[source] = nextOffset;
}

/** Takes again, in the same order and with no output, all that was committed after `place`, and moves `place` on. */
export async function rerunJournal(
  pipeline: Pipeline,
  trainerState: TrainerState,
  place: Place,
  { metrics, logger }: ServiceContext<TrainerMetrics>,
): Promise<void> {
  const { cluster, topics, codecs } = pipeline;
  const [end] = await offsetsOf(cluster, [{ topic: topics.journal, partition: 0 }], 'end');
  const examples = place.exampleOffsets.map((offset, partition) => new ExampleCursor(pipeline, partition, offset));
  const take = async (steps: readonly JournalStep[]): Promise<number> => {
    const read = async ({ source, nextOffset }: JournalStep) => ({
      partition: source,
      records: await examples[source].upTo(nextOffset),
    });
    return trainerState.take(await Promise.all(steps.map(read)));
  };
  let chunks: LogRecord[] = [];
  let expectedSum = trainerState.predictionSum;
  for await (const records of readRange(cluster, { ...end, offset: place.journalOffset }, end.offset)) {
    for (const record of records) {
      if (record.key !== null) {
        chunks.push(record);
        continue;
      }
      const entry = decodeOwn(codecs.journal, topics.journal, record);
      for (const steps = [...entry.steps]; steps.length > 0; ) {
        const step = steps.shift() as JournalStep;
        if (step.source === SETTLE) trainerState.settle();
        else if (step.source === REISSUE) {
          // The trainer that did this went on from the published sum, whatever its own recovery had given.
          trainerState.predictionSum = expectedSum;
          trainerState.reissue(step.nextOffset);
        } else if (step.source !== COMMANDS)
          await take(step.source === TOGETHER ? steps.splice(0, step.nextOffset) : [step]);
        else if (step.command !== null)
          trainerState.started?.core.command(await commandOf(pipeline, chunks, step.command));
      }
      for (const step of entry.steps) advance(place, step);
      chunks = [];
      expectedSum = entry.predictionSum;
      metrics.health.progressed();
    }
  }
  await Promise.all(examples.map((cursor) => cursor.close()));
  place.journalOffset = end.offset;
  if (Object.is(trainerState.predictionSum, expectedSum)) return;
  logger.error('The recovery gave other predictions than were published: tripcast or Node.js has changed since.');
  trainerState.predictionSum = expectedSum;
}

async function commandOf({ codecs, topics }: Pipeline, chunks: LogRecord[], digest: string): Promise<OperatorCommand> {
  const bytes = await joinChunks(codecs.chunks, [chunks], digest);
  if (bytes) return decodeState(bytes);
  throw new TripcastError('state', `A command in ${topics.journal} is damaged. Start another pipeline with --name.`);
}

/** Reads one partition of examples a step at a time. */
class ExampleCursor {
  readonly #fetches: AsyncGenerator<LogRecord[]>;
  #records: LogRecord[] = [];
  #next = 0;

  constructor({ cluster, topics }: Pipeline, partition: number, offset: number) {
    this.#fetches = readRange(cluster, { topic: topics.examples, partition, offset }, Infinity);
  }

  /** A step always ends just past a record. */
  async upTo(nextOffset: number): Promise<LogRecord[]> {
    const taken: LogRecord[] = [];
    while (taken.length === 0 || taken[taken.length - 1].offset + 1 < nextOffset) {
      if (this.#next < this.#records.length) taken.push(this.#records[this.#next++]);
      else [this.#records, this.#next] = [(await this.#fetches.next()).value, 0];
    }
    return taken;
  }

  async close(): Promise<void> {
    await this.#fetches.return(undefined);
  }
}
