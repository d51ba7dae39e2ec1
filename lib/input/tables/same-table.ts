import { extname } from 'node:path';
import type { InputSession } from '../input-session.ts';
import { holdsNumbers, sampleNumbers } from '../values/numbers.ts';
import { timeFormOf } from '../values/time-forms.ts';
import { nameKey, type RawColumn, type RawTable } from './raw-table.ts';

/**
 * One table saved in two formats, as publishers pack it: the same columns, as many rows, and the same first rows but
 * for rounding and the spelling of times.
 */
export async function isSameTable({ database }: InputSession, a: RawTable, b: RawTable): Promise<boolean> {
  if (extname(a.name) === extname(b.name) || a.empty || a.columns.length !== b.columns.length) return false;
  const agree = a.columns.every((column, index) => {
    const other = b.columns[index];
    return nameKey(column.name) === nameKey(other.name) && sameValues([a, column], [b, other]);
  });
  if (!agree) return false;
  const count = ({ from, fault }: RawTable): string => `(SELECT count(*) FROM ${from} WHERE ${fault} IS NULL)`;
  const [[equal]] = await database.rows<[boolean]>(b.name, `SELECT ${count(a)} = ${count(b)}`);
  return equal;
}

function sameValues(...sides: [RawTable, RawColumn][]): boolean {
  const [first, second] = sides.map(([, { sample }]) => sample);
  // The formats' first bytes hold different numbers of rows.
  const rows = [...Array(Math.min(first.length, second.length)).keys()];
  if (sides.every(([, column]) => holdsNumbers(column))) {
    const [x, y] = sides.map(([table, column]) => sampleNumbers(table, column));
    const step = (row: number): number => Math.max(stepOf(first[row]), stepOf(second[row]));
    return rows.every((row) => first[row] === second[row] || Math.abs(x[row] - y[row]) <= 0.501 * step(row));
  }
  const timed = sides.every(([table, column]) => timeFormOf(table, column) !== null);
  const spelled = timed ? numbersOfTime : (text: string) => text.toLowerCase();
  return rows.every((row) => spelled(first[row]) === spelled(second[row]));
}

/** What a number may have been rounded to. A float's text may end in noise. */
const stepOf = (written: string): number => 10 ** -Math.min(9, /[.,](\d+)$/.exec(written)?.[1].length ?? 0);

/** Equal for `10/03/04 6:00 PM` and `2004-03-10 18:00:00`. */
function numbersOfTime(written: string): string {
  const clock = written.replace(/(\d+)(:[\d:.]+) ?([AP])M/i, (_, hour, rest, half) => {
    return `${(hour % 12) + (/p/i.test(half) ? 12 : 0)}${rest}`;
  });
  const numbers = (clock.match(/\d+/g) ?? []).map((digits) => Number(digits) % 100);
  return numbers.filter(Boolean).sort().join();
}
