import type { DuckDBDataChunk, DuckDBDoubleVector, DuckDBVarCharVector } from '@duckdb/node-api';
import type { InputSession } from '../input-session.ts';
import { fingerprintSql } from '../tables/fingerprint.ts';
import { CELL_SEPARATOR, type RawTable } from '../tables/raw-table.ts';
import type { RowQuery } from '../tables/row-query.ts';
import { Dictionary } from './dictionary.ts';
import { RowTally, type Workaround } from './row-tally.ts';

/** What to take from each row, as SQL over the steps of `query`. */
export interface RowPlan {
  readonly query: RowQuery;
  /** Pairs of a condition and the reason for setting aside a row that meets it. */
  readonly refusals: readonly (readonly [string, string])[];
  readonly workarounds?: readonly Workaround[];
  readonly numbers: readonly string[];
  /** Text that repeats from row to row. */
  readonly words: readonly string[];
  readonly id: string | null;
}

/**
 * Takes a kept row. Its record holds the plan's numbers (NaN for NULL), then its words' codes, then the row's number.
 * The array is used again for the next row.
 */
type TakeRecord = (record: Float64Array, id: string | null) => void;

export const recordWidth = ({ numbers, words }: RowPlan): number => numbers.length + words.length + 1;

/** Streams a table's rows in file order. Rows are numbered from 1, not counting the header and empty lines. */
export async function scanRows(
  session: InputSession,
  table: RawTable,
  plan: RowPlan,
  take: TakeRecord,
  dictionary = new Dictionary(),
): Promise<RowTally> {
  const tally = new RowTally(session, table);
  const worked = (plan.workarounds ?? []).map((workaround) => ({ workaround, cells: 0, firstRow: 0 }));
  let rowsSeen = 0;
  await session.database.eachChunk(table.name, planSql(table, plan, session.rejects !== null), (chunk) => {
    scanChunk(chunk, rowsSeen + 1, { plan, take, dictionary, tally, worked });
    rowsSeen += chunk.rowCount;
  });
  for (const { workaround, cells, firstRow } of worked) tally.noteWorkaround(workaround, cells, firstRow);
  tally.finish(rowsSeen);
  return tally;
}

/**
 * Selects the row's state, the reason, the id, the cells of a refused row, the numbers, the words' hashes and the words.
 * The state is `REFUSED`, or else has a bit for each workaround.
 */
function planSql(
  table: RawTable,
  { query, refusals, numbers, words, id, workarounds = [] }: RowPlan,
  withCells: boolean,
): string {
  const refused = refusals.map(([condition, reason]) => `CASE WHEN ${condition} THEN '${reason}' END`);
  const reason = query.step(`coalesce(${[table.fault, ...refused].join(', ')})`);
  const bits = workarounds.map(({ condition }, bit) => `if(${condition}, ${1 << bit}, 0)`);
  return query.select([
    `if(${reason} IS NULL, ${['0', ...bits].join(' + ')}, ${REFUSED})::DOUBLE`,
    reason,
    id ?? 'NULL',
    withCells ? `CASE WHEN ${reason} IS NOT NULL THEN ${table.cells} END` : 'NULL',
    ...numbers.map((value) => `coalesce((${value})::DOUBLE, 'nan')`),
    ...words.map((word) => fingerprintSql([word])),
    ...words,
  ]);
}

const REFUSED = -1;
const [STATE_COLUMN, REASON_COLUMN, ID_COLUMN, CELLS_COLUMN, FIRST_VALUE_COLUMN] = [0, 1, 2, 3, 4];

interface Scan {
  readonly plan: RowPlan;
  readonly take: TakeRecord;
  readonly dictionary: Dictionary;
  readonly tally: RowTally;
  readonly worked: readonly { cells: number; firstRow: number }[];
}

function scanChunk(chunk: DuckDBDataChunk, firstRow: number, { plan, take, dictionary, tally, worked }: Scan): void {
  const textAt = (column: number, row: number): string | null =>
    (chunk.getColumnVector(column) as DuckDBVarCharVector).getItem(row);
  const record = new Float64Array(recordWidth(plan));
  const [firstWord, last, rowCount] = [plan.numbers.length, record.length - 1, chunk.rowCount];
  const states = chunk.getColumnVector(STATE_COLUMN) as DuckDBDoubleVector;
  const values = Array.from(
    { length: last },
    (_, i) => chunk.getColumnVector(FIRST_VALUE_COLUMN + i) as DuckDBDoubleVector,
  );
  for (let row = 0; row < rowCount; row++) {
    const state = states.getItem(row) as number;
    if (state === REFUSED) {
      const reason = textAt(REASON_COLUMN, row) as string;
      tally.setAside(firstRow + row, reason, textAt(CELLS_COLUMN, row)?.split(CELL_SEPARATOR) ?? []);
      continue;
    }
    for (let bit = 0; state >> bit > 0; bit++) {
      if ((state >> bit) & 1 && worked[bit].cells++ === 0) worked[bit].firstRow = firstRow + row;
    }
    for (let i = 0; i < firstWord; i++) record[i] = values[i].getItem(row) as number;
    for (let i = firstWord; i < last; i++) {
      const hash = values[i].getItem(row) as number;
      record[i] =
        dictionary.find(hash) ?? dictionary.add(hash, textAt(FIRST_VALUE_COLUMN + i + plan.words.length, row));
    }
    record[last] = firstRow + row;
    tally.kept++;
    take(record, plan.id === null ? null : textAt(ID_COLUMN, row));
  }
}
