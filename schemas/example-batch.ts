// example-batch.avsc, read and written field by field. Features lie apart, so that they stay unboxed numbers.
// avsc takes 2 to 3% more CPU time for a whole run through Kafka, and would still need a check of lengths before it.
import { ByteReader } from './avro/byte-reader.ts';
import { ByteWriter } from './avro/byte-writer.ts';
import { hasFrame } from './avro/framing.ts';
import { RecordReader } from './avro/record-reader.ts';
import { shippedSchema } from './avro/schema.ts';
import type { SchemaBook } from './avro/schema-book.ts';
import { type Codec, DecodeError } from './codec.ts';
import { readPlace } from './direct-reads.ts';
import type { Watermark } from './events.ts';
import type { Arrival, Example, Outcome } from './examples.ts';

export type BatchItem = Example | Outcome | Watermark;

const [EXAMPLE, OUTCOME, WATERMARK, ARRIVAL] = [0, 1, 2, 3];
/** A record ends with the item that passes this. With the largest item, it still fits a broker's default limit. */
const BATCH_BYTES = 256 * 1024;

export function exampleBatchCodec(book: SchemaBook): Codec<readonly BatchItem[]> {
  const schema = shippedSchema('example-batch');
  const first = shippedSchema('earlier/example-batch-1');
  const general = new RecordReader(book, [schema]);
  return {
    encode(items) {
      const batch = new Batch();
      for (const item of items) batch.add(item);
      return batch.take();
    },
    decode(bytes) {
      for (const { frame } of [schema, first]) {
        if (bytes !== null && hasFrame(bytes, frame))
          return readBatch(new ByteReader(bytes, frame.length), frame === schema.frame);
      }
      // It says best what is wrong with most other records.
      general.read(bytes);
      throw new DecodeError('incompatible_schema', 'The example batch has another schema than this tripcast writes.');
    },
  };
}

/** Packs items as they come, so that none has to be kept, into as many records as they need. */
export class ExamplePacker {
  readonly #batch = new Batch();
  readonly #records: Buffer[] = [];

  add(item: BatchItem): void {
    this.#batch.add(item);
    if (this.#batch.size >= BATCH_BYTES) this.#records.push(this.#batch.take());
  }

  /** The records of all that was added since the last call. */
  take(): Buffer[] {
    if (this.#batch.size > 0) this.#records.push(this.#batch.take());
    return this.#records.splice(0);
  }
}

class Batch {
  readonly #order = new ByteWriter();
  readonly #features = new ByteWriter();
  /** Both by kind. */
  readonly #lists = [new ByteWriter(), new ByteWriter(), new ByteWriter(), new ByteWriter()];
  readonly #counts = [0, 0, 0, 0];

  get size(): number {
    const lists = this.#lists;
    return (
      this.#order.length + this.#features.length + lists[0].length + lists[1].length + lists[2].length + lists[3].length
    );
  }

  add(item: BatchItem): void {
    switch (item.type) {
      case 'Example':
        this.#order.byte(EXAMPLE);
        writeExample(item, this.#listFor(EXAMPLE));
        this.#features.doubles(item.features);
        break;
      case 'Outcome':
        this.#order.byte(item.arrival ? ARRIVAL : OUTCOME);
        writeOutcome(item, this.#listFor(OUTCOME));
        if (item.arrival) writeArrival(item.arrival, this.#listFor(ARRIVAL));
        break;
      case 'Watermark':
        this.#order.byte(WATERMARK);
        writeWatermark(item, this.#listFor(WATERMARK));
        break;
      default:
        item satisfies never;
    }
  }

  /** Gives the record, and begins the next. */
  take(): Buffer {
    const record = new ByteWriter(this.size + 64);
    const move = (from: ByteWriter, count: number): void => {
      record.long(count);
      record.raw(from.written);
      from.length = 0;
    };
    const moveList = (kind: number): void => {
      if (this.#counts[kind] > 0) move(this.#lists[kind], this.#counts[kind]);
      record.long(0);
      this.#counts[kind] = 0;
    };
    record.raw(shippedSchema('example-batch').frame);
    move(this.#order, this.#order.length);
    moveList(EXAMPLE);
    move(this.#features, this.#features.length);
    moveList(OUTCOME);
    moveList(WATERMARK);
    moveList(ARRIVAL);
    return record.written;
  }

  #listFor(kind: number): ByteWriter {
    this.#counts[kind]++;
    return this.#lists[kind];
  }
}

function writeExample(example: Example, to: ByteWriter): void {
  to.string(example.id);
  to.double(example.time);
  to.optionalLong(example.sequence);
  to.string(example.origin);
  to.string(example.destination);
  to.string(example.originZone);
  to.string(example.destinationZone);
  to.long(example.features.length);
}

function writeOutcome(outcome: Outcome, to: ByteWriter): void {
  to.string(outcome.id);
  to.double(outcome.time);
  to.optionalLong(outcome.sequence);
  to.optionalDouble(outcome.value);
  to.string(outcome.destination);
}

function writeArrival({ place, tables }: Arrival, to: ByteWriter): void {
  for (const id of [place.station, place.zone]) {
    to.long(Number(id !== null));
    if (id !== null) to.string(id);
  }
  to.optionalDouble(place.latitude);
  to.optionalDouble(place.longitude);
  to.long(tables?.stationsOffset ?? 0);
  to.long(tables?.routesOffset ?? 0);
}

function writeWatermark(watermark: Watermark, to: ByteWriter): void {
  to.long(watermark.chunk);
  to.long(watermark.time);
  to.byte(Number(watermark.flush));
}

function readBatch(from: ByteReader, hasArrivals: boolean): BatchItem[] {
  const order = from.bytes();
  const featureCounts: number[] = [];
  const examples = readList(from, () => {
    const example = readExample(from);
    featureCounts.push(from.long());
    return example;
  });
  fillFeatures(examples, featureCounts, from.bytes());
  const byKind: BatchItem[][] = [examples, readList(from, readOutcome), readList(from, readWatermark)];
  const arrivals = hasArrivals ? readList(from, readArrival) : [];
  from.expectEnd();
  const taken = [0, 0, 0, 0];
  const items: BatchItem[] = [];
  const next = (kind: number): BatchItem => byKind[kind]?.[taken[kind]++] ?? mismatch();
  for (let i = 0; i < order.length; i++) {
    if (order[i] !== ARRIVAL) items.push(next(order[i]));
    else items.push({ ...(next(OUTCOME) as Outcome), arrival: arrivals[taken[ARRIVAL]++] });
  }
  return [...byKind, arrivals].every((ofKind, kind) => ofKind.length === taken[kind]) ? items : mismatch();
}

function readList<Item>(from: ByteReader, read: (from: ByteReader) => Item): Item[] {
  const items: Item[] = [];
  from.items(() => items.push(read(from)));
  return items;
}

/** Its features come later in the record. */
type UnfilledExample = Omit<Example, 'features'> & { features: Example['features'] };

const NO_FEATURES: Example['features'] = [];

function readExample(from: ByteReader): UnfilledExample {
  return {
    type: 'Example',
    id: from.string(),
    time: from.double(),
    sequence: from.optionalLong(),
    origin: from.label(),
    destination: from.label(),
    originZone: from.label(),
    destinationZone: from.label(),
    features: NO_FEATURES,
  };
}

function fillFeatures(examples: readonly UnfilledExample[], counts: readonly number[], bytes: Buffer): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  for (let index = 0; index < examples.length; index++) {
    const count = counts[index];
    if (count < 0 || offset + 8 * count > bytes.length) mismatch();
    const features: number[] = new Array(count);
    for (let i = 0; i < count; i++, offset += 8) features[i] = view.getFloat64(offset, true);
    examples[index].features = features;
  }
}

function readOutcome(from: ByteReader): Outcome {
  return {
    type: 'Outcome',
    id: from.string(),
    time: from.double(),
    sequence: from.optionalLong(),
    value: from.optionalDouble(),
    destination: from.label(),
  };
}

function readArrival(from: ByteReader): Arrival {
  return { place: readPlace(from), tables: { stationsOffset: from.long(), routesOffset: from.long() } };
}

function readWatermark(from: ByteReader): Watermark {
  return { type: 'Watermark', chunk: from.long(), time: from.long(), flush: from.byte() !== 0 };
}

function mismatch(): never {
  throw new DecodeError('malformed_avro', "The example batch's order, items and features do not agree.");
}
