// One invented record of each kind.
const time = Date.UTC(2024, 4, 1, 8, 30);
const place = (station) => ({ station, zone: null, latitude: null, longitude: null });
const estimate = { prediction: 612.25, low: 431.5, high: 990.125, version: 7, origin: '12', destination: 'Gare é' };
const metrics = { n: 3, loss: 2, mse: 4, rmse: 2, mae: 1.5, r2: Number.NaN, explainedVariance: 0.5 };

export const started = {
  type: 'TripStarted',
  id: 'trip-1',
  time,
  sequence: 5_000_000_000,
  origin: place('12'),
  destination: { station: null, zone: '4', latitude: 45.5, longitude: -73.6 },
  rider: 'member',
  vehicle: 'electric_bike',
  attributes: { bike: 'electric', battery: 0.1, helmet: null },
};
export const ended = {
  type: 'TripEnded',
  id: 'trip-1',
  time: time + 600_500,
  sequence: null,
  durationSeconds: 600.5,
  destination: place('13'),
};
export const reading = { type: 'Reading', id: 'r-1', time, sequence: null, values: { heat: 14.96, wind: null } };
export const readingOutcome = { type: 'ReadingOutcome', id: 'r-1', time, sequence: 0, value: 463.26 };
export const watermark = { type: 'Watermark', chunk: 3, time, flush: true };
export const station = {
  id: '12',
  name: 'Mill Lane',
  latitude: 45.51,
  longitude: -73.57,
  validFrom: 0,
  observed: false,
};
export const route = { origin: '12', destination: '13', metres: 2100, seconds: 480, validFrom: time };
export const prediction = {
  id: 'trip-1',
  time,
  ...estimate,
  originZone: '',
  destinationZone: 'Old Port',
  geodesicMetres: 1800,
  routeMetres: null,
  routeSeconds: null,
  openDestination: false,
  afterTheFact: false,
  coldStart: false,
};
export const outcome = {
  id: 'trip-1',
  time,
  outcomeTime: ended.time,
  ...estimate,
  actual: 600.5,
  error: 11.75,
  group: 'headline',
  line: 640,
  pairMedian: null,
  route: 480,
  leastSquares: null,
  previousOutcome: null,
  originMedian: null,
  openDestination: false,
  afterTheFact: false,
  coldStart: false,
  rider: 'unknown',
  geodesicMetres: null,
  originLatitude: null,
  originLongitude: null,
};
export const reject = {
  reason: 'malformed_json',
  detail: 'Broken.',
  id: null,
  topic: 'city.trips',
  partition: 2,
  offset: 41,
  original: Buffer.from('{"id"'),
};
export const notice = { kind: 'pin', time, issuedAt: time + 1, learned: 900, version: 7, reason: 'road works' };
export const evaluation = {
  number: 1,
  time,
  learned: 900,
  version: 7,
  scores: { served: { ...metrics, withinOneRmse: 0.75, withinTwoRmse: 1 } },
  relativeMae: { line: 0.9 },
  coverage: 0.8,
  segments: [{ by: 'rider', segment: 'member', n: 3, mae: 1.5, rmse: 2, coverage: 0.8, meanWidth: 500 }],
  exactLine: null,
};
export const info = { version: 7, model: 'sgd', time, learned: 900, status: 'served', reason: '', trial: null };

/** By the codec that takes them. */
export const SAMPLES = {
  events: [started, ended, reading, readingOutcome, watermark],
  stations: [station],
  routes: [route],
  examples: [
    [
      { type: 'Outcome', id: 'trip-0', time, sequence: 1, value: null, destination: '' },
      {
        type: 'Example',
        id: 'trip-1',
        time,
        sequence: 2,
        origin: '12',
        destination: '13',
        originZone: '',
        destinationZone: 'Old Port',
        features: [0.1 + 0.2, Number.NaN, -0, 5e-324],
      },
      watermark,
      { type: 'Outcome', id: 'trip-1', time: ended.time, sequence: null, value: 600.5, destination: '13' },
    ],
  ],
  predictions: [prediction],
  outcomes: [outcome],
  rejects: [reject],
  evaluations: [evaluation],
  notices: [notice],
  versions: [
    { type: 'VersionPart', id: 'abc', bytes: Buffer.of(1, 2, 3) },
    {
      type: 'VersionManifest',
      info,
      model: 'sgd',
      head: '{}',
      arrays: [{ name: 'weights', element: 'float32', length: 4, parts: ['abc'] }],
    },
  ],
};

/** `[codec's name, record]` for every sample. */
export const EACH_SAMPLE = Object.entries(SAMPLES).flatMap(([name, records]) =>
  records.map((record) => [name, record]),
);
