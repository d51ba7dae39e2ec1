import { setImmediate } from 'node:timers/promises';
import type { History, HistoryRow, HistorySource } from './history.ts';
import { type Decode, mergeRuns } from './rows/merge-runs.ts';
import { RowTally } from './rows/row-tally.ts';
import type { RunFile } from './rows/sorted-runs.ts';
import { ACTUAL, type SpooledTable, TIME } from './rows/spooled-table.ts';

const READING_GAP_MS = 1000;
const ID_DIGEST_LENGTH = 12;
/** Signals and other waiting work get a turn after this many batches. */
const BATCHES_PER_TURN = 8;

export const firstTimeOf = ({ runs }: SpooledTable): number => Math.min(...runs.map((run) => run.firstTime));

/**
 * The rows of spooled tables, merged by time, with earlier tables first at equal times.
 * With `clockFrom`, the rows have no times of their own and are given ones a second apart.
 */
export function spooledHistory(
  file: RunFile,
  tables: readonly SpooledTable[],
  clockFrom: number | null,
): Pick<History, 'sources' | 'count' | 'read' | 'rejected' | 'rows'> {
  // Every row of a file may have come in another.
  const filled = tables.filter(({ runs }) => runs.length > 0);
  async function* rows({ firstSequence, ids }: Parameters<History['rows']>[0]): AsyncGenerator<HistoryRow[]> {
    let taken = 0;
    const runs = filled.flatMap(({ table, runs: own, start }) => {
      const idPrefix = `${table.digest.slice(0, ID_DIGEST_LENGTH)}-`;
      const rowPlace = own[0].width - 1;
      const decode: Decode<HistoryRow> = (records, at, ownId) => {
        // `String` would keep the digits in a cache that only a full collection frees.
        const id = ids ? ownId || idPrefix + JSON.stringify(records[at + rowPlace]) : '';
        const time = clockFrom === null ? records[at + TIME] : clockFrom + taken * READING_GAP_MS;
        return { start: start(records, at, id, time, firstSequence + taken++), actual: records[at + ACTUAL] };
      };
      return own.map((run) => ({ run, decode }));
    });
    let batches = 0;
    for (const batch of mergeRuns(file, runs, ids)) {
      yield batch;
      if (++batches % BATCHES_PER_TURN === 0) await setImmediate();
    }
  }
  return { sources: sourcesOf(filled, clockFrom), ...RowTally.total(tables.map(({ tally }) => tally)), rows };
}

function sourcesOf(tables: readonly SpooledTable[], clockFrom: number | null): HistorySource[] {
  let rowsBefore = 0;
  return tables.map((spooled) => {
    const rows = spooled.tally.kept;
    const [firstTime, lastTime] =
      clockFrom === null
        ? [firstTimeOf(spooled), Math.max(...spooled.runs.map((run) => run.lastTime))]
        : [rowsBefore, rowsBefore + rows - 1].map((row) => clockFrom + row * READING_GAP_MS);
    rowsBefore += rows;
    return { name: spooled.table.name, digest: spooled.table.digest, rows, firstTime, lastTime };
  });
}
