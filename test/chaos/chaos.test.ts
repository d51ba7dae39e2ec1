// A short form of `npm run chaos`.
import { mkdirSync } from 'node:fs';
import { Kafka, logLevel } from 'kafkajs';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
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

    function run(rounds, broken = null) {
      const folder = scratch.path(broken ?? 'whole');
      mkdirSync(folder);
      const trainerFlags = ['--snapshot-interval', 3000];
      return runChaos(cluster, { seed: 7, trips: 4000 * rounds.length, rounds, folder, broken, trainerFlags });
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

    it.each([
      ['doubled', 'outputs-first', 'end'],
      ['lost', 'position-first', 'begin'],
    ])('finds predictions %s when the commit is split %s', { timeout: LIMIT_MS }, async (harm, broken, step) => {
      const result = await run([[fault('SIGKILL of the active trainer', 'trainer', step)]], broken);
      expect(result.predictions[harm]).toBeGreaterThan(0);
      expect(passes(result)).toBe(false);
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
