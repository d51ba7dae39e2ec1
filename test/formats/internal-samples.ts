// Run this file (`npx tsx test/formats/internal-samples.ts N`) to freeze the samples of a new format N.
import { writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { encodeState } from '../../lib/base/state-codec.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { EmbeddedPipeline } from '../../pipeline/embedded-pipeline.ts';
import { SchemaBook } from '../../schemas/avro/schema-book.ts';
import { internalCodecs } from '../../schemas/internal/records.ts';
import { paced } from '../../services/replay/pace.ts';
import { Sequencer } from '../../services/trainer/sequencer.ts';

const digest = 'ab'.repeat(32);

export const samples = {
  claims: { given: { model: '"sgd"' }, defaults: { timezone: '"UTC"' } },
  chunks: { digest, index: 1, bytes: Buffer.from([1, 2, 3]) },
  replays: {
    writer: 'a replay',
    sources: [{ name: 'may.csv', digest, rows: 2, firstTime: 1e12, lastTime: 1.1e12 }],
    firstSequence: 5_000_000_000,
    rows: 2,
    stationsOffset: 25,
    routesOffset: 0,
    confluentFraming: false,
    eventsPublished: 4,
    chunk: 9,
    time: 1.1e12,
    finished: true,
    flushed: false,
  },
  commands: { kind: 'rollback', version: 7, reason: 'worse at night', issuedAt: 1.2e12 },
  progress: { offsets: { trips: 12, readings: 0 } },
  feeds: { offsets: { 'rides/0/an-id': 12 }, confluentFraming: true },
  journal: {
    steps: [
      { source: -1, nextOffset: 1, command: digest },
      { source: 3, nextOffset: 40, command: null },
    ],
    predictionSum: 612.25,
  },
  manifests: {
    digest,
    firstChunkOffset: 2,
    endChunkOffset: 5,
    journalOffset: 30,
    exampleOffsets: [8, 0],
    commandOffset: 1,
  },
};

/** Of the records that have a format 2. */
export const secondSamples = {
  progress: { offsets: { 'trips/1/an-id': 12, 'trips/5/an-id': 3, 'readings/1/': 7 } },
  journal: {
    steps: [-3, 0, 1, -2].map((source) => ({ source, nextOffset: source === -2 ? 0 : 2, command: null })),
    predictionSum: 612.25,
  },
};

/** A snapshot of the default model in mid-stream, with the items that came next and what was predicted for them. */
async function snapshotSample() {
  const city = new SimulatedCity({ seed: 1, trips: 520, stations: 6 });
  const events = [];
  for await (const chunk of paced(city.history(), { firstSequence: 0, ids: true, speed: Infinity }))
    events.push(...chunk.events);
  const predictions = [];
  const listener = { predicted: ({ prediction }) => predictions.push(prediction) };
  const pipeline = new EmbeddedPipeline({ settings: DEFAULT_SETTINGS, reference: city.reference }, listener);
  const { enricher, trainer } = pipeline;
  await pipeline.feed(events.slice(0, 1000));
  const next = events
    .slice(1000)
    .map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)));
  const sequencer = new Sequencer(1);
  sequencer.add(0, next);
  const snapshot = encodeState({ core: trainer.save(), sequencer: sequencer.state, predictionSum: 0 });
  // A new version may fall due before the next example, so the stored one is asked here.
  const served = trainer.serving.predictor.predict(next.find(({ type }) => type === 'Example').features).prediction;
  predictions.length = 0;
  await pipeline.feed(events.slice(1000));
  await trainer.close();
  return { settings: DEFAULT_SETTINGS, snapshot, served, predictions };
}

if (import.meta.filename === process.argv[1]) {
  const write = (name, content) => writeFileSync(new URL(`fixtures/${name}`, import.meta.url), content);
  const codecs = internalCodecs(new SchemaBook());
  const records = Object.entries(samples).map(([kind, sample]) => [
    kind,
    codecs[kind].encode(sample).toString('base64'),
  ]);
  write(`internal-records-${process.argv[2]}.json`, `${JSON.stringify(Object.fromEntries(records), null, 2)}\n`);
  write(`snapshot-${process.argv[2]}.cbor.br`, brotliCompressSync(encodeState(await snapshotSample())));
}
