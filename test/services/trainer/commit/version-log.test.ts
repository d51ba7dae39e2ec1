import { expect, onTestFinished, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { readAll } from '../../../../lib/stream/kafka/read-log.ts';
import { VersionLog } from '../../../../services/trainer/commit/version-log.ts';
import { kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../../support/stack.ts';

describeWithStack('the versions topic', (stack) => {
  test('gets a tombstone for all that retention drops, and gives a successor the rest', async () => {
    const { pipeline } = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const to = { topic: pipeline.topics.versions, partition: 0 };
    const log = await VersionLog.read(pipeline);
    log.open(DEFAULT_SETTINGS, { serving: null, pinned: false });
    const staged = [];
    for (let version = 1; version <= 2050; version++) {
      const head = { version, time: version, learned: version, reason: '' };
      const parameters = { model: 'line', head: null, arrays: { weights: Int32Array.of(version) } };
      log.noteVersion({ ...head, model: 'line', status: 'served', trial: null }, { parameters });
      staged.push(...log.stageVersions());
      if (version <= 120) staged.push(log.stageNotice({ ...head, kind: 'drift', issuedAt: null }));
    }
    for (const { apply } of staged) apply();
    await pipeline.publisher.publish([
      { ...to, records: [...staged.flatMap(({ records }) => records), ...log.takeTombstones()] },
    ]);

    const compacted = new Map((await readAll(pipeline.cluster, to)).map(({ key, value }) => [String(key), value]));
    const left = (kind) => [...compacted].filter(([key, value]) => value !== null && key.startsWith(kind)).length;
    expect(['manifest', 'part', 'notice'].map(left)).toEqual([1799, 1799, 100]);
    const { store, notices } = (await VersionLog.read(pipeline)).open(DEFAULT_SETTINGS, {
      serving: 2050,
      pinned: false,
    });
    expect([store.load(251), [...store.load(252).parameters.arrays.weights], notices[0].version]).toEqual([
      null,
      [252],
      21,
    ]);
  });

  test('far behind, stores few versions, but always the one that serves', async () => {
    const { pipeline } = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const log = await VersionLog.read(pipeline);
    const { store } = log.open(DEFAULT_SETTINGS, { serving: null, pinned: false });
    const live = { parameters: { model: 'line', head: null, arrays: { weights: Int32Array.of(0) } } };
    const infoOf = (version) => ({ version, time: version, learned: 1000 * version, status: 'served', trial: null });
    const note = (version, more, predictor = live) => {
      predictor.parameters.arrays.weights[0] = version;
      log.noteVersion({ ...infoOf(version), model: 'line', reason: '', ...more }, predictor);
    };
    log.isFarBehind = true;
    for (let version = 3001; version <= 3012; version++) note(version);
    note(3013, { status: 'refused', trial: { n: 8, mae: 9, servingMae: 1 } }, structuredClone(live));
    for (let version = 3014; version <= 3016; version++) note(version);
    for (const { apply } of log.stageVersions()) apply();
    const stored = store.infos().map(({ version }) => version);
    expect(stored).toEqual([3001, 3010, 3012, 3013, 3016]);
    expect(stored.map((version) => store.load(version).parameters.arrays.weights[0])).toEqual(stored);
  });
});
