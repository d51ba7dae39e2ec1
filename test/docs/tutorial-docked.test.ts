import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { valuesOf } from '../support/scrape.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { eventually } from '../support/tripcast-process.ts';

const RIDES = 5000;
const scratch = scratchFolder();
const page = readFileSync(packageFile('docs/tutorial-docked.md'), 'utf8');
const linesOf = (kind) =>
  [...page.matchAll(new RegExp(`^\`\`\`${kind}\n(.*?)\n\`\`\``, 'gms'))].flatMap(([, block]) => block.split('\n'));

describeWithStack('the tutorial for a docked operator', (stack) => {
  describeWithTools(['kcat', 'curl'], 'with its commands as they stand', () => {
    // The tests' own stack stands in for the one at the usual ports; test/install runs `stack up` itself.
    test('leads from a topic of events to a dashboard, a prediction for each ride, and answers for pairs', async () => {
      const [name, port] = [stack.pipeline(), await freePort()];
      const here = (text) =>
        text
          .replaceAll('127.0.0.1:9092', stack.kafka)
          .replaceAll(':8080', `:${port}`)
          .replaceAll('dock-events', `${name}-events`);
      const { NODE_ENV: _, ...inherited } = process.env;
      const variables = {
        TRIPCAST_NAME: name,
        TRIPCAST_KAFKA: stack.kafka,
        TRIPCAST_REDIS: stack.redis,
        TRIPCAST_PORT: port,
      };
      const options = { cwd: scratch.folder, env: { ...inherited, ...variables }, maxBuffer: 2 ** 26 };
      const shell = (line) => [
        '-c',
        here(line).replace(/^tripcast/, `exec "${process.execPath}" "${packageFile('dist/cli/main.js')}"`),
      ];
      const dashboard = async () => (await fetch(`http://127.0.0.1:${port}/dashboard.json`)).json();

      const predicted = async () =>
        valuesOf(await (await fetch(`http://127.0.0.1:${port}/metrics`)).text(), 'tripcast_predictions_total')[0];
      const printed = {};
      let [all, running] = ['', null];
      for (const line of linesOf('sh').filter((each) => each !== 'tripcast stack up')) {
        if (!line.startsWith('tripcast run')) {
          const { stdout, stderr } = await promisify(execFile)('sh', shell(line), options);
          printed[line.replace('tripcast ', '').split(' ')[0]] = stdout;
          all += stdout + stderr;
          if (line.startsWith('echo')) await eventually('the new ride', async () => (await predicted()) > RIDES);
          continue;
        }
        running = spawn('sh', shell(line), options);
        onTestFinished(() => void running.kill('SIGKILL'));
        running.stderr.on('data', (text) => (all += text));
        await eventually('the pipeline to catch up', () => {
          if (running.exitCode !== null) throw new Error(all);
          return all.includes('Caught up');
        });
        await eventually('the server', async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).ok);
      }

      for (const line of linesOf('text')) expect(all).toContain(here(line));
      expect(all).not.toMatch(/Warning|"level":"(warn|error)"/);
      const events = readFileSync(scratch.path('dump.jsonl'), 'utf8').split('\n');
      expect(events).toEqual(expect.arrayContaining(linesOf('jsonl')));
      expect(printed.backtest).toContain(RIDES.toLocaleString('en'));
      const predictions = printed.tail.trim().split('\n').map(JSON.parse);
      expect(new Set(predictions.map(({ id }) => id)).size).toBe(RIDES + 1);
      expect(predictions.at(-1)).toMatchObject({ id: 'mine', origin: '6001', destination: '' });
      expect(JSON.parse(printed.curl)).toMatchObject({
        prediction: expect.any(Number),
        geodesicMetres: expect.any(Number),
      });
      expect((await dashboard()).outcomes).toBeGreaterThan(0.95 * RIDES);
      running.kill('SIGINT');
      expect(await once(running, 'exit')).toEqual([0, null]);
    });
  });
});
