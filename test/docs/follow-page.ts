import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { eventually } from '../support/tripcast-process.ts';
import { isPrinted, printedLine } from './shown-output.ts';

// The tests' own stack stands in for the one that this line starts; test/install runs `stack up` itself.
const STACK_UP = 'eval "$(tripcast stack up | grep export)"';
const REFRESHING = process.env.REFRESH_OUTPUTS === '1';

/** Each `sh` block of a page, with the lines of the `text` blocks that follow it. */
function stepsOf(text) {
  const steps = [];
  for (const { 1: kind, 2: block, index } of text.matchAll(/^```(sh|text)\n(.*?)\n```/gms)) {
    const lines = block.split('\n');
    const first = text.slice(0, index).split('\n').length;
    if (kind === 'sh') steps.push({ commands: lines.filter((line) => line !== STACK_UP), shown: [] });
    else steps.at(-1).shown.push(...lines.map((line, i) => ({ line, at: first + i })).filter(({ line }) => line));
  }
  return steps;
}

/**
 * Runs a page's commands in a shell, as a reader would, and expects the output that the page shows. Under
 * `npm run outputs` it writes the real figures into the page instead. A `run` without `--exit` is left running.
 */
export async function followPage(page, folder, stack = undefined) {
  const text = readFileSync(packageFile(page), 'utf8');
  const [name, port] = [stack?.pipeline(), await freePort()];
  // Tests share a broker and a machine, so each has its own pipeline, topics and port.
  const ours = (line) =>
    line
      .replace(/--name \w+/, `--name ${name}`)
      .replace(/(?<=(?:--topic|-t) )\w+-events/, `${name}-$&`)
      .replace(/\b8090\b/, port)
      .replace(/^node examples/, `"${process.execPath}" "${packageFile('examples')}"`)
      .replace(/^tripcast/, `exec "${process.execPath}" "${packageFile('dist/cli/main.js')}"`);
  const theirs = (output) => output.replaceAll(`${name}-`, '').replaceAll(`127.0.0.1:${port}`, '127.0.0.1:8090');
  const { NODE_ENV: _, ...inherited } = process.env;
  const addresses = stack && { TRIPCAST_NAME: name, TRIPCAST_KAFKA: stack.kafka, TRIPCAST_REDIS: stack.redis };
  const env = { ...inherited, ...addresses, TRIPCAST_PORT: '0' };

  const ran = [];
  let service = null;
  async function run(command) {
    const child = spawn('bash', ['-o', 'pipefail', '-c', ours(command)], { cwd: folder, env, stdio: 'pipe' });
    onTestFinished(() => void child.kill('SIGKILL'));
    const result = { command, stdout: '', stderr: '', child, closed: once(child, 'close') };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (result[stream] += chunk));
    ran.push(result);
    if (command.startsWith('tripcast run') && !command.includes('--exit')) {
      service = result;
      await eventually('the pipeline to catch up', () => {
        if (child.exitCode !== null) throw new Error(result.stderr);
        return result.stderr.includes('Caught up');
      });
      await eventually('the server', async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).ok);
    } else expect((await result.closed)[0], `${command}\n${result.stderr}`).toBe(0);
    return theirs(`${result.stdout}\n${result.stderr}\n`);
  }

  const lines = text.split('\n');
  for (const { commands, shown } of stepsOf(text)) {
    let output = '';
    for (const command of commands) output += await run(command);
    // A test types faster than a reader, so it may ask a running pipeline before the answer is there.
    const isAnswered = () => shown.every(({ line }) => printedLine(line, output));
    if (service && /^(tripcast tail|curl)/.test(commands.at(-1))) {
      await eventually(commands.at(-1), async () => {
        if (!isAnswered()) output = await run(commands.at(-1));
        return isAnswered();
      });
    }
    for (const { line, at } of shown) {
      lines[at] = printedLine(line, output);
      const holds = REFRESHING ? lines[at] !== undefined : isPrinted(line, output);
      expect(holds, `${page} shows\n${line}\nbut this was printed (see \`npm run outputs\`):\n${output}`).toBe(true);
    }
  }
  if (REFRESHING) writeFileSync(packageFile(page), lines.join('\n'));
  expect(ran.map(({ stderr }) => stderr).join('')).not.toMatch(/Warning|"level":"(warn|error)"/);

  return {
    url: `http://127.0.0.1:${port}`,
    /** The standard output of the last command that begins so. */
    printedBy: (start) => ran.findLast(({ command }) => command.startsWith(start)).stdout,
    /** Presses Ctrl-C in the running pipeline's terminal, and gives its exit status. */
    async interrupt() {
      service.child.kill('SIGINT');
      return (await service.closed)[0];
    },
  };
}
