import { constants } from 'node:os';
import { CATALOG, loadCommand } from './catalog.ts';
import type { Command } from './command.ts';
import type { ConfigFile } from './settings/config-file.ts';
import { resolveSettings, type SettingSources } from './settings/resolve-settings.ts';
import { flagName } from './settings/setting.ts';

/** Resolves a command's settings and runs it, turning signals into its abort signal. */
export async function invoke(
  command: Command,
  operands: readonly string[],
  flags: SettingSources['flags'],
): Promise<void> {
  const configPath = flags.config ?? process.env.TRIPCAST_CONFIG;
  const config = configPath ? await loadConfig(String(configPath), command) : null;
  const settings = resolveSettings(command.settings, { flags, environment: process.env, config });
  // `run --exit` has an end like any other command, and must not report success before it.
  const hasAnEnd = !command.runsUntilStopped || ('exit' in settings && settings.exit === true);
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      const status = 128 + constants.signals[name];
      if (stop.signal.aborted) process.exit(status);
      if (hasAnEnd) process.exitCode = status;
      stop.abort();
      // A command that does not watch its signal must still stop.
      setTimeout(() => process.exit(status), command.runsUntilStopped ? 20_000 : 2000).unref();
    });
  }
  try {
    await command.run({ operands, settings, signal: stop.signal });
  } catch (error) {
    if (!(stop.signal.aborted && error instanceof Error && error.name === 'AbortError')) throw error;
  }
  if (stop.signal.aborted && hasAnEnd) process.stderr.write('tripcast: interrupted.\n');
}

/** One file may serve several commands, so a key is a typo only if no command knows it. */
async function loadConfig(path: string, command: Command): Promise<ConfigFile> {
  const { readConfigFile, refuseUnknownKeys } = await import('./settings/config-file.ts');
  const config = await readConfigFile(path);
  const keysOf = ({ settings }: Command): string[] => Object.keys(settings).map(flagName);
  const own = keysOf(command);
  if ([...config.entries.keys()].some((key) => !own.includes(key))) {
    const commands = await Promise.all(CATALOG.map(({ name }) => loadCommand(name)));
    refuseUnknownKeys(config, commands.flatMap(keysOf));
  }
  return config;
}
