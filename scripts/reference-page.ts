import { CATALOG, loadCommand } from '../cli/catalog.ts';
import { describeSetting } from '../cli/program.ts';
import { flagName, type Setting } from '../cli/settings/setting.ts';

const INTRODUCTION = `# Reference

Every command and flag. \`npm run reference\` writes this page from the code.

A setting is taken from its flag, else from its variable, else from \`--config FILE.yaml\`, else from its default:
\`--date-order dmy\` is also \`TRIPCAST_DATE_ORDER=dmy\` and \`date-order: dmy\`. In a config file a repeatable flag takes a
list, and paths are relative to the working folder. One file may serve several commands; a key that none knows is refused.

Results go to standard output, and notes, progress and logs to standard error. \`TRIPCAST_LOG_LEVEL\` (\`debug\`, \`info\`,
\`warn\`, \`error\` or \`silent\`) filters the logs. The exit status is 0 when done, 1 on a failure and 2 on a wrong call.
A service stopped by SIGINT or SIGTERM exits with 0, and any other command, \`run --exit\` included, with 130 or 143.
`;

/** A flag that this many commands have is listed once, not under each. */
const SHARED_BY = 3;

export async function referencePage(): Promise<string> {
  const commands = await Promise.all(
    CATALOG.map(async (entry) => {
      const command = await loadCommand(entry.name);
      return { ...entry, ...command, rows: Object.entries(command.settings).map(rowOf) };
    }),
  );
  const usersOf = (row: string): string[] => commands.filter(({ rows }) => rows.includes(row)).map(({ name }) => name);
  const shared = new Map<string, Set<string>>();
  const sections = commands.map(({ name, operands, summary, examples, rows }) => {
    for (const row of rows.filter((candidate) => usersOf(candidate).length >= SHARED_BY)) {
      const users = usersOf(row)
        .map((user) => `\`${user}\``)
        .join(', ');
      shared.set(users, (shared.get(users) ?? new Set<string>()).add(row));
    }
    const own = rows.filter((row) => usersOf(row).length < SHARED_BY);
    const heading = `### \`${[name, operands].filter(Boolean).join(' ')}\``;
    const sentence = `${summary[0].toUpperCase()}${summary.slice(1)}.`;
    return `${heading}\n\n${sentence}\n\n\`\`\`sh\n${examples.join('\n')}\n\`\`\`\n${table(own)}`;
  });
  const groups = [...shared].map(([users, rows]) => `For ${users}:\n${table([...rows])}`);
  return [INTRODUCTION, '## Commands\n', ...sections, '## Shared flags\n', ...groups].join('\n');
}

function rowOf([key, setting]: [string, Setting<unknown>]): string {
  const flag = [`--${flagName(key)}`, setting.placeholder].filter(Boolean).join(' ');
  return `| ${[`\`${flag}\``, describeSetting(setting)].map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}

function table(rows: readonly string[]): string {
  return rows.length === 0 ? '' : `\n| flag | meaning |\n| --- | --- |\n${rows.join('\n')}\n`;
}
