import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../../lib/base/random.ts';
import { BLOCK_SHIFT, trackWrites } from '../../../../lib/core/models/written-blocks.ts';
import {
  decodeOver,
  decodeVersion,
  gatherVersion,
  partsNamed,
} from '../../../../lib/stream/model-store/version-decoder.ts';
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
        base = decodeOver(
          gatherVersion(manifest, (id) => parts.get(id), base),
          base,
        );
        expect(bitsOf(base.loaded)).toEqual(bitsOf(given));
        expect(bitsOf(decodeVersion(manifest, (id) => parts.get(id)))).toEqual(bitsOf(given));
      }
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 12 }), holds), { seed: 1, numRuns: 100 });
  });

  it('gives back any choice of versions of arrays that change in place, and a follower goes from any to any', () => {
    const random = new Random(3);
    const [encoder, parts, made, manifests] = [new VersionEncoder(), new Map(), new Map(), []];
    const [table, small] = [Int32Array.from({ length: 20_001 }, (_, i) => i), new Float64Array(40)];
    const written = trackWrites(table);
    for (let version = 1; version <= 600; version++) {
      for (let writes = random.below(30); writes > 0; writes--) {
        const index = random.below(version % 2 ? 200 : table.length);
        [table[index], written[index >> BLOCK_SHIFT]] = [random.below(3), 1];
      }
      small[random.below(40)] = random.normal();
      // A refused version is a copy, which differs from the learner's array where nothing is marked.
      const parameters =
        version % 7 === 0
          ? parametersOf({ table: table.with(random.below(20_001), -1) })
          : { ...parametersOf({ table, small }), written: { table: written } };
      encoder.note({ ...info, version }, parameters);
      made.set(version, bitsOf({ info: { ...info, version }, parameters: parametersOf(parameters.arrays) }));
      if (random.below(5) > 0) continue;
      const chosen = (infos) => new Set(infos.filter(() => random.below(2)).map((one) => one.version));
      for (const { manifest, newParts } of encoder.take(chosen)) {
        manifests.push(manifest);
        for (const { id, bytes } of newParts) parts.set(id, bytes);
      }
    }
    expect(manifests.length).toBeGreaterThan(300);
    let followed = null;
    const jumps = Array.from({ length: 100 }, () => manifests[random.below(manifests.length)]);
    for (const manifest of [...manifests, ...manifests.slice(-50).reverse(), ...jumps]) {
      followed = decodeOver(
        gatherVersion(manifest, (id) => parts.get(id), followed),
        followed,
      );
      expect(bitsOf(followed.loaded)).toEqual(made.get(manifest.info.version));
    }
  });

  it('has a follower fetch and write only what changed in a large table', () => {
    const [encoder, parts] = [new VersionEncoder(), new Map()];
    const table = Int32Array.from({ length: 2 ** 18 }, (_, i) => i + 1);
    const [tables, fetched] = [new Set(), []];
    let followed = null;
    for (let version = 1; version <= 200; version++) {
      for (let i = 0; i < 20; i++) table[(version * 7919 + i * 104_729) % table.length]++;
      const { manifest, newParts } = encoder.encode({ ...info, version }, parametersOf({ table }));
      for (const part of newParts) parts.set(part.id, part);
      const fetch = (id) => fetched.push(parts.get(id)) && parts.get(id).bytes;
      followed = decodeOver(gatherVersion(manifest, fetch, followed), followed);
      tables.add(followed.loaded.parameters.arrays.table);
    }
    expect([tables.size, Buffer.from([...tables][0].buffer).equals(Buffer.from(table.buffer))]).toEqual([1, true]);
    expect(sizeOf(fetched) - table.byteLength).toBeLessThan(200 * 1000);
  });

  it('stores 200 versions of a megabyte of weights, few of them changing, in under 500 KB', () => {
    const { next, content, made } = versionMaker({ weights: 2 ** 18, changes: 50 });
    const encoded = Array.from({ length: 200 }, () => next());
    expect(sizeOf(encoded.flatMap(({ newParts }) => newParts))).toBeLessThan(500_000);
    expect(Math.max(...encoded.map(({ manifest }) => partsNamed(manifest).size))).toBeLessThan(12);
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
