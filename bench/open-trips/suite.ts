// What the trips under way cost a live trainer, measured on its core alone.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { encodeState } from '../../lib/base/state-codec.ts';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { Trainer } from '../../services/trainer/core/trainer.ts';
import { spreadOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { STATIONS } from '../harness/workload.ts';

const OPEN_TRIPS = 100_000;

function bytesHeld(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // Buffers are freed only after a collection has ended.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export default async function* openTrips({ rounds, scale }: BenchOptions): AsyncGenerator<Finding> {
  const count = Math.round(OPEN_TRIPS * scale);
  const city = new SimulatedCity({ seed: 1, trips: count, stations: STATIONS });
  const enricher = new Enricher(DEFAULT_SETTINGS, city.reference);
  const trainer = new Trainer(DEFAULT_SETTINGS, {});
  const emptyBytes = encodeState(trainer.save()).length;
  const before = bytesHeld();
  for await (const rows of city.history().rows({ firstSequence: 0, ids: true })) {
    // All at one time, so that none expires.
    trainer.acceptAll(rows.map(({ start }) => ({ ...enricher.start(start), time: 0, sequence: null })));
  }
  const held = bytesHeld() - before;
  let snapshotBytes = 0;
  const stalls = Array.from({ length: rounds }, () => {
    const began = performance.now();
    snapshotBytes = encodeState(trainer.save()).length - emptyBytes;
    return performance.now() - began;
  });
  const { open } = trainer.summary();
  await trainer.close();
  yield {
    work: `copying a snapshot with ${open.toLocaleString('en')} trips under way`,
    beside: '',
    result: spreadText(spreadOf(stalls), ' ms'),
    target: '',
    met: null,
    detail: `a trip takes ${Math.round(held / open)} bytes of memory and ${Math.round(snapshotBytes / open)} of a snapshot`,
  };
}
