/** `usage` is a wrong call (exit status 2); the others are failures (exit status 1). */
export type ErrorCode = 'usage' | 'input' | 'settings' | 'unreachable' | 'state' | 'provider' | 'environment';

/** An error meant for a person: one line that names the file, row or record, the cause and the fix. */
export class TripcastError extends Error {
  override readonly name = 'TripcastError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
