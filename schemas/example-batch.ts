import { avroCodec } from './avro/avro-codec.ts';
import type { SchemaBook } from './avro/schema-book.ts';
import { type Codec, DecodeError } from './codec.ts';
import type { Watermark } from './events.ts';
import type { Example, Outcome } from './examples.ts';

export type BatchItem = Example | Outcome | Watermark;

/** As example-batch.avsc has it. Features lie apart, so that they are copied in bulk and stay unboxed numbers. */
export interface ExampleBatch {
  readonly order: Uint8Array;
  readonly examples: readonly (Omit<Example, 'type' | 'features'> & { readonly featureCount: number })[];
  readonly features: Uint8Array;
  readonly outcomes: readonly Omit<Outcome, 'type'>[];
  readonly watermarks: readonly Omit<Watermark, 'type'>[];
}

const KINDS = { Example: 0, Outcome: 1, Watermark: 2 } as const;
/** Half of a broker's default limit. */
const BATCH_BYTES = 512 * 1024;

export function exampleBatchCodec(book: SchemaBook): Codec<readonly BatchItem[]> {
  const codec = avroCodec<ExampleBatch>(book, 'example-batch');
  return { encode: (items) => codec.encode(pack(items)), decode: (bytes) => unpack(codec.decode(bytes)) };
}

/** Cuts items into runs that each fit one record. */
export function splitBatch(items: readonly BatchItem[]): BatchItem[][] {
  const runs: BatchItem[][] = [];
  let room = 0;
  for (const item of items) {
    const bytes = mostBytesOf(item);
    if (bytes > room) {
      runs.push([]);
      room = BATCH_BYTES;
    }
    runs[runs.length - 1].push(item);
    room -= bytes;
  }
  return runs;
}

/** A UTF-16 unit takes at most three bytes, and an item's numbers and lengths at most 48. */
function mostBytesOf(item: BatchItem): number {
  if (item.type === 'Watermark') return 48;
  const text = item.id.length + item.destination.length;
  if (item.type === 'Outcome') return 48 + 3 * text;
  const places = item.origin.length + item.originZone.length + item.destinationZone.length;
  return 48 + 3 * (text + places) + 8 * item.features.length;
}

function pack(items: readonly BatchItem[]): ExampleBatch {
  const order = Buffer.allocUnsafe(items.length);
  for (let i = 0; i < items.length; i++) order[i] = KINDS[items[i].type];
  const examples = items.filter((item) => item.type === 'Example');
  const features = Buffer.allocUnsafe(8 * examples.reduce((sum, example) => sum + example.features.length, 0));
  const view = new DataView(features.buffer, features.byteOffset, features.length);
  let offset = 0;
  const heads = examples.map(({ id, time, sequence, origin, destination, originZone, destinationZone, features }) => {
    for (let i = 0; i < features.length; i++, offset += 8) view.setFloat64(offset, features[i], true);
    return { id, time, sequence, origin, destination, originZone, destinationZone, featureCount: features.length };
  });
  const outcomes = items.filter((item) => item.type === 'Outcome');
  return { order, examples: heads, features, outcomes, watermarks: items.filter((item) => item.type === 'Watermark') };
}

function unpack(batch: ExampleBatch): BatchItem[] {
  const byKind: BatchItem[][] = [
    examplesOf(batch),
    batch.outcomes.map(({ id, time, sequence, value, destination }) => {
      return { type: 'Outcome', id, time, sequence, value, destination };
    }),
    batch.watermarks.map((watermark) => ({ type: 'Watermark', ...watermark })),
  ];
  const taken = [0, 0, 0];
  const items: BatchItem[] = [];
  for (const kind of batch.order) items.push(byKind[kind]?.[taken[kind]++] ?? mismatch());
  return byKind.every((ofKind, kind) => ofKind.length === taken[kind]) ? items : mismatch();
}

function examplesOf({ examples, features: bytes }: ExampleBatch): Example[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  return examples.map(({ id, time, sequence, origin, destination, originZone, destinationZone, featureCount }) => {
    if (featureCount < 0 || offset + 8 * featureCount > bytes.length) mismatch();
    const features: number[] = new Array(featureCount);
    for (let i = 0; i < featureCount; i++, offset += 8) features[i] = view.getFloat64(offset, true);
    return { type: 'Example', id, time, sequence, origin, destination, originZone, destinationZone, features };
  });
}

function mismatch(): never {
  throw new DecodeError('malformed_avro', "The example batch's order, items and features do not agree.");
}
