import { execFile } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';

export interface LaunchContext {
  /** Tells the user about a step that takes a while. */
  readonly say?: (line: string) => void;
  readonly signal?: AbortSignal;
}

interface RunOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

/** The path of the first of these programs that is on the PATH. */
export function findProgram(...names: string[]): string | null {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).find(isExecutable) ?? null;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Runs a program to its end and gives all that it printed. */
export function runProgram(program: string, args: readonly string[], options: RunOptions = {}): Promise<string> {
  const { cwd, env, timeoutMs = 600_000, signal } = options;
  const settings = { cwd, env: { ...process.env, ...env }, timeout: timeoutMs, signal, maxBuffer: 2 ** 26 };
  return new Promise((resolve, reject) => {
    execFile(program, args, settings, (error, stdout, stderr) => {
      if (error === null) return resolve(stdout + stderr);
      if (error.name === 'AbortError') return reject(error);
      const cause = error.killed ? `no end after ${timeoutMs / 1000} s` : tellingLine(stdout + stderr || error.message);
      reject(new TripcastError('environment', `${basename(program)} failed: ${cause}`));
    });
  });
}

/** The line of a program's output that most likely says why it failed. */
export function tellingLine(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const line = lines.find((text) => /\b(error|fatal|failed)\b|^E: |Exception/i.test(text)) ?? lines.at(-1);
  return (line ?? 'it printed nothing').trim().slice(0, 400);
}
