import type { StartEvent } from '../../../schemas/events.ts';
import { counted } from '../../base/text/counted.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { inputError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { MAX_EVENT_CELL_BYTES } from '../limits.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { presentSql } from '../values/missing.ts';
import { quoted } from '../wording.ts';
import { FILTERED_OUT } from './conditions.ts';
import type { Dictionary } from './dictionary.ts';
import { REPEATED_ROW } from './repeated-rows.ts';
import type { RowTally } from './row-tally.ts';
import { type RowPlan, recordWidth, scanRows } from './scan-rows.ts';
import { type Run, RunWriter } from './sorted-runs.ts';

/** Every record of a history begins with these. */
export const TIME = 0;
export const ACTUAL = 1;

/** A table whose rows have been read, checked, and written out in sorted runs. */
export interface SpooledTable {
  readonly table: RawTable;
  readonly tally: RowTally;
  readonly runs: readonly Run[];
  start(records: Float64Array, at: number, id: string, time: number, sequence: number): StartEvent;
}

interface Spooling {
  readonly dictionary: Dictionary;
  /** The names of the numbers that are infinite where a cell is not a number, by their place in the record. */
  readonly checked: ReadonlyMap<number, string>;
  observe?(record: Float64Array): void;
}

export async function spool(
  session: InputSession,
  table: RawTable,
  plan: RowPlan,
  { dictionary, checked, observe }: Spooling,
): Promise<Pick<SpooledTable, 'table' | 'tally' | 'runs'>> {
  const writer = new RunWriter(session.runFile, recordWidth(plan), undefined, !session.options.predicting);
  const places = [...checked.keys()];
  const unreadable = new Map<number, { cells: number; firstRow: number }>();
  const take = (record: Float64Array, id: string | null): void => {
    for (const place of places) {
      if (Math.abs(record[place]) !== Number.POSITIVE_INFINITY) continue;
      const { cells, firstRow } = unreadable.get(place) ?? { cells: 0, firstRow: record[record.length - 1] };
      unreadable.set(place, { cells: cells + 1, firstRow });
      record[place] = Number.NaN;
    }
    observe?.(record);
    writer.add(record, id);
  };
  const tally = await scanRows(session, table, plan, take, dictionary);
  if (tally.kept === 0 && !tally.has(REPEATED_ROW) && !tally.has(FILTERED_OUT))
    throw inputError(table.name, `no row can be used: ${tally.describe()}. See --column and --rejects.`);
  for (const [place, { cells, firstRow }] of unreadable) {
    const where = `${counted(cells, 'cell')} of ${quoted(checked.get(place) ?? '')} (first: row ${firstRow})`;
    session.warn(table.name, `not a number, and so taken as missing: ${where}`);
  }
  return { table, tally, runs: writer.finish() };
}

/** The numeric features' names by their place, for `Spooling.checked`. */
export function numberPlaces(features: readonly FeatureColumn[], first: number): [number, string][] {
  return features.filter(({ kind }) => kind === 'number').map(({ name }, index) => [first + index, name]);
}

/** Sets aside, for a backtest too, a row that Kafka could not carry. Its id counts even where no ids are wanted. */
export function tooLongRefusal(words: readonly string[], id: RawColumn | null): readonly [string, string] {
  const sizes = [...words, ...(id ? [id.text] : [])].map((text) => `strlen(${text})`);
  return [`greatest(${['0', ...sizes]}) > ${MAX_EVENT_CELL_BYTES}`, 'cell_too_long'];
}

/** SQL for a row's own id, or null where the file has none or none is wanted. */
export function idSql(session: InputSession, column: RawColumn | null): string | null {
  return column === null || session.options.ids === false ? null : `coalesce(${presentSql(column.text)}, '')`;
}
