import { describe, expect, it } from 'vitest';
import { Random } from '../../../../lib/base/random.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { ModelStoreContent } from '../../../../lib/stream/model-store/model-store-content.ts';
import { worthStoring } from '../../../../lib/stream/model-store/retention.ts';
import { VersionEncoder } from '../../../../lib/stream/model-store/version-encoder.ts';
import { info } from '../../../support/sample-records.ts';

const [SECOND, HOUR, DAY] = [1000, 3_600_000, 86_400_000];
const START = Date.parse('2026-03-01T00:00:00Z');

/** Commits versions at these times, `perCommit` at once, each with `changes` new words. Word 0 is the version's number. */
function stored(times, { words, changes, perCommit, retention = undefined }) {
  const [random, encoder] = [new Random(1), new VersionEncoder()];
  const content = new ModelStoreContent(DEFAULT_SETTINGS, undefined, retention);
  const table = new Int32Array(words).fill(-1);
  let mostBytes = 0;
  for (const [i, time] of times.entries()) {
    for (let n = 0; n < changes; n++) table[random.below(words)] = i;
    table[0] = i + 1;
    encoder.note({ ...info, version: i + 1, time, status: 'served' }, { model: 'sgd', head: null, arrays: { table } });
    if ((i + 1) % perCommit !== 0 && i + 1 < times.length) continue;
    for (const encoded of encoder.take(worthStoring)) content.addVersion(encoded);
    mostBytes = Math.max(
      mostBytes,
      [...content.store.parts.values()].reduce((sum, { length }) => sum + length, 0),
    );
  }
  return { store: content.store, mostBytes, ages: content.store.infos().map(({ time }) => times.at(-1) - time) };
}

const every = (stepMs, count, from = START) => Array.from({ length: count }, (_, i) => from + (i + 1) * stepMs);
const reaches = (ages, age, slack) => ages.some((one) => one >= age && one <= age + slack);

describe('retention', () => {
  it('keeps the newest 100, and the versions of round hours and days, of a replay of 100 days', () => {
    const { store, ages } = stored(every(300 * SECOND, 28_800), { words: 64, changes: 2, perCommit: 1000 });
    const wanted = [
      ...Array.from({ length: 100 }, (_, back) => 28_800 - back),
      ...Array.from({ length: 48 }, (_, hours) => 28_800 - 12 * hours),
      ...Array.from({ length: 35 }, (_, days) => 28_800 - 288 * days),
    ];
    expect(wanted.map((version) => store.load(version)?.parameters.arrays.table[0])).toEqual(wanted);
    expect(ages.length).toBeLessThanOrEqual(2000);
  });

  it('reaches back an hour, a day and a month after hours of a version a second', () => {
    const times = [...every(HOUR, 40 * 24), ...every(SECOND, 9000, START + 40 * DAY)];
    const { ages } = stored(times, { words: 64, changes: 2, perCommit: 20 });
    expect(ages.slice(-1000)).toEqual(every(SECOND, 1000, -SECOND).reverse());
    expect([reaches(ages, HOUR, 60 * SECOND), reaches(ages, DAY, HOUR), reaches(ages, 30 * DAY, DAY)]).not.toContain(
      false,
    );
    expect(ages.length).toBeLessThanOrEqual(2000);
  });

  it('reaches back as far within ten times the size of a model that is rewritten every hour', () => {
    const options = { words: 20_000, changes: 8000, perCommit: 5, retention: { versions: 2000, bytes: 0 } };
    const { ages, mostBytes } = stored(every(HOUR / 2, 70 * 48), options);
    expect([reaches(ages, HOUR, HOUR), reaches(ages, DAY, DAY), reaches(ages, 30 * DAY, 30 * DAY)]).not.toContain(
      false,
    );
    expect(mostBytes).toBeLessThanOrEqual(10 * 80_000);
  });

  it('stores the last sound version of a commit, however many refused ones follow it', () => {
    const infos = every(1, 300).map((time, i) => ({ version: 5000 + i, time, status: i < 9 ? 'held' : 'refused' }));
    expect([...worthStoring(infos)].filter((version) => version < 5200)).toEqual([5008]);
  });
});
