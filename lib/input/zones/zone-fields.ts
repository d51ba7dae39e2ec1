import { nearestName } from '../../base/errors/nearest-name.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { fieldText, type Shape } from './shape.ts';

// Best first. A shapefile cuts field names to ten letters.
const NAME_PATTERNS = [
  /^(name|zone|zone_?name|nom|nombre|nimi|navn|naam)$/i,
  /neighbou?rho|^(nta_?name|community|district|quartier|area_?name)$/i,
  /name|^nom|label|title/i,
];
const ID_PATTERNS = [
  /^(location|zone|taz)_?id?$/i,
  /^(id|code|geoid\d*)$/i,
  /(?<!object_?|^f|^@)id$|code$|_num/i,
  /id$/i,
];

/** The attribute table of a zones file. */
export class ZoneFields {
  readonly #path: string;
  readonly #shapes: readonly Shape[];
  readonly #names: readonly string[];

  constructor(path: string, shapes: readonly Shape[]) {
    this.#path = path;
    this.#shapes = shapes;
    this.#names = [...new Set(shapes.flatMap((shape) => Object.keys(shape.properties ?? {})))];
  }

  /** The field that the user named, in any letter case. */
  named(typed: string): string {
    const lower = typed.toLowerCase();
    const found = this.#names.includes(typed) ? typed : this.#names.find((name) => name.toLowerCase() === lower);
    if (found !== undefined) return found;
    const nearest = nearestName(typed, this.#names);
    const fix = nearest ? `Did you mean "${nearest}"?` : `Its fields are: ${this.#names.join(', ') || 'none'}.`;
    throw new TripcastError('usage', `${this.#path} has no field "${typed}". ${fix}`);
  }

  /** By its name, or else the field of words that tells most shapes apart. */
  guessName(): string | null {
    const worded = this.#names
      .filter((field) => this.#values(field).some((value) => /\p{L}/u.test(value) && !value.includes('://')))
      .sort((a, b) => new Set(this.#values(b)).size - new Set(this.#values(a)).size);
    return firstMatch(NAME_PATTERNS, worded) ?? worded[0] ?? null;
  }

  /** Shapes may share an id, but not across names: a borough's code is no zone's id. */
  guessId(nameField: string | null): string | null {
    const names = nameField === null ? null : this.#values(nameField);
    const identifies = (field: string): boolean => {
      const ids = this.#values(field);
      const nameOfId = new Map(ids.map((id, i) => [id, names?.[i] ?? i]));
      return ids.every((id, i) => id !== '' && !id.includes('://') && nameOfId.get(id) === (names?.[i] ?? i));
    };
    return firstMatch(ID_PATTERNS, this.#names.filter(identifies));
  }

  /** `FIELD=VALUE`, `FIELD!=VALUE` or `FIELD~PART`, in any letter case, with `|` between alternatives. */
  filter(expression: string): (shape: Shape) => boolean {
    const match = /^\s*"?([^=!~"]+?)"?\s*(==?|!=|~)\s*(.+?)\s*$/.exec(expression);
    if (match === null) {
      throw new TripcastError(
        'usage',
        '--zone-filter takes FIELD=VALUE, FIELD!=VALUE or FIELD~PART, such as borough=Queens.',
      );
    }
    const [field, operator] = [this.named(match[1]), match[2]];
    const wanted = match[3].split('|').map((value) =>
      value
        .trim()
        .replace(/^(['"])(.*)\1$/, '$2')
        .toLowerCase(),
    );
    const keeps = (shape: Shape): boolean => {
      const value = fieldText(shape, field).toLowerCase();
      return operator === '~'
        ? wanted.some((part) => value.includes(part))
        : wanted.includes(value) !== (operator === '!=');
    };
    if (this.#shapes.some(keeps)) return keeps;
    const values = [...new Set(this.#values(field))].sort();
    const shown = `${values.slice(0, 12).join(', ')}${values.length > 12 ? ' and more' : ''}`;
    throw new TripcastError('usage', `--zone-filter keeps no shape of ${this.#path}. ${field} holds: ${shown}.`);
  }

  #values(field: string): string[] {
    return this.#shapes.map((shape) => fieldText(shape, field));
  }
}

function firstMatch(patterns: readonly RegExp[], fields: readonly string[]): string | null {
  return patterns.flatMap((pattern) => fields.filter((field) => pattern.test(field)))[0] ?? null;
}
