import { Random } from '../../lib/base/random.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { ModelStoreContent } from '../../lib/stream/model-store/model-store-content.ts';
import { VersionEncoder } from '../../lib/stream/model-store/version-encoder.ts';
import { info } from './sample-records.ts';

/** A stand-in for a trainer: each `next()` changes some weights and adds a version. `made` keeps every one. */
export function versionMaker({ weights: length = 5000, changes = 20, seed = 1, retention = undefined } = {}) {
  const random = new Random(seed);
  const encoder = new VersionEncoder();
  const content = new ModelStoreContent(DEFAULT_SETTINGS, undefined, retention);
  const made = new Map();
  const trees = Float64Array.from({ length: 300 }, () => random.normal());
  let weights = new Float32Array(length);
  const next = (status = 'served') => {
    weights = weights.slice();
    for (let i = 0; i < changes; i++) weights[random.below(length)] = random.normal();
    const version = made.size + 1;
    const parameters = { model: 'blend', head: { mix: random.next() }, arrays: { weights, trees } };
    made.set(version, { info: { ...info, version, status }, parameters });
    const encoded = encoder.encode(made.get(version).info, parameters);
    return { ...encoded, evicted: content.addVersion(encoded) };
  };
  return { content, made, next };
}

/** A version with its arrays as text, to compare bit for bit and quickly. */
export function bitsOf({ info, parameters }) {
  const arrays = Object.entries(parameters.arrays).map(([name, array]) => [
    name,
    array.constructor.name,
    Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64'),
  ]);
  return { info, ...parameters, arrays };
}
