import { DecodeError } from '../codec.ts';
import { epochMs, isoMs, type LocalZone } from './json-time.ts';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** One field of a JSON object, read forgivingly. Null means that it was left out, null or empty. */
export class JsonField {
  readonly path: string;
  readonly value: unknown;

  constructor(path: string, value: unknown) {
    this.path = path;
    this.value = value === undefined || value === '' ? null : value;
  }

  get present(): boolean {
    return this.value !== null;
  }

  /** The first of these names that has a value. The first name is the proper one. */
  field(...names: readonly string[]): JsonField {
    const { value, path } = this;
    if (!isObject(value)) return this.refuse('an object');
    const name = names.find((candidate) => (value[candidate] ?? '') !== '') ?? names[0];
    return new JsonField(path === '' ? name : `${path}.${name}`, value[name]);
  }

  text(): string | null {
    const { value } = this;
    if (value === null || typeof value === 'string') return value;
    if (typeof value !== 'number' || !Number.isFinite(value)) return this.refuse('text or a number');
    // JSON.parse has rounded it by now, and two ids may have become one.
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? this.refuse('in quotes, as it is so long') : String(value);
  }

  number(): number | null {
    const { value } = this;
    if (value === null || typeof value === 'number') return value;
    return typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : this.refuse('a number');
  }

  time(zone: LocalZone): number | null {
    const { value } = this;
    if (value === null) return null;
    const time = value instanceof Date ? value.getTime() : timeOf(value, zone);
    return Number.isNaN(time) ? this.refuse('an ISO 8601 time or an epoch number') : time;
  }

  missing(): never {
    throw new DecodeError('invalid_field', `"${this.path}" is missing.`);
  }

  refuse(wanted: string): never {
    const subject = this.path === '' ? 'The record' : JSON.stringify(this.path.slice(0, 64));
    throw new DecodeError('invalid_field', `${subject} must be ${wanted}, but is ${sketch(this.value)}.`);
  }
}

function timeOf(value: unknown, zone: LocalZone): number {
  if (typeof value === 'number') return epochMs(value);
  if (typeof value !== 'string') return Number.NaN;
  // Shorter runs of digits are more likely a year or a date, such as 20240501.
  return /^\d{9,19}(\.\d+)?$/.test(value.trim()) ? epochMs(Number(value)) : isoMs(value.trim(), zone);
}

function sketch(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  return Array.isArray(value) ? 'a list' : isObject(value) ? 'an object' : String(value);
}
