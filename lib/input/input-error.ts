import { TripcastError } from '../base/errors/tripcast-error.ts';

/** The file is not the kind of table that was looked for. In a folder or an archive, such a file is passed over. */
export class WrongKindError extends TripcastError {
  constructor(file: string, problem: string) {
    super('input', `${file}: ${problem}`);
  }
}

export function inputError(file: string, problem: string, cause?: unknown): TripcastError {
  return new TripcastError('input', `${file}: ${problem}`, { cause });
}
