import { describe, expect, it } from 'vitest';
import { ModelStoreContent } from '../../../../lib/stream/model-store/model-store-content.ts';
import { evaluation, notice } from '../../../support/sample-records.ts';
import { bitsOf, versionMaker } from '../../../support/sample-versions.ts';

const numbersIn = (content) => content.store.infos().map(({ version }) => version);

describe('model store content', () => {
  it('keeps the newest versions and the pinned one, each still exact', () => {
    const { next, content, made } = versionMaker({ retention: { versions: 4, bytes: 1e9 } });
    for (let i = 0; i < 3; i++) next();
    content.addNotice({ ...notice, version: 2 });
    for (let i = 0; i < 197; i++) next('held');
    expect(numbersIn(content).filter((version) => version !== 197)).toEqual([2, 198, 199, 200]);
    for (const version of [2, 198, 200]) expect(bitsOf(content.store.load(version))).toEqual(bitsOf(made.get(version)));
    expect(content.store.load(196)).toBeNull();
  });

  it('stays within its bytes, and reports each evicted part once and for good', () => {
    const { next, content } = versionMaker({ changes: 500, retention: { versions: 1000, bytes: 300_000 } });
    const [onTopic, buried] = [new Map(), new Set()];
    for (let i = 0; i < 400; i++) {
      const { newParts, evicted } = next();
      for (const { id, bytes } of newParts) onTopic.set(id, bytes);
      expect(newParts.some(({ id }) => buried.has(id))).toBe(false);
      for (const id of evicted.parts) expect(onTopic.delete(id) && buried.add(id).has(id)).toBe(true);
      expect([...onTopic.values()].reduce((sum, bytes) => sum + bytes.length, 0)).toBeLessThan(300_000);
    }
    expect(new Set(onTopic.keys())).toEqual(new Set(content.store.parts.keys()));
    expect(buried.size).toBeGreaterThan(300);
  });

  it('is restored from records in any order', () => {
    const { next, content, made } = versionMaker();
    const encoded = [next(), next(), next()].reverse();
    const records = { manifests: encoded.map((e) => e.manifest), parts: encoded.flatMap((e) => e.newParts) };
    const logs = { evaluations: [{ ...evaluation, number: 2 }, evaluation], notices: [], serving: 2, pinned: true };
    const restored = new ModelStoreContent(content.settings, { ...records, ...logs });
    expect([numbersIn(restored), restored.serving, restored.pinned]).toEqual([[1, 2, 3], 2, true]);
    expect(restored.evaluations.map(({ number }) => number)).toEqual([1, 2]);
    expect(bitsOf(restored.store.load(3))).toEqual(bitsOf(made.get(3)));
  });

  it('does not let a run of refusals push a pin out of the log', () => {
    const { content } = versionMaker();
    content.addNotice(notice);
    for (let learned = 0; learned < 500; learned++) content.addNotice({ ...notice, kind: 'refused', learned });
    expect([content.notices.length, content.notices[0], content.notices.at(-1).learned]).toEqual([101, notice, 499]);
  });
});
