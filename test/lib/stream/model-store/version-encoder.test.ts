import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeVersion, partsNeeded } from '../../../../lib/stream/model-store/version-decoder.ts';
import { VersionEncoder } from '../../../../lib/stream/model-store/version-encoder.ts';
import { info } from '../../../support/sample-records.ts';
import { bitsOf, versionMaker } from '../../../support/sample-versions.ts';

const sizeOf = (parts) => parts.reduce((sum, { bytes }) => sum + bytes.length, 0);
const parametersOf = (arrays) => ({ model: 'sgd', head: { a: 0.1 + 0.2 }, arrays });

describe('version encoding', () => {
  it('gives back any run of arrays bit for bit, from scratch and from the version before', () => {
    const kinds = [Float64Array, Float32Array, Int32Array, Uint32Array, Uint16Array, Uint8Array];
    const step = fc.record({
      reshape: fc.option(fc.tuple(fc.constantFrom(...kinds), fc.nat(700)), { freq: 2 }),
      writes: fc.array(fc.tuple(fc.nat(700), fc.oneof(fc.double(), fc.integer(), fc.constant(-0))), { maxLength: 30 }),
    });
    const holds = (steps) => {
      const [encoder, parts] = [new VersionEncoder(), new Map()];
      let [array, base] = [new Uint16Array(301), null];
      for (const [version, { reshape, writes }] of steps.entries()) {
        // A view at an odd place in its buffer.
        const next = new (reshape?.[0] ?? array.constructor)((reshape?.[1] ?? array.length) + 1).subarray(1);
        array = Object.assign(next, reshape ? [] : array);
        for (const [index, value] of writes) array[index] = value;
        const given = { info: { ...info, version }, parameters: parametersOf({ array }) };
        const { manifest, newParts } = encoder.encode(given.info, given.parameters);
        for (const { id, bytes } of newParts) parts.set(id, bytes);
        const stepped = decodeVersion(manifest, (id) => parts.get(id), base);
        expect(bitsOf(stepped)).toEqual(bitsOf(given));
        expect(bitsOf(decodeVersion(manifest, (id) => parts.get(id)))).toEqual(bitsOf(given));
        base = { manifest, parameters: stepped.parameters };
      }
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 12 }), holds), { seed: 1, numRuns: 100 });
  });

  it('sees what the learner changes in place', () => {
    const [encoder, parts, array] = [new VersionEncoder(), new Map(), new Float32Array(500)];
    for (let version = 1; version <= 5; version++) {
      array[7 * version] = version;
      const given = { info: { ...info, version }, parameters: parametersOf({ array }) };
      const { manifest, newParts } = encoder.encode(given.info, given.parameters);
      for (const { id, bytes } of newParts) parts.set(id, bytes);
      expect(bitsOf(decodeVersion(manifest, (id) => parts.get(id)))).toEqual(bitsOf(given));
    }
  });

  it('stores 200 versions of a megabyte of weights, few of them changing, in under 300 KB', () => {
    const { next, content, made } = versionMaker({ weights: 2 ** 18, changes: 50 });
    const encoded = Array.from({ length: 200 }, () => next());
    expect(sizeOf(encoded.flatMap(({ newParts }) => newParts))).toBeLessThan(300_000);
    expect(Math.max(...encoded.map(({ manifest }) => partsNeeded(manifest).length))).toBeLessThan(70);
    expect(bitsOf(content.store.load(150))).toEqual(bitsOf(made.get(150)));
  });

  it("cuts a large array into parts within a broker's default limit", () => {
    const array = Float64Array.from({ length: 400_000 }, (_, i) => Math.sin(i));
    const { manifest, newParts } = new VersionEncoder().encode(info, parametersOf({ array }));
    expect(Math.max(...newParts.map(({ bytes }) => bytes.length))).toBeLessThan(600_000);
    const loaded = decodeVersion(manifest, (wanted) => newParts.find(({ id }) => id === wanted).bytes);
    expect(bitsOf(loaded)).toEqual(bitsOf({ info, parameters: parametersOf({ array }) }));
  });

  it('refuses a part that is damaged or missing, and a model that it does not know', () => {
    const { manifest, newParts } = new VersionEncoder().encode(info, parametersOf({ array: Float64Array.of(1) }));
    expect(() => decodeVersion(manifest, () => newParts[0].bytes.subarray(1))).toThrow(/of version 7 is damaged/);
    expect(() => decodeVersion(manifest, () => null)).toThrow(/of version 7 is missing/);
    expect(() => decodeVersion({ ...manifest, model: 'net' }, () => null)).toThrow(/"net" model. Upgrade/);
  });
});
