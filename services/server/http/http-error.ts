/** A refusal, as its sender will see it. */
export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  /** The path of the field that is to blame, such as `[2].from.latitude`. */
  readonly field: string | undefined;

  constructor(status: number, code: string, message: string, field?: string) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
  }
}

export function badField(field: string, problem: string): HttpError {
  return new HttpError(400, 'invalid_field', `"${field}" ${problem}.`, field);
}
