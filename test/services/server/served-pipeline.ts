import { onTestFinished } from 'vitest';
import { Random } from '../../../lib/base/random.ts';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { createTelemetry } from '../../../lib/stream/observability/telemetry.ts';
import { Monitor } from '../../../services/server/monitor/monitor.ts';
import { startServer } from '../../../services/server/start-server.ts';
import { Trainer } from '../../../services/trainer/core/trainer.ts';

export const FIRST_TIME = Date.UTC(2024, 4, 1, 6);
export const ODD_NAME = '<script>window.ran = true</script>';

const STATIONS = ['Harbour', 'Market', 'Mill', ODD_NAME].map((name, at) => ({
  id: String(at + 1),
  name,
  latitude: 45.5 + at * 0.01,
  longitude: -73.6 + (at % 2) * 0.02,
  validFrom: 0,
  observed: false,
}));
const ROUTES = [{ origin: '1', destination: '2', metres: 2400, seconds: 480, validFrom: 0 }];
const ZONES = [{ id: '70', name: 'Old Town', polygons: [[[-73.7, 45.4, -73.65, 45.4, -73.65, 45.45, -73.7, 45.45]]] }];

export const READINGS = { target: 'power', features: ['heat', 'damp'].map((name) => ({ name, kind: 'number' })) };

/** A real enricher, trainer and server in this process, which a test feeds when it likes. */
export async function servedPipeline({ settings: given = {}, http = {} } = {}) {
  const settings = { ...DEFAULT_SETTINGS, model: 'sgd', timezone: 'America/Montreal', ...given };
  const enricher = new Enricher(settings, { stations: STATIONS, routes: ROUTES, zones: ZONES });
  const monitor = new Monitor();
  const trainer = new Trainer(settings, monitor, { enricher });
  const source = {
    name: 'test',
    label: 'trips.csv',
    simulated: false,
    settings,
    enricher,
    serving: null,
    progress: null,
  };
  const options = { source, monitor, telemetry: createTelemetry('test'), logger: console };
  const server = await startServer({ ...options, http: { host: '127.0.0.1', port: 0, ...http } });
  onTestFinished(() => Promise.all([server.close(), trainer.close()]));
  const random = new Random(1);
  let fed = 0;
  /** `change` is given each start and end, and gives the events to send. */
  const feed = (count, change = (events) => events) => {
    for (const last = fed + count; fed < last; fed++) {
      const head = { id: `event-${fed}`, time: FIRST_TIME + fed * 30_000, sequence: null };
      const [start, end] = change((settings.target === null ? trip : reading)(head, random));
      trainer.acceptAll([enricher.start(start)]);
      if (end) trainer.acceptAll([enricher.end(end)]);
    }
    source.serving = trainer.serving;
  };
  return { ...server, options, source, monitor, trainer, enricher, feed };
}

/** 400 s for each step between station numbers, give or take 60. */
function trip(head, random) {
  const from = Math.floor(random.next() * 4);
  const to = (from + 1 + Math.floor(random.next() * 3)) % 4;
  const [origin, destination] = [from, to].map((at) => ({
    station: STATIONS[at].id,
    zone: null,
    latitude: null,
    longitude: null,
  }));
  const durationSeconds = 400 * Math.abs(to - from) + 120 * (random.next() - 0.5);
  return [
    { ...head, type: 'TripStarted', origin, destination, rider: 'member', attributes: {} },
    { ...head, type: 'TripEnded', durationSeconds, destination },
  ];
}

/** power = 500 - 2 heat, give or take 1. */
function reading(head, random) {
  const values = { heat: 30 * random.next(), damp: 100 * random.next() };
  return [
    { ...head, type: 'Reading', values },
    { ...head, type: 'ReadingOutcome', value: 499 - 2 * values.heat + 2 * random.next() },
  ];
}
