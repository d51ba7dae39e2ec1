import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { TripcastError } from '../errors/tripcast-error.ts';

/** Refuses an output path before the work begins: one that cannot be written, or that is one of the inputs. */
export function checkWritable(path: string, inputs: readonly string[] = []): void {
  const refuse = (cause: string): never => {
    throw new TripcastError('usage', `Cannot write ${path}: ${cause}. Name another file.`);
  };
  if (path === '-') refuse('standard output is kept for the result');
  const existing = statOf(path);
  if (existing?.isDirectory()) refuse('it is a folder');
  if (!existing && !statOf(dirname(path))?.isDirectory()) refuse(`there is no folder ${dirname(path)}`);
  if (existing && inputs.map(statOf).some((input) => input?.ino === existing.ino && input.dev === existing.dev)) {
    refuse('it is one of the inputs');
  }
  try {
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch {
    refuse('permission is denied');
  }
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
