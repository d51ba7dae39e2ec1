// A setting too large for a record (the zones, a starting model) is stored once, and named by its digest.

import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { decodeState, encodeState } from '../../base/state-codec.ts';
import { offsetsOf } from '../kafka/offsets.ts';
import { readRange } from '../kafka/read-log.ts';
import { chunkRecords, digestOf, joinChunks } from './chunks.ts';
import type { Pipeline } from './pipeline.ts';

export interface Attachment {
  readonly digest: string;
  readonly bytes: Buffer;
}

export function attachmentOf(content: unknown): Attachment {
  const bytes = encodeState(content);
  return { digest: digestOf(bytes), bytes };
}

export async function storeAttachment({ publisher, topics, codecs }: Pipeline, { digest, bytes }: Attachment) {
  const records = [...chunkRecords(codecs.chunks, bytes, digest)];
  await publisher.publish([{ topic: topics.attachments, partition: 0, records }]);
}

export async function readAttachment<Content>({ cluster, topics, codecs }: Pipeline, digest: string): Promise<Content> {
  const [end] = await offsetsOf(cluster, [{ topic: topics.attachments, partition: 0 }], 'end');
  const bytes = await joinChunks(codecs.chunks, readRange(cluster, { ...end, offset: 0 }, end.offset), digest);
  if (bytes) return decodeState(bytes);
  const fix = 'Start another pipeline with --name.';
  throw new TripcastError('state', `${topics.attachments} has lost the zones or the starting model. ${fix}`);
}
