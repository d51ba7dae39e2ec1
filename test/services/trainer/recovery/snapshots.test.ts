import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { readAll } from '../../../../lib/stream/kafka/read-log.ts';
import { chunkRecords, digestOf } from '../../../../lib/stream/topics/chunks.ts';
import { Trainer } from '../../../../services/trainer/core/trainer.ts';
import { Snapshots } from '../../../../services/trainer/recovery/snapshots.ts';
import { WarmStandby } from '../../../../services/trainer/recovery/warm-standby.ts';
import { ended, MINUTE, NOON, started } from '../../../support/events.ts';
import { kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { eventually } from '../../../support/tripcast-process.ts';

const fixture = (name) =>
  decodeState(brotliDecompressSync(readFileSync(new URL(`../../../formats/fixtures/${name}`, import.meta.url))));
const place = { journalOffset: 0, exampleOffsets: [0], commandOffset: 0 };
const headOf = (turn) => encodeState({ core: { open: {} }, predictionSum: turn });

describeWithStack('the snapshots topic', (stack) => {
  async function opened() {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    const { pipeline, log } = kafka;
    const logger = { debug() {}, warn: (line) => log.push(line), error: (line) => log.push(line) };
    return {
      ...kafka,
      takeOver: () => Snapshots.takeOver(pipeline, { logger, metrics: { damagedSnapshot() {} } }),
      records: (partition) => readAll(pipeline.cluster, { topic: pipeline.topics.snapshots, partition }),
    };
  }

  test('takes a block once, also from a successor, until it would keep too much of the log on disk', async () => {
    const kafka = await opened();
    const lasting = Buffer.alloc(600_000, 'lasting');
    const copies = new Set();
    let snapshots = await kafka.takeOver();
    let blocks = [lasting];
    for (let turn = 0; turn < 12; turn++) {
      await snapshots.write({ head: headOf(turn), blocks: [blocks[0], Buffer.from(`block ${turn}`)] }, place);
      const chunks = await kafka.records(1);
      for (const { key, offset } of chunks) if (String(key) === digestOf(lasting)) copies.add(offset);
      expect(chunks.length).toBeLessThan(25);
      if (turn % 5 !== 0) continue;
      snapshots = await kafka.takeOver();
      const { state } = await snapshots.loadNewest();
      ({ blocks } = state.core.open);
      expect([state.predictionSum, lasting.equals(blocks[0]), String(blocks[1])]).toEqual([
        turn,
        true,
        `block ${turn}`,
      ]);
    }
    // It has two chunks.
    expect(copies.size / 2).toBeGreaterThan(1);
    expect(copies.size / 2).toBeLessThan(5);
    expect(kafka.log).toEqual([]);
  });

  test("has a standby hold the newest snapshot's blocks, which a takeover then does not fetch", async () => {
    const kafka = await opened();
    const snapshots = await kafka.takeOver();
    const said = [];
    const standby = new WarmStandby(kafka.pipeline, { debug: (line) => said.push(line) });
    onTestFinished(() => standby.stop());
    standby.follow();
    const [a, b, c, d, e] = [...'abcde'].map((text) => Buffer.from(text));
    for (const blocks of [
      [a, b],
      [b, c, d],
    ]) {
      await snapshots.write({ head: headOf(1), blocks }, place);
      await eventually('the standby', () => said.at(-1)?.includes(`holds ${blocks.length} of`));
    }
    const atHand = standby.stop();
    const held = [...atHand.values()];
    expect(held.map(String)).toEqual(['b', 'c', 'd']);
    await snapshots.write({ head: headOf(2), blocks: [c, e] }, place);
    const { blocks } = (await (await kafka.takeOver()).loadNewest(atHand)).state.core.open;
    expect([blocks.map(String), blocks[0] === held[1]]).toEqual([['c', 'e'], true]);
  });

  test('gives the snapshot before one whose own block is damaged', async () => {
    const kafka = await opened();
    const [snapshots, shared] = [await kafka.takeOver(), Buffer.from('shared')];
    await snapshots.write({ head: headOf(1), blocks: [shared] }, place);
    // Its checksum is taken of other bytes than are written.
    const own = Buffer.from('its own');
    Object.defineProperty(own, 'subarray', { value: () => Buffer.from('not this') });
    await snapshots.write({ head: headOf(2), blocks: [shared, own] }, place);
    expect((await (await kafka.takeOver()).loadNewest()).state.predictionSum).toBe(1);
    expect(kafka.log).toEqual([expect.stringMatching(/^Passing over.*checksum/)]);
  });

  test('still opens where a manifest in format 1 points to a whole state', async () => {
    const kafka = await opened();
    const { codecs } = kafka.pipeline;
    const { settings, snapshot } = fixture('snapshot-3.cbor.br');
    const digest = digestOf(snapshot);
    const chunks = [...chunkRecords(codecs.chunks, snapshot, digest)].map(({ value }) => value);
    await kafka.send('snapshots', chunks, 1);
    const manifest = codecs.manifests.encode({ ...place, digest, firstChunkOffset: 0, endChunkOffset: chunks.length });
    // The format follows the ten bytes that name the schema; Avro writes 1 as 2.
    await kafka.send('snapshots', [manifest.fill(2, 10, 11)]);
    const { state } = await (await kafka.takeOver()).loadNewest();
    const trainer = new Trainer(settings, {}, { state: state.core });
    await trainer.close();
    expect(trainer.summary().open).toBe(decodeState(snapshot).core.open.labels.length / 5);
  });

  test('still opens with a manifest in format 2 and open examples in format 4', async () => {
    const settings = { ...DEFAULT_SETTINGS, model: 'line' };
    const enricher = new Enricher(settings);
    const itemsOf = (events) => events.map((e) => (e.type === 'TripStarted' ? enricher.start(e) : enricher.end(e)));
    const kafka = await opened();
    // At noon, "over" and 9,000 more had ended, "open" had begun, and the end of "early" had come.
    const { manifest, chunks } = fixture('snapshot-topic-2.cbor.br');
    await kafka.send('snapshots', chunks, 1);
    await kafka.send('snapshots', [manifest]);
    const { state } = await (await kafka.takeOver()).loadNewest();
    const seen = [];
    const listener = {
      scored: ({ id, actual }) => seen.push(`${id} ${actual}`),
      setAside: (reason, { id }) => seen.push(`${id} ${reason}`),
    };
    const events = [started('over', NOON), ended('open', NOON + 5 * MINUTE), started('early', NOON)];
    const core = { ...new Trainer(settings, {}).save(), open: state.core.open };
    new Trainer(settings, listener, { state: core }).acceptAll(itemsOf(events));
    expect(seen).toEqual(['over repeated_start', 'open 300', 'early 600']);
  });
});
