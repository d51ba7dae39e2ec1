import { expect, onTestFinished, test } from 'vitest';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { describeWithStack } from '../support/stack.ts';
import { eventually } from '../support/tripcast-process.ts';

describeWithStack('a simulated city through Kafka', (stack) => {
  test("gives the backtest's predictions and scores on 1 partition, and Redis's versions reproduce them", async () => {
    const city = await cityOf(5000);
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1 });
    kafka.enricher();
    const trainer = kafka.trainer();
    await kafka.replay(city.job(), { flush: true });
    await kafka.processed();
    const summary = await trainer.stop();
    const [predictions, backtest] = [await kafka.read('predictions'), await backtestOf(city.job())];
    expectSame(predictions, backtest.predictions);
    expect(summary.scores.models).toEqual(backtest.report.scores);
    expect(await kafka.read('outcomes')).toHaveLength(backtest.report.rows.learned);
    const rejects = await kafka.read('rejects');
    expect(rejects).toHaveLength(5000 - backtest.report.rows.learned);
    expect(rejects.find(({ reason }) => reason === 'duration_out_of_range').detail).toMatch(
      /value \d+\. .* 60 to 7200 s.*--min-duration/,
    );

    const { settings, serving } = await kafka.modelStore.status();
    const enricher = new Enricher(settings, city.reference);
    const again = [];
    const byVersion = new Map();
    for (const [i, { version }] of predictions.entries())
      byVersion.set(version, [...(byVersion.get(version) ?? []), i]);
    for (const [version, rows] of byVersion) {
      const predictor = loadPredictor(settings, (await kafka.modelStore.load(version)).parameters);
      for (const i of rows) again[i] = predictor.predict(enricher.start(city.rows[i].start).features);
    }
    const numbersOf = ({ prediction, low, high }) => ({ prediction, low, high });
    expectSame(again.map(numbersOf), predictions.map(numbersOf));
    expect(byVersion.size).toBeGreaterThan(10);
    expect(serving).toBe(backtest.report.version);
  });

  test('gives them on 6 partitions, file by file, paced or not, while enrichers join and leave', async () => {
    const city = await cityOf(6000, { model: 'sgd' });
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 6 });
    const first = kafka.enricher();
    kafka.trainer();
    await kafka.replay(city.job(0, 2000));
    kafka.enricher();
    await kafka.replay(city.job(2000, 4000), { speed: 200_000 });
    await eventually('both to work', () => kafka.log.some((line) => /^Enriching partitions \d, \d, \d of/.test(line)));
    await Promise.all([first.stop(), kafka.replay(city.job(4000, 6000, 77), { flush: true })]);
    await kafka.processed();
    expectSame(await kafka.read('predictions'), (await backtestOf(city.job())).predictions);
  });

  test('gives an earlier replay its own stations, though the enricher starts after a later replay moved them', async () => {
    const city = await cityOf(1000, { model: 'line' });
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const stations = city.reference.stations.map((station) => ({ ...station, longitude: station.longitude * 1.5 }));
    const moved = { ...city.job(500, 1000), reference: { ...city.reference, stations } };
    await kafka.replay(city.job(0, 500));
    expect(await kafka.replay(moved)).toMatchObject({ stations: 25, routes: 0 });
    kafka.enricher();
    kafka.trainer();
    await kafka.processed();
    const predictions = await kafka.read('predictions');
    expectSame(predictions.slice(0, 500), (await backtestOf(city.job(0, 500))).predictions);
    const metresOf = (all) => all.map(({ geodesicMetres }) => geodesicMetres);
    expect(metresOf(predictions.slice(500))).toEqual(metresOf((await backtestOf(moved)).predictions));
  });
});
