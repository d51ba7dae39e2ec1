import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../schemas/package-file.ts';

export interface Usage {
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly peakMegabytes: number;
}

export interface Measurement extends Usage {
  /** Of the whole process, start-up included. */
  readonly seconds: number;
  readonly stdout: string;
}

export interface MeasuredProcess {
  readonly child: ChildProcess;
  /** Rejects, with its standard error, if the process ends with a status other than 0. */
  readonly finished: Promise<Measurement>;
  stderr(): string;
}

/** The built command line, as a command. */
export const TRIPCAST = [process.execPath, packageFile('dist/cli/main.js')] as const;

const SAMPLE_MS = 25;
const TICKS_PER_SECOND = 100;

/** What a running process has used, from Linux's /proc; null once it is gone, and on other systems. */
export function usageOf(pid: number | undefined): Usage | null {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
    const megabytesOf = (field: string): number => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
    const cpuSeconds = (Number(user) + Number(system)) / TICKS_PER_SECOND;
    const usage = { cpuSeconds, megabytes: megabytesOf('VmRSS'), peakMegabytes: megabytesOf('VmHWM') };
    return Number.isNaN(usage.megabytes) ? null : usage;
  } catch {
    return null;
  }
}

export function startMeasured([program, ...args]: readonly string[], env: NodeJS.ProcessEnv = {}): MeasuredProcess {
  const started = performance.now();
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
    });
  }
  let usage: Usage = { cpuSeconds: Number.NaN, megabytes: Number.NaN, peakMegabytes: Number.NaN };
  const sampler = setInterval(() => {
    usage = usageOf(child.pid) ?? usage;
  }, SAMPLE_MS);
  const finished = new Promise<Measurement>((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => {
      if (status === 0) resolve({ ...usage, seconds: (performance.now() - started) / 1000, stdout: output.stdout });
      else
        reject(
          new Error(`${program} ${args.join(' ')} ended with ${status ?? signal}:\n${output.stderr.slice(-2000)}`),
        );
    });
  }).finally(() => clearInterval(sampler));
  return { child, finished, stderr: () => output.stderr };
}

export function measure(command: readonly string[], env?: NodeJS.ProcessEnv): Promise<Measurement> {
  return startMeasured(command, env).finished;
}
