// A short form of `npm run chaos`.
import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { Kafka, logLevel } from 'kafkajs';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { Cluster } from '../../lib/stream/kafka/cluster.ts';
import { createTopics } from '../../lib/stream/kafka/create-topics.ts';
import { LogReader } from '../../lib/stream/kafka/log-reader.ts';
import { readAll } from '../../lib/stream/kafka/read-log.ts';
import { TransactionalWriter } from '../../lib/stream/kafka/transactional-writer.ts';
import { recordsOf } from '../lib/stream/kafka/scratch-topic.ts';
import { backtestOf, cityOf, expectSame, kafkaPipeline } from '../support/kafka-pipeline.ts';
import { privateServersProblem } from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless, describeWithTools } from '../support/tools.ts';
import { eventually, startTripcast } from '../support/tripcast-process.ts';
import { startCluster } from './cluster.ts';
import { runChaos } from './run-chaos.ts';
import { passes } from './verdict.ts';

const scratch = scratchFolder();
const problem = await privateServersProblem();
const LIMIT_MS = 400_000;

const fault = (kind, writer, step) => ({ kind, writer, step, delayMs: 300, choice: 0 });

describeWithTools(['javac'], 'exactly once', () => {
  describeUnless(problem, 'on three brokers', () => {
    let cluster = null;
    beforeAll(async () => {
      cluster = await startCluster();
      return () => cluster.close();
    });

    function run(rounds, broken = null, source = 'replay') {
      const folder = scratch.path(broken ?? source);
      mkdirSync(folder);
      const trainerFlags = ['--snapshot-interval', 3000];
      return runChaos(cluster, { seed: 7, trips: 4000 * rounds.length, rounds, folder, source, broken, trainerFlags });
    }

    it('loses, doubles and changes nothing under faults', { timeout: LIMIT_MS }, async () => {
      const rounds = [
        [
          fault('SIGSTOP of the active trainer', 'trainer', 'write'),
          fault('SIGKILL of an enricher', 'enricher', 'end'),
          fault('SIGKILL of the replay', 'replay', 'write'),
          fault('Redis killed', 'trainer', 'begin'),
          fault('every connection cut', 'enricher', 'write'),
          fault('a broker restarted', 'replay', 'end'),
        ],
        [
          fault('SIGKILL of both trainers', 'trainer', 'end'),
          fault('SIGSTOP of an enricher', 'enricher', 'write'),
          fault('Redis flushed', 'trainer', 'write'),
          fault("a commit's reply lost", 'replay', 'end'),
          fault('one broker of three lost', 'trainer', 'write'),
        ],
      ];
      const result = await run(rounds);
      expect(result.struck.map(({ kind }) => kind)).toEqual(rounds.flat().map(({ kind }) => kind));
      expect(result).toMatchObject({
        predictions: { expected: 8000, lost: 0, doubled: 0, different: 0 },
        outcomes: { lost: 0, doubled: 0, different: 0 },
        sameLastVersion: true,
      });
    });

    it("does the same for open trips from an operator's own topic, with late requests and admins", {
      timeout: LIMIT_MS,
    }, async () => {
      const faults = [
        fault('SIGTERM of an ingest', 'ingest', 'write'),
        fault("the trainer's commit delivered late", 'trainer', 'end'),
        fault('a request delivered twice', 'ingest', 'write'),
        fault('a partition added', 'ingest', 'begin'),
        fault('every leader moved', 'ingest', 'end'),
      ];
      const result = await run([faults], null, 'ingest');
      expect(result.struck).toHaveLength(faults.length);
      expect(result).toMatchObject({
        predictions: { expected: 4000, lost: 0, doubled: 0, different: 0 },
        outcomes: { lost: 0, doubled: 0, different: 0 },
        sameLastVersion: true,
      });
    });

    it.each([
      ['doubled', 'outputs-first', 'end'],
      ['lost', 'position-first', 'begin'],
    ])('finds predictions %s when the commit is split %s', { timeout: LIMIT_MS }, async (harm, broken, step) => {
      const result = await run([[fault('SIGKILL of the active trainer', 'trainer', step)]], broken);
      expect(result.predictions[harm]).toBeGreaterThan(0);
      expect(passes(result)).toBe(false);
    });

    async function ownTopic() {
      const client = await Cluster.connect({ brokers: cluster.proxied });
      onTestFinished(() => client.close());
      const topic = `${randomUUID()}.predictions`;
      await createTopics(client, [{ topic, partitions: 1, config: {} }]);
      return { client, first: { topic, partition: 0 } };
    }

    it('fails a writer whose commit got no answer, and shuts out the late request', async () => {
      const { client, first } = await ownTopic();
      const commit = (writer, text) => writer.commit([{ ...first, records: recordsOf(text) }]);
      const never = new Promise(() => {});
      let deliver;
      cluster.commits.trap({ writer: 'trainer', step: 'end' }, never, (link) => (deliver = link.hold()));
      const doubter = await TransactionalWriter.takeOver(client, 'late');
      await expect(commit(doubter, 'in doubt')).rejects.toMatchObject({ type: 'COMMIT_IN_DOUBT' });
      const successor = await TransactionalWriter.takeOver(client, 'late');
      cluster.commits.trap({ writer: 'trainer', step: 'write' }, never, (link) => link.pause(deliver()));
      await commit(successor, 'next');
      expect((await readAll(client, first)).map(({ value }) => String(value))).toEqual(['next']);
    });

    it('reads from the new leader after an election, and not from the old one as a follower', async () => {
      const { client, first } = await ownTopic();
      const known = await client.topic(first.topic);
      const [leader] = await cluster.admin.moveLeaders(first.topic);
      await cluster.admin.publish(first.topic, 0, ['a']);
      // The reader's metadata would be renewed in time anyway. Here only the old leader's answer can renew it.
      const stale = vi.spyOn(Cluster.prototype, 'topic').mockResolvedValue(known);
      vi.spyOn(Cluster.prototype, 'forget').mockImplementation(() => stale.mockRestore());
      const send = vi.spyOn(Cluster.prototype, 'send');
      onTestFinished(() => vi.restoreAllMocks());
      const reader = new LogReader(client, [{ ...first, offset: 0 }]);
      await eventually('the record', async () => (await reader.poll()).length > 0);
      expect(leader).not.toBe(known.partitions[0].leader);
      expect(send.mock.lastCall[0].nodeId).toBe(leader);
    });

    it('trains on under a quota whose waits outlast its time-out, and says that it is throttled', async () => {
      const stack = { kafka: cluster.direct.join(), redis: cluster.redis.url, pipeline: () => 'throttled' };
      const kafka = await kafkaPipeline(stack, onTestFinished, { kafka: { requestTimeoutMs: 3000 } });
      const city = await cityOf(4000, { model: 'line', versionIntervalSeconds: 86_400 });
      kafka.enricher();
      await kafka.replay(city.job(), { flush: true });
      await cluster.admin.setQuota('tripcast', 48 * 1024);
      onTestFinished(() => cluster.admin.setQuota('tripcast', null));
      const trainer = kafka.trainer();
      await kafka.processed();
      expectSame(await kafka.read('predictions'), (await backtestOf(city.job())).predictions);
      const metrics = await trainer.scrape();
      expect(Number(/^tripcast_throttled_seconds_total\S* (.*)$/m.exec(metrics)[1])).toBeGreaterThan(3);
      expect(metrics).toMatch(/^tripcast_restarts_total\S* 0$/m);
      expect(kafka.log.join()).toContain('throttled this service');
    });

    // Last, as it leaves a broker down.
    it("starts a service while a stranger's topic has no leader", async () => {
      const admin = new Kafka({
        brokers: [cluster.direct[0]],
        logLevel: logLevel.NOTHING,
        retry: { retries: 0 },
      }).admin();
      onTestFinished(() => admin.disconnect());
      const topics = [{ topic: 'stranger', replicaAssignment: [{ partition: 0, replicas: [3] }] }];
      await admin.createTopics({ topics, waitForLeaders: false });
      await cluster.brokers[2].kill('SIGTERM');
      const leaderless = (error) => (error.cause ?? error).type === 'LEADER_NOT_AVAILABLE';
      await eventually('the topic to lose its leader', () => admin.fetchTopicMetadata().then(() => false, leaderless));
      const enricher = startTripcast(['enrich', '--port', 0, ...cluster.flags('beside-a-stranger')]);
      onTestFinished(() => enricher.stop('SIGKILL'));
      await eventually('its first word', () => /^tripcast:|Enriching/m.test(enricher.stderr));
      expect(enricher.stderr).toContain('Enriching');
    });
  });
});
