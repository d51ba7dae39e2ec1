import { expect, it } from 'vitest';
import { Random } from '../../../../lib/base/random.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { MOST_SLOTS, SeriesTable } from '../../../../lib/core/models/readings/series-table.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { mean, teacherOf } from './streams.ts';

const MONDAY = Date.UTC(2024, 0, 1);
const HOUR = 3_600_000;
const features = [
  { name: 'load', kind: 'number' },
  { name: 'machine', kind: 'category', series: true },
];
const settings = { ...DEFAULT_SETTINGS, model: 'sgd', target: 'output', features };

/** `shape` gives a reading's outcome, and may change its `load`, `machine` or `time`. */
function run(shape, count = 2000) {
  const [random, enricher, learner] = [new Random(3), new Enricher(settings), new Learner(settings)];
  const step = teacherOf(learner, settings);
  const levels = [];
  const walk = (machine = 0, pull = 1, size = 1) => {
    levels[machine] = pull * (levels[machine] ?? 0) + size * random.normal();
    return levels[machine];
  };
  const featuresOf = ({ time, ...values }) =>
    enricher.start({ type: 'Reading', id: '', time, sequence: null, values }).features;
  const rows = Array.from({ length: count }, (_, index) => {
    const reading = { load: random.normal(), machine: 0, time: MONDAY + index * HOUR };
    const actual = shape({ index, reading, random, walk });
    return { ...reading, actual, ...step({ features: featuresOf(reading), actual }) };
  });
  return { rows, ask: (reading) => learner.predictor.predict(featuresOf(reading)).prediction };
}

const rmse = (rows) => Math.sqrt(mean(rows.map(({ prediction, actual }) => (prediction - actual) ** 2)));
const coverage = (rows) => mean(rows.map(({ low, high, actual }) => +(low <= actual && actual <= high)));

// In each, no model can have an RMSE under 1.
it.each([
  ['a random walk', 1.05, ({ walk }) => 100 + walk()],
  ['a random walk beside a column that matters', 1.15, ({ walk, reading }) => 5 * reading.load + walk(0, 0.98)],
  ['readings in no order', 1.03, ({ reading, random }) => 3 * reading.load + random.normal()],
  ['a meter that only rises', 1.1, ({ index, walk }) => 10 * index + walk()],
  [
    'twelve machines in turn',
    1.1,
    ({ index, reading, walk }) => {
      reading.machine = index % 12;
      return 10 * reading.machine + walk(reading.machine, 0.97);
    },
  ],
  ['a daily swing', 1.15, ({ index, random }) => 10 * Math.sin((index * Math.PI) / 12) + random.normal()],
  ['a level that shifted', 1.1, ({ index, random }) => (index < 500 ? 0 : 200) + random.normal()],
  ['a sensor that was stuck', 1.1, ({ index, walk }) => (index > 200 && index < 900 ? 7 : walk(0, 0.9))],
  ['two wild outcomes in a row', 1.1, ({ index, walk }) => (index === 700 || index === 701 ? 1e7 : walk(0, 0.9))],
])('comes near the best that can be done on %s, and its interval holds what it should', (_, most, shape) => {
  const later = run(shape).rows.slice(1000);
  expect(rmse(later)).toBeLessThan(most);
  expect(Math.abs(coverage(later) - 0.8)).toBeLessThan(0.03);
});

it('does not repeat one wild outcome', () => {
  const { rows } = run(({ index, walk }) => (index === 500 ? 1e7 : walk()), 520);
  expect(rmse(rows.slice(501))).toBeLessThan(2);
});

it('foretells a spike that a column gives away, though it doubted the first', () => {
  const { rows } = run(({ index, reading }) => {
    reading.load = index > 10 && index % 5 === 4 ? 1 : 0;
    return 50 * reading.load;
  });
  expect(rows.at(-1).prediction).toBeCloseTo(50, -1);
});

it('gives each machine an interval of its own scale', () => {
  const { rows } = run(({ index, reading, walk }) => {
    reading.machine = index % 2;
    return 100 ** reading.machine * (20 + walk(reading.machine, 0.9));
  });
  for (const machine of [0, 1]) {
    expect(coverage(rows.slice(500).filter((row) => row.machine === machine))).toBeCloseTo(0.8, 1);
  }
});

it('trusts the last outcome less, and widens the interval, after a long gap', () => {
  let time = MONDAY;
  const { rows } = run(({ index, reading, walk }) => {
    const isLong = index % 10 === 0;
    time += isLong ? 30 * HOUR : HOUR;
    reading.time = time;
    return isLong ? walk(0, 0, 5) : walk(0, 0.98);
  }, 3000);
  const afterGaps = rows.filter((_, index) => index >= 1000 && index % 10 === 0);
  // The last outcome would be off by 7, and the mean by 5.
  expect(rmse(afterGaps)).toBeLessThan(5.8);
  expect(coverage(afterGaps)).toBeGreaterThan(0.72);
});

it('widens the interval after a gap of a length that it has never seen', () => {
  const { rows } = run(({ index, reading, walk }) => {
    if (index === 1999) reading.time += 500 * HOUR;
    return walk(0, 0.95);
  });
  const [usual, late] = rows.slice(-2).map(({ low, high }) => high - low);
  // Such a walk strays 3.2 times as far in the long run as in one step.
  expect(late / usual).toBeGreaterThan(2);
  expect(late / usual).toBeLessThan(5);
});

it('knows the time of day long after its last outcome', () => {
  const { ask } = run(({ index, random }) => 10 * Math.sin((index * Math.PI) / 12) + random.normal());
  const [morning, evening] = [6, 18].map((hour) => ask({ time: MONDAY + (2400 + hour) * HOUR, machine: 0, load: 0 }));
  expect(morning - evening).toBeGreaterThan(14);
});

it('stays near where the target has been, and above 0 if it always was', () => {
  const { rows, ask } = run(({ reading, random }) => {
    reading.load = random.next();
    return 10 + 100 * reading.load;
  });
  const { time } = rows.at(-1);
  expect(ask({ time, machine: 0, load: 1.9 })).toBeLessThan(120);
  expect(ask({ time, machine: 0, load: -0.9 })).toBeGreaterThanOrEqual(0);
});

it('keeps the series that are in use, in bounded memory, while a great many others pass', () => {
  const state = { cells: new Float64Array(0) };
  const table = new SeriesTable(state, 1);
  let turn = 0;
  for (let passing = 1000; passing < 300_000; passing++) {
    table.claim(passing, ++turn);
    const at = table.claim(passing % 1000, ++turn);
    state.cells[at]++;
  }
  expect(state.cells).toHaveLength(3 * MOST_SLOTS);
  expect(new Set(Array.from({ length: 1000 }, (_, key) => state.cells[table.find(key)]))).toEqual(new Set([299]));
  expect(table.find(1000)).toBe(-1);
});
