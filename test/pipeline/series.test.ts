import { readFileSync } from 'node:fs';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { backtest, loadModel } from '../../client/index.ts';
import { Random } from '../../lib/base/random.ts';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import { claimSettings } from '../../lib/stream/topics/stored-settings.ts';
import { openReplayJob } from '../../pipeline/kafka-replay.ts';
import { predictFiles } from '../../pipeline/predict-files.ts';
import { Monitor } from '../../services/server/monitor/monitor.ts';
import { sumOf } from '../../services/server/monitor/period.ts';
import { expectSame, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';

const { path, write } = scratchFolder();
const MACHINES = 3;
const random = new Random(5);
const levels = [100, 200, 300];
// Each machine is read once a minute, and wanders.
const rows = Array.from({ length: 600 }, (_, index) => {
  const id = index % MACHINES;
  levels[id] += random.normal();
  const time = new Date(Date.UTC(2024, 0, 1) + 20_000 * index).toISOString();
  return { time, id, load: random.normal(), output: levels[id] };
});
const fileOf = (name, some) =>
  write(name, [Object.keys(some[0]), ...some.map(Object.values)].map((cells) => `${cells}\n`).join(''));
const file = fileOf('machines.csv', rows);
const OPTIONS = { target: 'output', series: 'id', model: 'sgd' };

async function run(input, options = {}) {
  const predictions = [];
  const report = await backtest(input, { ...OPTIONS, ...options, onPrediction: (made) => predictions.push(made) });
  return { report, predictions };
}

const changeOver = (steps) => {
  const changes = rows.slice(steps * MACHINES).map(({ output }, index) => Math.abs(output - rows[index].output));
  return { n: changes.length, mae: expect.closeTo(changes.reduce((a, b) => a + b) / changes.length, 9) };
};

let whole;
beforeAll(async () => {
  whole = await run(file, { predictions: path('all.jsonl') });
});

it("scores each machine's own previous outcome beside the model", () => {
  expect(whole.report.scores.previous_outcome).toMatchObject(changeOver(1));
  expect(whole.report.settings.features).toContainEqual({ name: 'id', kind: 'category', series: true });
});

it('marks the prediction that was made with nothing learned, and leaves it out of the scores', () => {
  const written = readFileSync(path('all.jsonl'), 'utf8').trimEnd().split('\n');
  expect(written.map((line) => JSON.parse(line).cold_start)).toEqual(rows.map((_, index) => index === 0));
  const errors = whole.predictions.map(({ prediction }, index) => Math.abs(prediction - rows[index].output)).slice(1);
  expect(whole.report).toMatchObject({ coldStarts: 1, rows: { learned: 600 } });
  expect(whole.report.scores.served).toMatchObject({
    n: 599,
    mae: expect.closeTo(errors.reduce((a, b) => a + b) / 599, 9),
  });
});

it('knows no outcome before its delay is over', async () => {
  const changed = fileOf('changed.csv', rows.with(300, { ...rows[300], output: rows[300].output + 5 }));
  const [late, other] = [
    await run(file, { outcomeDelaySeconds: 300 }),
    await run(changed, { outcomeDelaySeconds: 300 }),
  ];
  const first = late.predictions.findIndex(
    ({ prediction }, index) => prediction !== other.predictions[index].prediction,
  );
  expect(first).toBe(315);
  expect(late.report.coldStarts).toBe(15);
  expect(late.report.scores.previous_outcome).toMatchObject(changeOver(5));
});

it('answers for the next reading alike in a backtest, the library and predict, and credits the recent outcomes', async () => {
  await run(fileOf('earlier.csv', rows.slice(0, -1)), { saveModel: path('machines.model') });
  const { time, output: _, ...values } = rows.at(-1);
  const { prediction, low, high } = whole.predictions.at(-1);
  const answer = (await loadModel(path('machines.model'))).predict({ time, values, explain: true });
  expect(answer).toMatchObject({ prediction, low, high, coldStart: false });
  expect(Object.values(answer.contributions).reduce((a, b) => a + b)).toBeCloseTo(prediction, 9);
  expect(answer.contributions.recent_outcomes).not.toBe(0);
  await predictFiles(path('machines.model'), [fileOf('next.csv', [{ time, ...values }])], {
    out: path('next.jsonl'),
    explain: true,
  });
  const written = JSON.parse(readFileSync(path('next.jsonl'), 'utf8'));
  expect(written).toMatchObject({ prediction, low, high, why_recent_outcomes: answer.contributions.recent_outcomes });
});

it.each([
  [{ series: 'unit' }, 'there is no column "unit" for --series'],
  [{ series: 'output' }, 'output is the target'],
  [{ target: undefined }, '--series is for readings'],
  [{ target: undefined, series: undefined, outcomeDelaySeconds: 5 }, 'Leave out --outcome-delay'],
  [{ outcomeDelaySeconds: 86_400 }, 'Give an --expiry that is longer'],
])('refuses %o', (options, words) => expect(run(file, options)).rejects.toThrow(words));

describeWithStack('several machines through Kafka', (stack) => {
  it("get the backtest's predictions across a restart, which Redis's versions reproduce and the dashboard scores alike", async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const job = await openReplayJob(kafka.pipeline, [file], { ...OPTIONS, outcomeDelaySeconds: 100 });
    onTestFinished(() => job.history.close());
    kafka.enricher();
    const first = kafka.trainer();
    await kafka.replay(job);
    await kafka.processed();
    await first.stop();
    const second = kafka.trainer();
    await kafka.replay(job, { flush: true });
    await kafka.processed();
    await second.stop();
    const [predictions, late] = [await kafka.read('predictions'), await run(file, { outcomeDelaySeconds: 100 })];
    expectSame(predictions, late.predictions);

    const { version, prediction, low, high, time } = predictions.at(-1);
    const { features } = new Enricher(job.settings).start({ type: 'Reading', id: '', time, values: rows.at(-1) });
    const stored = loadPredictor(job.settings, (await kafka.modelStore.load(version)).parameters);
    expect(stored.predict(features)).toMatchObject({ prediction, low, high });

    const monitor = new Monitor();
    for (const outcome of await kafka.read('outcomes')) monitor.scored(outcome);
    const { n, error, baselines } = sumOf(monitor.state().periods.whole);
    expect(late.report.scores.served).toMatchObject({ n, mae: expect.closeTo(error / n, 9) });
    expect(baselines.previous_outcome.n).toBe(late.report.scores.previous_outcome.n);
    await expect(openReplayJob(kafka.pipeline, [file], { series: 'load' })).rejects.toThrow(
      '--series id, not --series load',
    );
  });

  it('are told apart in live readings', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    await claimSettings(kafka.pipeline, { target: 'output', model: 'sgd' });
    const events = rows.slice(0, 9).flatMap(({ time, output, ...values }, id) => [
      { type: 'Reading', id, time, values },
      { type: 'ReadingOutcome', id, time, value: output },
    ]);
    await kafka.send(
      'readings',
      events.map((event) => JSON.stringify(event)),
    );
    kafka.enricher({ series: 'id' });
    kafka.trainer();
    await kafka.processed();
    const previous = (await kafka.read('outcomes')).map(({ previousOutcome }) => previousOutcome);
    expect(previous).toEqual([null, null, null, ...rows.slice(0, 6).map(({ output }) => output)]);
  });
});
