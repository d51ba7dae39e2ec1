import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DecodeError } from '../../schemas/codec.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { EACH_SAMPLE, ended, prediction, reading, readingOutcome, started } from '../support/sample-records.ts';

const codecs = createCodecs();
const { events } = codecs;
const text = (json) => Buffer.from(json);
const hex = (digits) => Buffer.from(digits, 'hex');
/** A reading up to the count of its values, and then these bytes. */
const withValues = (digits) => Buffer.concat([events.encode({ ...reading, values: {} }).subarray(0, -1), hex(digits)]);
const manyValues = Object.fromEntries(Array.from({ length: 4097 }, (_, i) => [i, null]));

describe('bad records', () => {
  it.each([
    ['a tombstone', null, 'tombstone'],
    ['no bytes', text(''), 'unknown_format'],
    ['garbage', hex('deadbeef'), 'unknown_format'],
    ['a CSV line', text('1,2024-05-01,6001'), 'unknown_format'],
    ['JSON that is not UTF-8', Buffer.from('{"id":"é","time":1}', 'latin1'), 'unknown_format'],
    ['an unknown fingerprint', hex('c301010203040506070800'), 'unknown_schema'],
    ['an unknown registry id', hex('000000002a00'), 'unknown_schema'],
    ["another topic's record", codecs.predictions.encode(prediction), 'incompatible_schema'],
    ['a cut-off record', events.encode(started).subarray(0, 30), 'malformed_avro'],
    ['bytes after the end', Buffer.concat([events.encode(ended), hex('00')]), 'malformed_avro'],
    ['a claim of 2^40 values', withValues('808080808040'), 'malformed_avro'],
    ['a block of negative size', withValues('0105000000'), 'malformed_avro'],
    ['an endless number', withValues('ff'.repeat(99)), 'malformed_avro'],
    ['a NaN duration', events.encode({ ...ended, durationSeconds: Number.NaN }), 'not_finite'],
    ['a NaN latitude', events.encode({ ...started, origin: { latitude: Number.NaN } }), 'not_finite'],
    ['a NaN outcome', events.encode({ ...readingOutcome, value: Number.NaN }), 'not_finite'],
    ['an infinite value', events.encode({ ...reading, values: { heat: -Infinity } }), 'not_finite'],
    ['NaN in JSON', text('{"id":"a","time":1,"value": NaN}'), 'not_finite'],
    ['an overflowing number in JSON', text('{"id":"a","time":1,"value":1e999}'), 'not_finite'],
    ['an empty id', events.encode({ ...ended, id: '' }), 'invalid_field'],
    ['a time in microseconds', events.encode({ ...ended, time: 1714552200_000000 }), 'invalid_field'],
    ['a list of events', text('[{"id":"a","time":1}]'), 'invalid_field'],
    ['broken JSON', text('{"id":'), 'malformed_json'],
    ['JSON 33 deep', text(`{"id":"a","time":1,"x":${'['.repeat(32)}${']'.repeat(32)}}`), 'too_large'],
    ['over 256 KB', text(`{"id":"a","time":1}${' '.repeat(256 * 1024)}`), 'too_large'],
    ['an id of 1,025 characters', events.encode({ ...ended, id: 'x'.repeat(1025) }), 'too_large'],
    ['a long station', events.encode({ ...ended, destination: { station: 'x'.repeat(1025) } }), 'too_large'],
    ['4,097 values', events.encode({ ...reading, values: manyValues }), 'too_large'],
  ])('rejects %s', (_, bytes, reason) => {
    expect(() => events.decode(bytes)).toThrow(expect.objectContaining({ name: 'DecodeError', reason }));
  });

  it("takes a replayed row's long text, as a backtest of its file would", () => {
    const row = { ...started, sequence: 7, rider: 'x'.repeat(5000) };
    expect(events.decode(events.encode(row))).toEqual(row);
  });

  it('names the field at which Avro goes wrong', () => {
    expect(() => events.decode(withValues('808080808040'))).toThrow(
      /claims 1099511627776 items in \d+ bytes at "values"/,
    );
  });

  it("takes NaN among a reading's values as missing, and brackets in a text as text", () => {
    expect(events.decode(events.encode({ ...reading, values: { heat: Number.NaN } })).values).toEqual({ heat: null });
    const id = `\\"${'['.repeat(99)}`;
    expect(events.decode(text(JSON.stringify({ id, time: 1 }))).id).toBe(id);
  });
});

describe('fuzzed decoders', () => {
  const options = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

  /** Whatever is read can be written again; all else is a short, one-line DecodeError. */
  function survives(codec, bytes) {
    let record = null;
    try {
      record = codec.decode(bytes);
    } catch (error) {
      return error instanceof DecodeError && /^[^\n\r]{1,400}$/.test(error.message);
    }
    return codec.decode(codec.encode(record)) !== null;
  }

  it.each(EACH_SAMPLE)('%s survives changed, added and lost bytes (%#)', (name, sample) => {
    const good = [...codecs[name].encode(sample)];
    const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xfe, 0xff)), { maxLength: 10 });
    const edits = fc.array(fc.tuple(fc.integer({ min: 10, max: good.length }), fc.boolean(), bytes), { maxLength: 3 });
    const edit = (record, [at, replace, added]) => record.toSpliced(at, replace ? added.length || 1 : 0, ...added);
    fc.assert(
      fc.property(edits, (list) => survives(codecs[name], Buffer.from(list.reduce(edit, good)))),
      options,
    );
  });

  it.each(['events', 'stations', 'routes'])('%s survives any bytes, and any JSON in its fields', (name) => {
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('1', 45, 1e300, '2024-05-01', { lat: 1, lon: 2 }),
    );
    const names = 'id time type origin destination rider attributes duration values value latitude longitude metres';
    const fields = fc.dictionary(fc.constantFrom(...names.split(' ')), value, { maxKeys: 3 });
    const json = fields.map((given) => text(JSON.stringify({ id: 'a', time: 1, ...given })));
    const input = fc.oneof(
      json,
      json,
      json,
      fc.uint8Array().map(Buffer.from),
      fc.string().map((rest) => text(`{${rest}`)),
    );
    fc.assert(
      fc.property(input, (bytes) => survives(codecs[name], bytes)),
      { ...options, numRuns: 5 * options.numRuns },
    );
  });
});
