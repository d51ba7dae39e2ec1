// What a version costs the trainer, the topic and a server, when each is stored as it is made.
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { ModelStoreContent } from '../../lib/stream/model-store/model-store-content.ts';
import { type DecodedVersion, decodeOver, gatherVersion } from '../../lib/stream/model-store/version-decoder.ts';
import { VersionEncoder } from '../../lib/stream/model-store/version-encoder.ts';
import { EmbeddedPipeline } from '../../pipeline/embedded-pipeline.ts';
import { paced } from '../../services/replay/pace.ts';
import type { TrainerListener } from '../../services/trainer/core/trainer-listener.ts';
import { medianOf } from '../harness/spread.ts';
import type { Finding, Suite } from '../harness/suite.ts';

const TRIPS = 200_000;
/** A column that the trips lack is enough to give the model its large table. */
const WITH_CATEGORY: PipelineSettings = { ...DEFAULT_SETTINGS, features: [{ name: 'rider_id', kind: 'category' }] };

function timed<Result>(micros: number[], work: () => Result): Result {
  const began = performance.now();
  const result = work();
  micros.push(1000 * (performance.now() - began));
  return result;
}

async function costsOf(settings: PipelineSettings, trips: number): Promise<Finding> {
  const city = new SimulatedCity({ seed: 1, trips, stations: 150 });
  const [encoder, content] = [new VersionEncoder(), new ModelStoreContent(settings)];
  const [noting, storing, following]: number[][] = [[], [], []];
  const bytes = { parts: 0, manifests: 0, model: 0 };
  let followed: DecodedVersion | null = null;
  const versioned: TrainerListener['versioned'] = (info, { parameters }) => {
    timed(noting, () => encoder.note(info, parameters));
    const { manifest, newParts } = timed(storing, () => {
      const [encoded] = encoder.take(() => new Set());
      content.addVersion(encoded);
      return encoded;
    });
    const partOf = (id: string) => content.store.parts.get(id);
    followed = timed(following, () => decodeOver(gatherVersion(manifest, partOf, followed), followed));
    bytes.parts += sumOf(newParts.map((part) => part.bytes));
    bytes.manifests += JSON.stringify(manifest).length;
    bytes.model = sumOf(Object.values(parameters.arrays));
  };
  const pipeline = new EmbeddedPipeline({ settings, reference: city.reference }, { versioned });
  for await (const { events } of paced(city.history(), { firstSequence: 0, ids: false, speed: Infinity })) {
    await pipeline.feed(events);
  }
  await pipeline.trainer.close();
  const each = (total: number): string => `${(total / noting.length / 1000).toFixed(1)} KB`;
  const median = (micros: number[]): string => `${medianOf(micros).toFixed(0)} µs`;
  const megabytes = (total: number): string => `${(total / 1e6).toFixed(1)} MB`;
  return {
    work: `${noting.length} versions of a model of ${megabytes(bytes.model)}, from ${trips} trips`,
    beside: '',
    result: `${each(bytes.parts)} of parts and ${each(bytes.manifests)} of manifest a version`,
    target: '',
    met: null,
    detail:
      `medians: ${median(noting)} to note one, ${median(storing)} to store it, ${median(following)} to follow it; ` +
      `${content.store.manifests.size} retained in ${megabytes(sumOf([...content.store.parts.values()]))} of parts`,
  };
}

function sumOf(arrays: readonly ArrayBufferView[]): number {
  return arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

const suite: Suite = async function* ({ scale }) {
  for (const settings of [DEFAULT_SETTINGS, WITH_CATEGORY]) yield await costsOf(settings, Math.round(TRIPS * scale));
};

export default suite;
