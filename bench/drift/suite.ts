import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { type CityOptions, SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { EmbeddedPipeline } from '../../pipeline/embedded-pipeline.ts';
import { paced } from '../../services/replay/pace.ts';
import type { Suite } from '../harness/suite.ts';

const SEEDS = [1, 2, 3, 4, 5];
const TRIPS = 40_000;
const STATIONS = 100;
/** An alarm later than this many outcomes after the change is not credited to it. */
const LATEST_DETECTION = 2000;

/** Each alarm as the count of outcomes since the change, which is 0 before it and in a city that has none. */
async function alarmsIn(options: CityOptions): Promise<number[]> {
  const city = new SimulatedCity(options);
  const alarms: number[] = [];
  let sinceChange = 0;
  const pipeline = new EmbeddedPipeline(
    { settings: DEFAULT_SETTINGS, reference: city.reference },
    {
      scored: ({ outcomeTime }) => {
        if (outcomeTime >= (city.changeTime ?? Infinity)) sinceChange++;
      },
      noticed: ({ kind }) => {
        if (kind === 'drift') alarms.push(sinceChange);
      },
    },
  );
  for await (const { events } of paced(city.history(), { firstSequence: 0, ids: false, speed: Infinity })) {
    await pipeline.feed(events);
  }
  await pipeline.trainer.close();
  return alarms;
}

const suite: Suite = async function* ({ scale }) {
  const trips = Math.round(TRIPS * scale);
  const delays: number[] = [];
  const stray = { changed: 0, steady: 0 };
  for (const seed of SEEDS) {
    const alarms = await alarmsIn({ seed, trips, stations: STATIONS, change: true });
    const found = alarms.filter((delay) => delay > 0 && delay <= LATEST_DETECTION).slice(0, 1);
    delays.push(...found);
    stray.changed += alarms.length - found.length;
    stray.steady += (await alarmsIn({ seed, trips, stations: STATIONS, change: false })).length;
  }
  const cities = `${SEEDS.length} simulated cities of ${trips} trips`;
  yield {
    work: `drift: ${cities}, with roadworks`,
    beside: '',
    result: `${delays.length} found, ${stray.changed} other alarms`,
    target: 'all found',
    met: delays.length === SEEDS.length,
    detail: `after ${delays.join(', ')} outcomes`,
  };
  yield {
    work: `drift: ${cities}, with no change`,
    beside: '',
    result: `${stray.steady} false alarms`,
    target: 'none',
    met: stray.steady === 0,
    detail: '',
  };
};

export default suite;
