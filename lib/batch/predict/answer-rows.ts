import type { WrittenRows } from '../../input/written-rows.ts';
import { besideOwn, type Cell, type OutputColumn, outputFormatOf } from '../output/row-formats.ts';
import { writeRows } from '../output/row-writer.ts';

export interface RowAnswer {
  /** Of the written row. */
  readonly key: number;
  readonly cells: readonly Cell[];
}

/** A model at work on files. */
export interface Answers {
  readonly written: WrittenRows;
  /** What it adds to each row. */
  readonly columns: readonly OutputColumn[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** By rising key. A row that has no answer is left out. `remark` counts a row under a sentence for the user. */
  batches(remark: (sentence: string) => void): AsyncGenerator<RowAnswer[]> | Generator<RowAnswer[]>;
  close(): Promise<void>;
}

export interface AnswerCounts {
  rows: number;
  answered: number;
  readonly remarks: Map<string, number>;
}

/** Writes every row with its answer beside it, or with empty cells where it has none. */
export async function writeAnswers(answers: Answers, path: string | null, signal?: AbortSignal): Promise<AnswerCounts> {
  const own = await answers.written.columns(path !== null && !/^[ct]sv$/.test(outputFormatOf(path)));
  const counts: AnswerCounts = { rows: 0, answered: 0, remarks: new Map() };
  await writeRows(path, besideOwn(own, answers.columns), joinedRows(answers, counts), signal);
  return counts;
}

async function* joinedRows(answers: Answers, counts: AnswerCounts): AsyncGenerator<Cell[][]> {
  const batches = answers.batches((sentence) => counts.remarks.set(sentence, (counts.remarks.get(sentence) ?? 0) + 1));
  const none = answers.columns.map(() => null);
  let batch: RowAnswer[] | undefined = [];
  let at = 0;
  try {
    for await (const rows of answers.written.batches()) {
      const joined: Cell[][] = [];
      for (const { key, cells } of rows) {
        for (; at === batch?.length; at = 0) batch = (await batches.next()).value;
        const answer = batch?.[at].key === key ? batch[at++].cells : null;
        joined.push([...cells, ...(answer ?? none)]);
        if (answer) counts.answered++;
      }
      counts.rows += rows.length;
      yield joined;
    }
  } finally {
    await batches.return(undefined);
  }
}
