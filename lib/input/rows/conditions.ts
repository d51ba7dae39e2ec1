import { canonicalId } from '../../base/geo/canonical-id.ts';
import { inputError } from '../input-error.ts';
import type { Condition } from '../input-options.ts';
import { columnHint, columnNamed, type RawTable } from '../tables/raw-table.ts';
import { sqlText } from '../tables/sql-text.ts';
import { presentSql } from '../values/missing.ts';
import { quoted } from '../wording.ts';

export const FILTERED_OUT = 'filtered_out';

/** Throws an Error that says what the flag takes. */
export function parseCondition(written: string): Condition {
  const match = /^\s*("?)([^=!<>"]+?)\1\s*(!=|<>|==?)\s*(?:'([^']*)'|"([^"]*)"|([^']*?))\s*$/s.exec(written);
  if (match === null) throw new Error('PATH=VALUE or PATH!=VALUE, such as city=Oslo');
  return { path: match[2], equal: match[3].startsWith('='), value: match[4] ?? match[5] ?? match[6] };
}

/** `texts` are a field's values: none where it is missing, which equals the empty text, and several for a list. */
export function holdsFor({ equal, value }: Condition, texts: readonly string[]): boolean {
  return (texts.length === 0 ? [''] : texts).some((text) => canonicalId(text) === canonicalId(value)) === equal;
}

export const describeCondition = ({ path, equal, value }: Condition): string =>
  `--where ${quoted(`${path}${equal ? '=' : '!='}${value}`)}`;

/** The same table, in which a row that fails a condition is set aside. */
export function whereOnly(table: RawTable, conditions: readonly Condition[]): RawTable {
  if (conditions.length === 0) return table;
  const tests = conditions.map(({ path, equal, value }) => {
    const column = columnNamed(table, path);
    if (!column)
      throw inputError(table.name, `there is no column ${quoted(path)} for --where. ${columnHint(table, path)}`);
    const canonical = String.raw`regexp_replace(coalesce(${presentSql(column.text)}, ''), '^0*(\d+?)(?:\.0*)?$', '\1')`;
    return `${canonical} ${equal ? '=' : '<>'} ${sqlText(canonicalId(value))}`;
  });
  return { ...table, fault: `coalesce(${table.fault}, if(${tests.join(' AND ')}, NULL, '${FILTERED_OUT}'))` };
}
