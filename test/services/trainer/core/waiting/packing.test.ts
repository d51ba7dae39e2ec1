import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExamplePacker } from '../../../../../services/trainer/core/waiting/packed-example.ts';

test('an example comes back with the same labels and the same bits', () => {
  const text = fc.string({ unit: 'binary' });
  const labels = fc.record({
    type: fc.constant('Example'),
    sequence: fc.option(fc.maxSafeNat()),
    time: fc.integer(),
    ...Object.fromEntries(['id', 'origin', 'destination', 'originZone', 'destinationZone'].map((name) => [name, text])),
  });
  const values = fc.array(fc.oneof(fc.double(), fc.float(), fc.constantFrom(0, -0, Number.NaN, Infinity, 2 ** 32 - 1)));
  fc.assert(
    fc.property(labels, values, (labels, values) => {
      const [writer, reader] = [new ExamplePacker(values.length), new ExamplePacker(values.length)];
      writer.values.set(values);
      expect(reader.unpack(writer.pack(labels, 0))).toEqual(labels);
      expect([...reader.values]).toEqual(values);
    }),
    { seed: 1 },
  );
});
