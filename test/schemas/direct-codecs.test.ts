// The codecs that go field by field, against avsc and the .avsc files.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader } from '../../schemas/avro/byte-reader.ts';
import { ByteWriter } from '../../schemas/avro/byte-writer.ts';
import { RecordReader } from '../../schemas/avro/record-reader.ts';
import { shippedSchema } from '../../schemas/avro/schema.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { DIRECT_READS } from '../../schemas/direct-reads.ts';

const codecs = createCodecs();
const RUNS = { seed: 1, numRuns: 500 };
const text = fc.oneof(fc.string({ maxLength: 70, size: 'max' }), fc.string({ unit: 'grapheme' }), fc.constant('61'));
const long = fc.oneof(fc.integer(), fc.integer({ min: -(2 ** 52) + 1, max: 2 ** 52 - 1 }));

function valuesOf(type) {
  const kind = type.typeName.split(':')[0];
  if (kind === 'union') return fc.oneof(...type.types.map(valuesOf));
  if (kind === 'enum') return fc.constantFrom(...type.symbols);
  if (kind === 'map') return fc.dictionary(fc.stringMatching(/^[a-zé]{0,5}$/), valuesOf(type.valuesType));
  if (kind === 'record') return fc.record(Object.fromEntries(type.fields.map((of) => [of.name, valuesOf(of.type)])));
  const double = fc.double({ noNaN: true });
  return { null: fc.constant(null), boolean: fc.boolean(), string: text, int: fc.integer(), long, double }[kind];
}

test.each([
  ['prediction', codecs.predictions],
  ['scored-outcome', codecs.outcomes],
])('writes any %s as avsc does', (file, codec) => {
  const writesAlike = (value) => {
    const to = new ByteWriter(1);
    codec.write(value, to);
    expect(to.written.toString('hex')).toBe(codec.encode(value).toString('hex'));
  };
  fc.assert(fc.property(valuesOf(shippedSchema(file).type), writesAlike), RUNS);
});

const READ = ['trip-started', 'trip-ended', 'prediction', 'scored-outcome'];

test.each(READ)('reads any %s that avsc wrote', (file) => {
  const { type, name } = shippedSchema(file);
  const readsBack = (value) => {
    const { type: _, ...read } = DIRECT_READS[name](new ByteReader(type.toBuffer(value), 0));
    expect(read).toEqual(value);
  };
  fc.assert(fc.property(valuesOf(type), readsBack), RUNS);
});

test.each(READ)('reads or refuses a damaged %s as the general reader does', (file) => {
  const schema = shippedSchema(file);
  const [direct, general] = [DIRECT_READS, {}].map((reads) => new RecordReader(codecs.book, [schema], reads));
  const outcomeOf = (reader, bytes) => {
    try {
      return { ...reader.read(bytes), type: null };
    } catch (error) {
      return error.message;
    }
  };
  const agree = (value, at, byte, cut) => {
    const body = schema.type.toBuffer(value);
    body[at % body.length] = byte;
    const bytes = Buffer.concat([schema.frame, body.subarray(0, body.length - cut)]);
    expect(outcomeOf(direct, bytes)).toEqual(outcomeOf(general, bytes));
  };
  fc.assert(fc.property(valuesOf(schema.type), fc.nat(), fc.nat(255), fc.nat(1), agree), RUNS);
});

test('packs examples into the bytes that avsc gives for their schema, and reads those', () => {
  const { type, frame } = shippedSchema('example-batch');
  const head = { id: 'é', time: 1.5, sequence: 7, origin: 'a', destination: 'b', originZone: '', destinationZone: 'Z' };
  const outcome = { id: '2', time: 3, sequence: null, value: 60, destination: 'b' };
  const watermark = { chunk: 4, time: -5, flush: true };
  const batch = {
    order: Buffer.of(1, 0, 2),
    examples: [{ ...head, featureCount: 2 }],
    features: Buffer.from(Float64Array.of(0.25, 9).buffer),
    outcomes: [outcome],
    watermarks: [watermark],
  };
  const items = [
    { type: 'Outcome', ...outcome },
    { type: 'Example', ...head, features: [0.25, 9] },
    { type: 'Watermark', ...watermark },
  ];
  const bytes = Buffer.concat([frame, type.toBuffer(batch)]);
  expect(codecs.examples.encode(items).toString('hex')).toBe(bytes.toString('hex'));
  expect(codecs.examples.decode(bytes)).toEqual(items);
});

test.each([0, 63, 64, 8191, 8192, 2 ** 20])('puts the length before %i bytes once they are written', (size) => {
  const to = new ByteWriter(1);
  const start = to.beginSized();
  to.raw(Buffer.alloc(size, 'abc'));
  to.endSized(start);
  const bytesType = shippedSchema('example-batch').type.field('order').type;
  expect(to.written.equals(bytesType.toBuffer(Buffer.alloc(size, 'abc')))).toBe(true);
});
