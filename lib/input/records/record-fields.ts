import { DecodeError } from '../../../schemas/codec.ts';
import { plainWidth } from '../../base/text/plain-width.ts';
import { nameKey } from '../tables/raw-table.ts';
import { flatten, type JsonObject } from '../text/json-cells.ts';
import { isMissing } from '../values/missing.ts';
import { tidyText } from '../values/tidy-text.ts';
import { listed, quoted } from '../wording.ts';

/** A path may be written from the top of the record, through its envelopes. */
const ENVELOPE_STEP = /^(?:payload|after|data)\./;

const keys = new Map<string, string>();

function keyOf(name: string): string {
  if (keys.size > 10_000) keys.clear();
  if (!keys.has(name)) keys.set(name, nameKey(name));
  return keys.get(name) as string;
}

export const withoutEnvelopes = (path: string): string =>
  ENVELOPE_STEP.test(path) ? withoutEnvelopes(path.replace(ENVELOPE_STEP, '')) : path;

/** A record's values as text, by their dotted paths. A missing value is empty. */
export class RecordFields {
  /** Those that may be given a role by their names. */
  readonly names: readonly string[];
  readonly #cells: Map<string, string>;
  /** The envelopes' fields, under `@` and their paths. They have a role only where the user gives them one. */
  readonly #outer: Map<string, string>;
  readonly #missing: readonly string[];

  constructor(body: JsonObject, outer: JsonObject, missing: readonly string[] = []) {
    this.#cells = flatten(body, () => {});
    this.#outer = flatten(outer, () => {}, '@');
    this.#missing = missing;
    this.names = [...this.#cells.keys()];
  }

  text(name: string | null | undefined): string {
    const written = name ? (this.#cells.get(name) ?? this.#outer.get(name) ?? '') : '';
    const text = /^[ -~]*$/.test(written) ? written.trim() : tidyText(plainWidth(written));
    const isMark = (mark: string): boolean =>
      mark.toLowerCase() === text.toLowerCase() || Number(mark) === Number(text);
    return isMissing(text) || this.#missing.some(isMark) ? '' : text;
  }

  /** The field that a user's path means: by its whole name, or else as the only one whose name ends so. */
  find(path: string): string | undefined {
    if (this.#cells.has(path) || this.#outer.has(path)) return path;
    if (path.startsWith('@')) return undefined;
    const inner = withoutEnvelopes(path);
    const whole = this.names.find((name) => keyOf(name) === keyOf(inner) || keyOf(name) === keyOf(path));
    if (whole !== undefined) return whole;
    if (this.#outer.has(`@${inner}`)) return `@${inner}`;
    const ending = this.names.filter((name) => name.endsWith(`.${inner}`));
    return ending.length === 1 ? ending[0] : undefined;
  }

  /** The texts of a field that may hold a list, as the ids and the types of an MDS event are. */
  list(name: string | null): string[] {
    const text = this.text(name);
    if (!/^\[(?:(?:"[^"\\]*"|\d+),?)*\]$/.test(text)) return text === '' ? [] : [text];
    return [...text.matchAll(/"([^"]+)"|(\d+)/g)].map(([, word, number]) => word ?? number);
  }

  refuse(name: string, wanted: string, fix = ''): never {
    const text = this.text(name);
    const problem = text === '' ? 'is missing' : `must be ${wanted}, but is ${quoted(text)}`;
    throw new DecodeError('invalid_field', `${quoted(name)} ${problem}.${fix && ` ${fix}`}`);
  }

  /** For a role that no field has. */
  lack(what: string, role: string): never {
    const has = this.names.length === 0 ? 'It has no fields' : `Its fields are ${listed(this.names.map(quoted))}`;
    throw new DecodeError('invalid_field', `Found no field for ${what}. Give --column ${role}=PATH. ${has}.`);
  }
}
