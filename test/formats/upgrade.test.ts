import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, test, vi } from 'vitest';
import { followModel } from '../../client/index.ts';
import { readAll } from '../../lib/stream/kafka/read-log.ts';
import { Checkpoint } from '../../services/trainer/commit/checkpoint.ts';
import { kafkaPipeline } from '../support/kafka-pipeline.ts';
import { hasRelease, RELEASE, releasedMain } from '../support/released-build.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { startTripcast, tripcast } from '../support/tripcast-process.ts';

const NAME = `a pipeline of release ${RELEASE}`;
/** Where each of four files starts. The second is small, so that it brings on no snapshot even on a busy machine. */
const ROWS = [0, 1000, 1080, 1400, 1600];
const scratch = scratchFolder();

if (hasRelease()) describeWithStack(NAME, upgrades);
else {
  process.stderr.write(`SKIPPED "${NAME}": the git history lacks that commit. Run "git fetch --unshallow".\n`);
  describe.skip(NAME, () => test('goes on under this build'));
}

function upgrades(stack) {
  let main = '';
  const places = () => ['--stations', scratch.path('simulated-stations.csv'), '--port', 0];

  beforeAll(async () => {
    main = releasedMain();
    await tripcast(['simulate', '--out', scratch.path('.'), '--trips', ROWS[4], '--station-count', 20]);
    // Without the last column, the kind of rider, a prediction's record holds its whole question.
    const [header, ...rows] = readFileSync(scratch.path('simulated-trips.csv'), 'utf8')
      .replace(/,\w+$/gm, '')
      .split('\n');
    for (let file = 0; file < 4; file++) {
      const mine = rows.slice(ROWS[file], ROWS[file + 1]);
      writeFileSync(scratch.path(`${file}.csv`), [header, ...mine, ''].join('\n'));
    }
    // This build's trainers leave no last snapshot, so each runs the journal again, the upgrade included.
    const finish = vi.spyOn(Checkpoint.prototype, 'finish').mockResolvedValue();
    return () => finish.mockRestore();
  });

  test.concurrent.for(['SIGTERM', 'SIGKILL'])(
    'goes on after %s with all it learned',
    async (signal, { expect, onTestFinished }) => {
      const name = stack.pipeline();
      const replay = async (file, options = {}) => {
        const args = ['replay', scratch.path(`${file}.csv`), ...places(), '--speed', 'max', ...stack.flags(name)];
        expect(await tripcast(args, options)).toMatchObject({ status: 0 });
      };
      await replay(0, { main });
      const kafka = await kafkaPipeline({ ...stack, pipeline: () => name }, onTestFinished, { partitions: 4 });
      const startOld = (service) => {
        const started = startTripcast([service, '--port', 0, ...stack.flags(name)], { main });
        onTestFinished(() => void started.child.kill('SIGKILL'));
        return started;
      };
      // The trainer that is killed has a snapshot of the first file, and only its journal for the second.
      let [enricher, trainer] = ['enrich', 'train'].map(startOld);
      await kafka.processed();
      if (signal === 'SIGKILL') trainer = await trainer.stop().then(() => startOld('train'));
      await replay(1, { main });
      await kafka.processed();
      await Promise.all([enricher.stop(), trainer.stop(signal)]);
      const before = await kafka.read('predictions');
      expect(before).toHaveLength(ROWS[2]);
      const exported = async (file, options) => {
        const path = scratch.path(file);
        expect(await tripcast(['models', 'export', path, ...stack.flags(name)], options)).toMatchObject({ status: 0 });
        return path;
      };
      const wayBack = signal === 'SIGTERM' && (await exported('before.model', { main }));

      kafka.enricher();
      for (const file of [2, 3]) {
        const upgraded = kafka.trainer();
        await replay(file);
        await kafka.processed();
        await upgraded.stop();
      }
      const warnings = kafka.log.filter((line) => /other predictions|goes on as version/.test(line));
      expect(warnings).toHaveLength(signal === 'SIGKILL' ? 2 : 0);

      const records = await readAll(kafka.pipeline.cluster, { topic: kafka.pipeline.topics.versions, partition: 0 });
      const manifests = records.flatMap(({ key }) => /^manifest\/(\d+)$/.exec(key)?.[1] ?? []).map(Number);
      expect(manifests).toEqual([...new Set(manifests)].sort((a, b) => a - b));

      const model = await followModel({ redis: stack.redis, kafka: stack.kafka, name });
      onTestFinished(() => model.close());
      const predictions = await kafka.read('predictions');
      expect(predictions).toHaveLength(ROWS[4]);
      const ask = (version, { origin, destination, time }) => version.predict({ origin, destination, time });
      const numbersOf = ({ prediction, low, high, version }) => [prediction, low, high, version];
      const sample = predictions.filter((_, i) => i % 25 === 0 || Math.abs(i - before.length) < 20);
      for (const published of sample) {
        expect(numbersOf(ask(await model.at(published.version), published))).toEqual(numbersOf(published));
      }

      // The first version after the upgrade is much nearer to the last before it than one that has learned nothing.
      const lastOld = before.at(-1).version;
      const firstNew = predictions.find(({ version }) => version > lastOld + 1).version;
      const [old, fresh, blank] = [await model.at(lastOld), await model.at(firstNew), await model.at(1)];
      const distanceOf = (other) =>
        before.reduce((sum, trip) => sum + Math.abs(ask(other, trip).prediction - ask(old, trip).prediction), 0);
      expect(distanceOf(fresh)).toBeLessThan(distanceOf(blank) / 2);
      expect(fresh.info.learned).toBeGreaterThanOrEqual(old.info.learned);
      if (!wayBack) return;

      // The way back that docs/upgrading.md gives, and the one that it rules out.
      const runOld = (model) => {
        const args = ['run', scratch.path('2.csv'), ...places(), '--speed', 'max', '--exit', '--from-model', model];
        return tripcast([...args, ...stack.flags(stack.pipeline())], { main });
      };
      expect(await runOld(wayBack)).toMatchObject({ status: 0, stdout: expect.stringContaining('320 predicted') });
      expect(await runOld(await exported('after.model'))).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/format 2/),
      });
    },
  );
}
