import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { nearestName } from '../../lib/base/errors/nearest-name.ts';
import { messageOf, TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { flagName } from './setting.ts';

export interface ConfigFile {
  readonly path: string;
  /** By flag name, each value as the texts that flags would give. A mapping becomes `key=value` texts. */
  readonly entries: ReadonlyMap<string, readonly string[]>;
}

export async function readConfigFile(path: string): Promise<ConfigFile> {
  let document: unknown;
  try {
    const text = asTyped(await readFile(path, 'utf8'));
    // The failsafe schema keeps every scalar as text, so `081` and `no` reach the setting's own parser unchanged.
    document = parse(text, { schema: 'failsafe' }) ?? {};
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = missing ? 'there is no such file' : messageOf(error).split('\n')[0].replace(/:$/, '');
    throw new TripcastError('usage', `Cannot read the config file ${path}: ${cause}. Give --config a YAML file.`);
  }
  if (typeof document !== 'object' || Array.isArray(document)) {
    throw new TripcastError('usage', `${path} must hold one "name: value" line per setting, such as "model: sgd".`);
  }
  const entries = Object.entries(document as object).map(([key, value]) => [flagName(key), textsOf(value)] as const);
  return { path, entries: new Map(entries) };
}

/** Undoes what editors and web pages do to YAML: lone CRs, a code fence, and a no-break space after a colon. */
function asTyped(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/^\ufeff?```.*/gm, '')
    .replaceAll(':\u00a0', ': ');
}

function textsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(textsOf);
  if (typeof value !== 'object') return value === '' ? [] : [String(value)];
  return Object.entries(value ?? {}).map(([key, inner]) => `${key}=${textsOf(inner).join(',')}`);
}

export function refuseUnknownKeys(config: ConfigFile, known: readonly string[]): void {
  const unknown = [...config.entries.keys()].find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const nearest = nearestName(unknown, known);
  const fix = nearest ? `Did you mean "${nearest}"?` : "The keys are the flags' names: see --help.";
  throw new TripcastError('usage', `"${unknown}" in ${config.path} is not a setting. ${fix}`);
}
