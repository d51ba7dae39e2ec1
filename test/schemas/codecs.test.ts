import { describe, expect, it } from 'vitest';
import { parseSchema } from '../../schemas/avro/schema.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { ExamplePacker } from '../../schemas/example-batch.ts';
import { EACH_SAMPLE, readingOutcome, reject, SAMPLES } from '../support/sample-records.ts';

const codecs = createCodecs();

describe('codecs', () => {
  it.each(EACH_SAMPLE)('%s gives back exactly what it was given (%#)', (name, record) => {
    expect(codecs[name].decode(codecs[name].encode(record))).toEqual(record);
  });

  it("gives the fingerprints of Avro's own test suite", () => {
    expect(parseSchema('"null"').frame.readBigInt64LE(2)).toBe(7195948357588979594n);
    expect(parseSchema('{"type":"int"}').frame.readBigInt64LE(2)).toBe(8247732601305521295n);
  });

  it('writes the marker, the fingerprint, and the fields as the specification encodes them', () => {
    const bytes = codecs.events.encode({ ...readingOutcome, id: 'foo', time: 64, sequence: null, value: 1 });
    expect(bytes.toString('hex', 0, 2)).toBe('c301');
    expect(bytes.toString('hex', 10)).toBe('06666f6f' + '8001' + '00' + '000000000000f03f');
  });

  it("takes a plain Uint8Array as a reject's original", () => {
    const bytes = codecs.rejects.encode({ ...reject, original: Uint8Array.of(1, 2) });
    expect([...codecs.rejects.decode(bytes).original]).toEqual([1, 2]);
  });

  it("splits a long batch, in order, into records within a broker's default limit", () => {
    const example = SAMPLES.examples[0][1];
    const items = Array.from({ length: 2000 }, (_, sequence) => ({ ...example, sequence, id: '駅'.repeat(1000) }));
    const packer = new ExamplePacker();
    for (const item of items) packer.add(item);
    const records = packer.take();
    expect(Math.max(...records.map((bytes) => bytes.length))).toBeLessThan(1_000_000);
    expect(records.flatMap((bytes) => codecs.examples.decode(bytes))).toEqual(items);
  });
});
