import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '../../schemas/package-file.ts';

const MAIN = packageFile('dist/cli/main.js');

/** Starts the built command line. `stdout` and `stderr` grow as it runs, and `exited` gives its result. */
export function startTripcast(args, { env = {}, input = undefined, cwd = undefined, main = MAIN } = {}) {
  // NODE_ENV=test changes kafkajs's retry timing, which users never get.
  const inherited = Object.entries(process.env).filter(([name]) => name !== 'NODE_ENV');
  const child = spawn(process.execPath, [main, ...args.map(String)], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const running = { child, stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (running[name] += text));
  child.stdin.on('error', () => {}).end(input);
  const exited = new Promise((resolve) => {
    child.on('close', (status) => resolve({ status, stdout: running.stdout, stderr: running.stderr }));
  });
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  return Object.assign(running, { exited, stop });
}

export const tripcast = (args, options = {}) => startTripcast(args, options).exited;

/** Runs a command with `--json` and gives its result; throws its standard error if it fails. */
export async function tripcastJson(args, options = {}) {
  const { status, stdout, stderr } = await tripcast([...args, '--json'], options);
  if (status !== 0) throw new Error(`tripcast ${args[0]} ended with status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Polls until `probe` gives something truthy, and returns that. */
export async function eventually(what, probe, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(50)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
