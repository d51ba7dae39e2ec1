// Legal schemas that test/interop/writer-schemas.test.ts does not make. The bytes are written out by hand.
import { expect, it } from 'vitest';
import { confluentFrame } from '../../schemas/avro/framing.ts';
import { parseWriterSchema } from '../../schemas/avro/schema.ts';
import { createCodecs } from '../../schemas/codecs.ts';

const HEAD = [
  { name: 'id', type: 'string' },
  { name: 'time', type: 'long' },
];
/** The id "a" and the time 1. */
const HEAD_HEX = '026102';
const record = (name, ...fields) => ({ type: 'record', name, namespace: 'fleet', fields: [...HEAD, ...fields] });
const ENDED = { type: 'TripEnded', id: 'a', time: 1, sequence: null, durationSeconds: null, destination: null };
const LARGEST_LONG = `fe${'ff'.repeat(8)}01`;

function read(schema, hex) {
  const { book, events } = createCodecs();
  book.learn(parseWriterSchema(JSON.stringify(schema)), 7);
  return events.decode(Buffer.concat([confluentFrame(7), Buffer.from(hex, 'hex')]));
}

const manyBranches = Array.from({ length: 70 }, (_, i) => ({ type: 'fixed', name: `F${i}`, size: 0 }));

it.each([
  ['a default that matches the second branch', { type: ['string', 'null'], default: null }, '02'],
  ['a default that matches nothing', { type: 'int', default: 'none' }, '02'],
  ['a long of 63 bits', { type: { type: 'long', logicalType: 'timestamp-nanos' } }, LARGEST_LONG],
  ['an empty union in an empty array', { type: { type: 'array', items: [] } }, '00'],
  ['a union of 70 branches', { type: manyBranches }, '8a01'],
  ['blocks that give their size', { type: { type: 'array', items: 'int' } }, '03040204' + '0206' + '00'],
  ['more nulls than bytes', { type: { type: 'array', items: 'null' } }, 'c80100'],
  ['a type in no namespace', { type: { type: 'enum', name: 'constructor', namespace: '', symbols: ['A'] } }, '00'],
  ['a reference in an object', { type: ['null', { type: 'TripEnded' }] }, `02${HEAD_HEX}00`],
  ['the name __proto__', { name: '__proto__', type: 'null' }, ''],
])('passes over an added field with %s', (_, field, hex) => {
  expect(read(record('TripEnded', { name: 'added', ...field }), HEAD_HEX + hex)).toStrictEqual(ENDED);
});

it('refuses only the records that take a branch which does not fit, and names the field', () => {
  const schema = record('TripEnded', { name: 'durationSeconds', type: ['null', 'string', 'int'] });
  expect(read(schema, `${HEAD_HEX}0478`)).toEqual({ ...ENDED, durationSeconds: 60 });
  expect(() => read(schema, `${HEAD_HEX}020237`)).toThrow(
    expect.objectContaining({
      reason: 'invalid_field',
      message: '"durationSeconds" has the type string, and must be null or double.',
    }),
  );
});

it('reads a union of several kinds of record, as a topic with one subject has', () => {
  const schema = [record('BatteryLow'), record('TripEnded')];
  expect(read(schema, `02${HEAD_HEX}`)).toEqual(ENDED);
  expect(() => read(schema, `00${HEAD_HEX}`)).toThrow(/does not fit this topic.*"BatteryLow", and must be TripStarted/);
});

it('rounds a long of 63 bits where a double is wanted, and refuses it where a long is', () => {
  const schema = record('Reading', { name: 'values', type: { type: 'map', values: 'long' } });
  expect(read(schema, `${HEAD_HEX}020276${LARGEST_LONG}00`).values).toEqual({ v: 2 ** 63 });
  expect(() => read(record('TripEnded'), `0261${LARGEST_LONG}`)).toThrow('over 53 bits at "time"');
});

it.each([
  ['{"type":"record","name":"A"}', /no list/],
  ['{"type":"array"}', /no type/],
  ['{"type":"fixed","name":"A","size":-1}', /wrong size/],
  ['["null",["int"]]', /union within a union/],
  [JSON.stringify([record('A'), record('A')]), /two types of one name: "fleet.A"/],
  [JSON.stringify(record('A', HEAD[0])), /a field twice/],
])('takes %s for no schema', (text, message) => {
  expect(() => parseWriterSchema(text)).toThrow(message);
});
