import { type Codec, DecodeError } from '../../../schemas/codec.ts';
import type { Prediction, Reject, ScoredOutcome } from '../../../schemas/results.ts';
import { counted } from '../../base/text/counted.ts';
import { type FollowOptions, followTopic } from '../kafka/follow-topic.ts';
import type { LogRecord } from '../kafka/records.ts';
import type { Pipeline } from './pipeline.ts';

interface Results {
  predictions: Prediction;
  outcomes: ScoredOutcome;
  rejects: Reject;
}

export interface ResultOptions extends FollowOptions {
  /** Told, in one line, of records that retention deleted unread or that cannot be decoded. */
  onSkipped?(warning: string): void;
}

export interface ResultBatch<Value> {
  readonly partition: number;
  readonly values: readonly Value[];
  /** For a group's reader that may stop in mid-batch: `values[index]` and those before it are handled. */
  handled(index: number): void;
}

/** The committed records of an output topic, decoded, a batch at a time. No batch is empty. */
export async function* followResults<Role extends keyof Results>(
  { cluster, topics, codecs }: Pipeline,
  role: Role,
  options: ResultOptions,
): AsyncGenerator<ResultBatch<Results[Role]>> {
  const topic = topics[role];
  const codec = codecs[role] as Codec<Results[Role]>;
  const decode = ({ value, offset }: LogRecord, partition: number) => {
    try {
      return [{ value: codec.decode(value), offset }];
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      options.onSkipped?.(`Skipped offset ${offset} of ${topic}, partition ${partition}: ${error.message}`);
      return [];
    }
  };
  for await (const { partition, records, lost, remade, handledUpTo } of followTopic(cluster, topic, options)) {
    if (remade) options.onSkipped?.(`${topic} was deleted and made again. Reading it from its beginning.`);
    if (lost > 0) options.onSkipped?.(`Retention deleted up to ${counted(lost, 'unread record')} of ${topic}.`);
    await codecs.learnSchemas(records.map(({ value }) => value));
    const read = records.flatMap((record) => decode(record, partition));
    if (read.length === 0) continue;
    yield {
      partition,
      values: read.map(({ value }) => value),
      handled: (index) => handledUpTo(read[index].offset + 1),
    };
  }
}
