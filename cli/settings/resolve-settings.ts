import { messageOf, TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import type { ConfigFile } from './config-file.ts';
import { flagName, type Settings, type Values, variableName } from './setting.ts';

export interface SettingSources {
  readonly flags: Readonly<Record<string, string[] | boolean | undefined>>;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly config: ConfigFile | null;
}

/** Flags, over variables, over the config file, over defaults. */
export function resolveSettings<S extends Settings>(settings: S, sources: SettingSources): Values<S> {
  const values: Record<string, unknown> = {};
  for (const [key, setting] of Object.entries(settings)) {
    const given = lookUp(key, sources);
    try {
      values[key] = given === null ? setting.default : setting.parse(given.texts);
    } catch (error) {
      // The value is left out: it may hold a password.
      throw error instanceof TripcastError
        ? error
        : new TripcastError('usage', `${given?.where} takes ${messageOf(error)}.`);
    }
  }
  return values as Values<S>;
}

function lookUp(key: string, sources: SettingSources): { where: string; texts: readonly string[] } | null {
  const flag = sources.flags[key];
  if (flag !== undefined) return { where: `--${flagName(key)}`, texts: Array.isArray(flag) ? flag : [String(flag)] };
  const variable = sources.environment[variableName(key)];
  if (variable) return { where: variableName(key), texts: [variable] };
  const configured = sources.config?.entries.get(flagName(key));
  return configured?.length ? { where: `"${flagName(key)}" in ${sources.config?.path}`, texts: configured } : null;
}
