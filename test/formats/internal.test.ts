import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeState } from '../../lib/base/state-codec.ts';
import { decodeOwn } from '../../lib/stream/topics/pipeline.ts';
import { SchemaBook } from '../../schemas/avro/schema-book.ts';
import { internalCodecs } from '../../schemas/internal/records.ts';
import { Trainer } from '../../services/trainer/core/trainer.ts';
import { Sequencer } from '../../services/trainer/sequencer.ts';
import { samples, secondSamples } from './internal-samples.ts';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const frozen = { ...JSON.parse(fixture('internal-records-1.json')), ...JSON.parse(fixture('feed-claim-1.json')) };
const codecs = internalCodecs(new SchemaBook());

test.each(Object.keys(codecs))("the services' own %s still open in format 1, and a newer format is refused", (kind) => {
  const value = Buffer.from(frozen[kind], 'base64');
  expect(codecs[kind].decode(value)).toEqual(samples[kind]);
  // The format is the first field, after the ten bytes that name the schema; Avro writes 9 as 18.
  value[10] = 18;
  expect(() => decodeOwn(codecs[kind], 'city.own', { offset: 3, value })).toThrow(
    /offset 3 of city.own: Its format is 9.*upgrade/,
  );
});

test.each(Object.keys(secondSamples))("the services' own %s still open in format 2", (kind) => {
  const value = Buffer.from(JSON.parse(fixture('internal-records-2.json'))[kind], 'base64');
  expect(codecs[kind].decode(value)).toEqual(secondSamples[kind]);
});

test('a journal entry still opens in format 3', () => {
  const value = Buffer.from(JSON.parse(fixture('journal-entry-3.json')).journal, 'base64');
  const steps = [{ source: -4, nextOffset: 412, command: null }];
  expect(codecs.journal.decode(value)).toEqual({ steps, predictionSum: 0.5 });
});

test.each([1, 2, 3, 4])(
  'a snapshot in format %d still serves its version, ends its open trips and goes on learning',
  async (format) => {
    const { settings, snapshot, served, predictions } = decodeState(
      brotliDecompressSync(fixture(`snapshot-${format}.cbor.br`)),
    );
    const { core, sequencer } = decodeState(snapshot);
    const made = [];
    const trainer = new Trainer(settings, { predicted: ({ prediction }) => made.push(prediction) }, { state: core });
    expect(trainer.summary().open).toBeGreaterThan(0);
    const items = new Sequencer(1, sequencer).add(0, [{ type: 'Watermark', chunk: 1, time: Infinity, flush: false }]);
    // Later ones depend on how this release learns. Up to format 3, the first came from the stored version alone.
    const { features } = items.find(({ type }) => type === 'Example');
    expect(trainer.serving.predictor.predict(features).prediction).toBeCloseTo(served ?? predictions[0], 6);
    for (const item of items) {
      await trainer.blocked;
      trainer.acceptAll([item]);
    }
    await trainer.close();
    const { open, predicted, learned, unlearned, scores } = trainer.summary();
    expect([open, learned + (unlearned.duration_out_of_range ?? 0)]).toEqual([0, predicted]);
    expect(scores.coverage).toBeGreaterThan(0.6);
    expect(made.filter(Number.isFinite)).toHaveLength(predictions.length);
  },
);
