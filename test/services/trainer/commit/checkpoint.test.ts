// A failed step ends the shift, which drops everything in memory and leaves any transaction open, as a crash does.
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { KafkaFault } from '../../../../lib/stream/kafka/faults.ts';
import { Producer } from '../../../../lib/stream/kafka/producer.ts';
import { Broker } from '../../../../lib/stream/kafka/protocol/kafkajs.ts';
import { TransactionalWriter } from '../../../../lib/stream/kafka/transactional-writer.ts';
import { Results } from '../../../../services/trainer/commit/results.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../../support/stack.ts';
import { eventually } from '../../../support/tripcast-process.ts';

const ROWS_A_STEP = 400;
const crash = () => new KafkaFault('TEST', 'The test failed this step.');
const ofTrainer = ({ transactionalId }) => transactionalId.endsWith('.trainer');
const writes =
  (role, partition = 0) =>
  (outgoing) =>
    outgoing.some((to) => to.topic.endsWith(role) && to.partition === partition);

/** Fails the first call that `matches`: before it has done anything, or after it has done everything. */
const failing = (when, object, method, matches) => () => {
  const real = object[method];
  const state = { failed: false };
  vi.spyOn(object, method).mockImplementation(function (argument) {
    if (state.failed || !matches(argument)) return real.call(this, argument);
    state.failed = true;
    if (when === 'before') throw crash();
    return real.call(this, argument).then(() => Promise.reject(crash()));
  });
  return state;
};

const STEPS = [
  ['opening the transaction', failing('before', TransactionalWriter.prototype, 'commit', writes('.predictions'))],
  ['sending the results', failing('before', Producer.prototype, 'append', writes('.predictions'))],
  ['the commit, with the results sent', failing('after', Producer.prototype, 'append', writes('.predictions'))],
  ["the commit's answer", failing('after', Broker.prototype, 'endTxn', ofTrainer)],
  ['handing the versions to Redis', failing('before', Results.prototype, 'release', () => true)],
  ["a snapshot's chunk", failing('after', Producer.prototype, 'append', writes('.snapshots', 1))],
  ["a snapshot's manifest", failing('before', Producer.prototype, 'append', writes('.snapshots', 0))],
  ['trimming the log', failing('before', Broker.prototype, 'deleteRecords', () => true)],
  ["the enricher's commit", failing('after', Producer.prototype, 'append', writes('.examples'))],
  [
    "the answer to the enricher's commit",
    failing('after', Broker.prototype, 'endTxn', (to) => to.transactionalId.endsWith('.enricher.all')),
  ],
  ["replay's commit", failing('after', Producer.prototype, 'append', writes('.trips'))],
  [
    "the answer to replay's commit",
    failing('after', Broker.prototype, 'endTxn', (to) => to.transactionalId.endsWith('.replay')),
  ],
];

describeWithStack('a failure at each step of a commit', (stack) => {
  let [kafka, city, backtest, close] = [];
  let done = 0;
  beforeAll(async () => {
    city = await cityOf(ROWS_A_STEP * STEPS.length);
    backtest = await backtestOf(city.job());
    kafka = await kafkaPipeline(stack, (stop) => (close = stop));
    kafka.enricher();
    kafka.trainer({ snapshotInterval: 700 });
  });
  afterAll(() => close());
  afterEach(() => vi.restoreAllMocks());

  test.each(STEPS)('loses, doubles and changes nothing when it is %s', async (_step, arm) => {
    const fault = arm();
    await kafka.replay(city.job(done, done + ROWS_A_STEP, 250));
    done += ROWS_A_STEP;
    await eventually('the step to fail', () => fault.failed);
    await kafka.processed();
    expectSame(await kafka.read('predictions'), backtest.predictions.slice(0, done));
  });

  test("leaves Redis with every version, and the backtest's last one serving", async () => {
    await kafka.replay(city.job(done - ROWS_A_STEP, done), { flush: true });
    const { version, rows } = backtest.report;
    await kafka.processed();
    await eventually('Redis', async () => (await kafka.modelStore.status())?.serving === version);
    const numbers = (await kafka.modelStore.versions()).map((info) => info.version);
    expect(numbers.slice(0, version)).toEqual(Array.from({ length: version }, (_, i) => i + 1));
    expect(await kafka.read('outcomes')).toHaveLength(rows.learned);
    expect(kafka.log.filter((line) => /other predictions|Passing over/.test(line))).toEqual([]);
  });
});
