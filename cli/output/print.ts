import { toggle } from '../settings/setting.ts';

export const jsonSetting = { json: toggle('print the result as JSON') };

/** A command's result goes to standard output, as JSON or as text for people. */
export function printResult(json: boolean, result: unknown, asText: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(result) : printable(asText())}\n`);
}

/** Notes and warnings go to standard error. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(line: string): void {
  note(`Warning: ${line}`);
}

/** Text from users' files must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

/** What was understood of users' files, and what looks wrong in them. */
export function noteInput({
  notes,
  warnings,
}: {
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}): void {
  notes.forEach(note);
  warnings.forEach(warn);
}
