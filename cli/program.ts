import { readFileSync } from 'node:fs';
import { Command as Commander, Option } from 'commander';
import { packageFile } from '../schemas/package-file.ts';
import { CATALOG, GROUPS, loadCommand } from './catalog.ts';
import type { Command } from './command.ts';
import { flagName, type Setting } from './settings/setting.ts';

/** The command line, with the flags of only the command that `words` name. */
export async function buildProgram(words: readonly string[]): Promise<Commander> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Commander('tripcast').description(description).version(version).exitOverride();
  program.enablePositionalOptions().showHelpAfterError('See --help for the flags and an example.');
  addExamples(program, ['tripcast run', 'tripcast backtest trips.csv --stations stations.csv']);
  const called = words[0] === 'help' ? words.slice(1) : words;
  for (const { name, summary } of CATALOG) {
    const path = name.split(' ');
    const parent = path.length === 1 ? program : groupOf(program, path[0]);
    const commander = parent.command(path[path.length - 1]).description(summary);
    if (path.every((word, i) => called[i] === word)) attach(commander, await loadCommand(name));
  }
  return program;
}

function groupOf(program: Commander, name: string): Commander {
  const existing = program.commands.find((command) => command.name() === name);
  return existing ?? addExamples(program.command(name).description(GROUPS[name].summary), [GROUPS[name].example]);
}

function attach(commander: Commander, command: Command): void {
  if (command.operands) commander.arguments(command.operands);
  for (const [key, setting] of Object.entries(command.settings)) commander.addOption(optionOf(key, setting));
  commander.option('--config <FILE>', 'YAML file of settings; flags and TRIPCAST_* variables win over it');
  addExamples(commander, command.examples).action(async () => {
    const { invoke } = await import('./invoke.ts');
    await invoke(command, commander.args, commander.opts());
  });
}

function optionOf(key: string, setting: Setting<unknown>): Option {
  const flag = `--${flagName(key)}`;
  if (setting.placeholder === undefined) return new Option(flag, setting.about);
  return new Option(`${flag} <${setting.placeholder}>`, describeSetting(setting)).argParser(
    (value: string, earlier: string[] = []) => [...earlier, value],
  );
}

export function describeSetting({ about, repeatable, placeholder, default: value }: Setting<unknown>): string {
  if (repeatable) return `${about} (repeatable)`;
  return value === undefined || placeholder === undefined ? about : `${about} (default: ${value})`;
}

function addExamples(commander: Commander, examples: readonly string[]): Commander {
  return commander.addHelpText('after', `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`);
}
