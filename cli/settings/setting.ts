/** One setting, declared once. Its flag, its variable, its config key and its help all derive from this. */
export interface Setting<Value> {
  readonly about: string;
  /** Names the value in help. A toggle has none. */
  readonly placeholder?: string;
  readonly default?: Value;
  readonly repeatable?: boolean;
  /** Throws an Error that says what the setting takes. */
  parse(texts: readonly string[]): Value;
}

/** Keyed in camelCase: `dateOrder` is `--date-order`, `TRIPCAST_DATE_ORDER` and `date-order:`. */
export type Settings = Readonly<Record<string, Setting<unknown>>>;

export type Values<S extends Settings> = {
  readonly [Key in keyof S]: S[Key] extends { readonly default: unknown }
    ? ReturnType<S[Key]['parse']>
    : ReturnType<S[Key]['parse']> | undefined;
};

type Defaulted<Value> = Setting<Value> & { readonly default: Value };

export function parsed<Value>(placeholder: string, about: string, parse: (text: string) => Value): Setting<Value> {
  return { placeholder, about, parse: (texts) => parse(texts[texts.length - 1]) };
}

export function text(placeholder: string, about: string): Setting<string> {
  return parsed(placeholder, about, (value) => value);
}

export function number(
  placeholder: string,
  about: string,
  { min = -Infinity, max = Infinity, whole = false } = {},
): Setting<number> {
  return parsed(placeholder, about, (written) => {
    const value = written.trim() === '' ? Number.NaN : Number(written);
    if (Number.isFinite(value) && value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of ${min} or more` : '';
    throw new Error(`a ${whole ? 'whole ' : ''}number${range}`);
  });
}

export function choice<const Choice extends string>(choices: readonly Choice[], about: string): Setting<Choice> {
  return parsed(choices.join('|'), about, (value) => {
    const found = choices.find((candidate) => candidate.toLowerCase() === value.normalize('NFKC').trim().toLowerCase());
    if (found === undefined) throw new Error(`one of ${choices.join(', ')}`);
    return found;
  });
}

export function toggle(about: string): Defaulted<boolean> {
  const parse = ([value]: readonly string[]): boolean => {
    if (/^(true|1|yes)$/i.test(value)) return true;
    if (/^(false|0|no)$/i.test(value)) return false;
    throw new Error('true or false');
  };
  return { about, default: false, parse };
}

/** The flag may be given many times, and the config key as a list. */
export function repeated<Value>(one: Setting<Value>): Defaulted<readonly Value[]> {
  const parse = (texts: readonly string[]): Value[] => texts.map((value) => one.parse([value]));
  return { about: one.about, placeholder: one.placeholder, repeatable: true, default: [], parse };
}

export function withDefault<Value>(setting: Setting<Value>, value: NoInfer<Value>): Defaulted<Value> {
  return { ...setting, default: value };
}

export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function variableName(key: string): string {
  return `TRIPCAST_${flagName(key).replaceAll('-', '_').toUpperCase()}`;
}
