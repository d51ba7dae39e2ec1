import { expect, onTestFinished, test, vi } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { publishTables } from '../../../lib/stream/topics/reference-log.ts';
import { hideDestinations } from '../../../services/replay/told-later.ts';
import { ArrivalTables } from '../../../services/trainer/arrival-tables.ts';
import { Checkpoint } from '../../../services/trainer/commit/checkpoint.ts';
import { NOON, station } from '../../support/events.ts';
import { kafkaAdmin } from '../../support/kafka-admin.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';

describeWithStack('trips whose destination comes with their end', (stack) => {
  test('are replayed as they are backtested, through a restart, a kill and stations published meanwhile', async () => {
    const city = await cityOf(1800, { model: 'sgd' });
    const hidden = (job) => ({ ...job, history: hideDestinations(job.history) });
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 3 });
    const feed = async (job) => {
      await kafka.replay(job);
      await kafka.processed();
    };
    kafka.enricher();
    const first = kafka.trainer();
    await feed(hidden(city.job(0, 600)));
    await first.stop();
    const second = kafka.trainer();
    await feed(hidden(city.job(600, 1200)));
    const finish = vi.spyOn(Checkpoint.prototype, 'finish').mockResolvedValue();
    await second.stop();
    finish.mockRestore();
    // The next trainer runs the journal again, and must not see these. The next replay puts the stations back.
    const moved = city.reference.stations.map((one) => ({ ...one, latitude: one.latitude + 1 }));
    await publishTables(kafka.pipeline, { stations: moved });
    kafka.trainer();
    await vi.waitFor(() => expect(kafka.log.filter((line) => /^Training/.test(line))).toHaveLength(3), 30_000);
    await feed(city.job(1200, 1800));

    const whole = city.job();
    const history = {
      ...whole.history,
      async *rows(options) {
        yield* hidden(city.job(0, 1200)).history.rows(options);
        yield* city.job(1200, 1800).history.rows({ ...options, firstSequence: 1200 });
      },
    };
    expectSame(await kafka.read('predictions'), (await backtestOf({ ...whole, history })).predictions);
  });

  test('find the stations of a table that was made again, though its offsets are lower than the old ones', async () => {
    const { pipeline } = await kafkaPipeline(stack, onTestFinished);
    const admin = await kafkaAdmin(stack.kafka.split(','));
    onTestFinished(admin.close);
    const publish = (...ids) => publishTables(pipeline, { stations: ids.map((id) => station(id, 45.5, -73.6)) });
    const tables = await ArrivalTables.open(pipeline, DEFAULT_SETTINGS);
    async function stationsAfterEnds(...offsets) {
      const ends = offsets.map((stationsOffset) => ({
        type: 'Outcome',
        arrival: { tables: { stationsOffset, routesOffset: 0 } },
      }));
      await tables.prepareFor(ends);
      for (const end of ends) while (tables.wantedBy(end)) await tables.readUpTo(tables.wantedBy(end));
      return tables.enricher
        .stations(NOON)
        .map(({ id }) => id)
        .sort()
        .join('');
    }
    await publish('A', 'B', 'C', 'D');
    expect(await stationsAfterEnds(4)).toBe('ABCD');
    await admin.deleteTopic(pipeline.topics.stations);
    await admin.createTopic(pipeline.topics.stations, 1);
    await publish('E');
    // The first of these ends was enriched before the table was deleted.
    expect(await stationsAfterEnds(4, 1)).toBe('ABCDE');
    await publish('F', 'G');
    expect(await stationsAfterEnds(2)).toBe('ABCDEF');
  });

  test('teach their pair when a start and its end go through different partitions', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const stations = [station('A', 45.5, -73.6), station('C', 45.53, -73.6)];
    await publishTables(kafka.pipeline, { stations });
    kafka.enricher();
    kafka.trainer();
    const json = (make) => Array.from({ length: 100 }, (_, i) => JSON.stringify(make(`t${i}`, NOON + i * 60_000)));
    await kafka.send(
      'trips',
      json((id, time) => ({ id, time, from: 'A' })),
      0,
    );
    await kafka.send(
      'trips',
      json((id, time) => ({ id, time: time + 1_800_000, to: 'C' })),
      1,
    );
    await kafka.processed();
    await kafka.send('trips', [JSON.stringify({ id: 'done', time: NOON + 8e6, from: 'A', to: 'C', duration: 1700 })]);
    await kafka.processed();
    const outcomes = await kafka.read('outcomes');
    expect(outcomes.filter(({ openDestination }) => openDestination)).toHaveLength(100);
    const finished = outcomes.find(({ id }) => id === 'done');
    expect(finished).toMatchObject({ afterTheFact: true, actual: 1700, group: 'headline' });
    expect(Math.abs(finished.prediction - 1800)).toBeLessThan(180);
  });
});
