import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { offsetsOf, trimBefore } from '../../../../lib/stream/kafka/offsets.ts';
import { readAll } from '../../../../lib/stream/kafka/read-log.ts';
import { readModelFile } from '../../../../lib/stream/model-store/model-file.ts';
import { publishCommand, publishEvents } from '../../../../lib/stream/topics/publish.ts';
import { claimSettings } from '../../../../lib/stream/topics/stored-settings.ts';
import { backtestJob } from '../../../../pipeline/backtest.ts';
import { setUpPipeline } from '../../../../pipeline/set-up-pipeline.ts';
import { Checkpoint } from '../../../../services/trainer/commit/checkpoint.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { eventually } from '../../../support/tripcast-process.ts';

const scratch = scratchFolder();
afterEach(() => vi.restoreAllMocks());

/** Stops a trainer without its last snapshot, so that the next has to run the journal again. */
async function kill(trainer) {
  const finish = vi.spyOn(Checkpoint.prototype, 'finish').mockResolvedValue();
  await trainer.stop();
  finish.mockRestore();
}

describeWithStack("the trainer's recovery", (stack) => {
  async function running() {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    kafka.enricher();
    const feed = async (job) => {
      await kafka.replay(job);
      await kafka.processed();
    };
    return { ...kafka, feed };
  }

  test('falls back loudly from a damaged snapshot, keeps the log trimmed, and refuses when none is left', async () => {
    const city = await cityOf(2000, { model: 'sgd' });
    const kafka = await running();
    const { cluster, topics, codecs } = kafka.pipeline;
    const manifests = { topic: topics.snapshots, partition: 0 };
    const chunks = { topic: topics.snapshots, partition: 1 };
    for (const from of [0, 500, 1000]) {
      const trainer = kafka.trainer();
      await kafka.feed(city.job(from, from + 500));
      await trainer.stop();
    }
    const kept = (await readAll(cluster, manifests)).map(({ value }) => codecs.manifests.decode(value));
    const [journal, examples] = await offsetsOf(
      cluster,
      [topics.journal, topics.examples].map((topic) => ({ topic, partition: 0 })),
      'first',
    );
    expect(kept).toHaveLength(2);
    expect([journal.offset, examples.offset]).toEqual([kept[0].journalOffset, kept[0].exampleOffsets[0]]);

    // The newest snapshot becomes a copy of the last one, with a bit flipped.
    const copy = (await readAll(cluster, chunks, kept[1].firstChunkOffset)).map(({ value }) => Buffer.from(value));
    copy[0][copy[0].length - 1] ^= 1;
    const [firstChunkOffset] = (await kafka.send('snapshots', copy, 1)).values();
    const damaged = { ...kept[1], firstChunkOffset, endChunkOffset: firstChunkOffset + copy.length };
    await kafka.send('snapshots', [codecs.manifests.encode(damaged)]);
    const trainer = kafka.trainer();
    await kafka.feed(city.job(1500, 2000));
    expectSame(await kafka.read('predictions'), (await backtestOf(city.job())).predictions);
    expect(kafka.log.filter((line) => /^Passing over the snapshot.*checksum/.test(line))).toHaveLength(1);
    expect(await trainer.scrape()).toMatch(/^tripcast_damaged_snapshots_total\S* 1$/m);

    await trainer.stop();
    await trimBefore(cluster, await offsetsOf(cluster, [chunks], 'end'));
    await expect(kafka.trainer().ended).rejects.toThrow(/no snapshot that this tripcast can go on from.*--from-model/);
  });

  test('keeps a pin and a rollback through a kill and a clean stop, and logs each with its reason', async () => {
    const city = await cityOf(2500, { model: 'sgd' });
    const kafka = await running();
    const command = async (kind, version, issuedAt) => {
      await publishCommand(kafka.pipeline, { kind, version, reason: `why ${issuedAt}`, issuedAt });
      return eventually('the notice', async () =>
        (await kafka.modelStore.notices()).find((one) => one.issuedAt === issuedAt),
      );
    };
    const versionsOfNext = async (from) => {
      await kafka.feed(city.job(from, from + 500));
      return [...new Set((await kafka.read('predictions')).slice(from).map(({ version }) => version))];
    };
    let trainer = kafka.trainer();
    const served = await versionsOfNext(0);
    const [older, pinned] = [served[1], served[2]];
    expect(await command('pin', 9999, 1)).toMatchObject({ kind: 'refused', reason: 'version 9999 is not retained' });
    expect(await command('pin', pinned, 2)).toMatchObject({ kind: 'pin', version: pinned, reason: 'why 2' });
    await kill(trainer);
    trainer = kafka.trainer();
    expect(await versionsOfNext(500)).toEqual([pinned]);

    const { version } = await command('rollback', null, 3);
    expect([version >= older, version < pinned]).toEqual([true, true]);
    await trainer.stop();
    trainer = kafka.trainer();
    expect(await versionsOfNext(1000)).toEqual([version]);
    await eventually('the pin in Redis', async () => (await kafka.modelStore.status())?.pinned);
    expect((await kafka.modelStore.status()).serving).toBe(version);

    await command('unpin', null, 4);
    expect(Math.min(...(await versionsOfNext(1500)))).toBeGreaterThan(served.at(-1));
    const issued = (await kafka.modelStore.notices()).flatMap(({ issuedAt }) => issuedAt ?? []);
    expect(issued).toEqual([1, 2, 3, 4]);
  });

  test('takes live events again in the order that it first took them', async () => {
    const city = await cityOf(600);
    const kafka = await running();
    await claimSettings(kafka.pipeline, { model: 'sgd' });
    const trainer = kafka.trainer();
    for (let from = 0; from < 600; from += 30) {
      const events = city.rows.slice(from, from + 30).flatMap(({ start, actual }) => [
        { ...start, sequence: null },
        {
          type: 'TripEnded',
          id: start.id,
          time: start.time + 1000 * actual,
          sequence: null,
          durationSeconds: actual,
          destination: null,
        },
      ]);
      await publishEvents(kafka.pipeline, events);
    }
    await kafka.processed();
    await kill(trainer);
    const successor = kafka.trainer();
    await eventually('the takeover', () => successor.metrics.active);
    const before = await trainer.ended;
    expect(before.predicted).toBe(600);
    expect(await successor.stop()).toEqual(before);
  });

  test('starts warm from a model file, also in a successor that was not given it', async () => {
    const city = await cityOf(2000, { model: 'sgd' });
    const file = scratch.path('warm.model');
    await backtestJob(city.job(0, 1000), { saveModel: file });
    const kafka = await running();
    await setUpPipeline(kafka.pipeline, {}, file);
    const trainer = kafka.trainer();
    await kafka.feed({ ...city.job(1000, 1500), given: {} });
    await kill(trainer);
    kafka.trainer();
    await kafka.feed({ ...city.job(1500, 2000), given: {} });
    const warm = await backtestOf({ ...city.job(1000, 2000), from: (await readModelFile(file)).parameters });
    expectSame(await kafka.read('predictions'), warm.predictions);
  });
});
