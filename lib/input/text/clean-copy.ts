import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { LocalFile } from '../files/local-file.ts';
import type { InputSession } from '../input-session.ts';
import type { Dialect } from './dialect.ts';
import { lineBlocks } from './line-blocks.ts';
import { joinCells, LONGEST_QUOTED_LINES, splitRecords } from './records.ts';

/** A copy with no title, one record a line and only well-formed quotes, which DuckDB reads safely in parallel. */
export async function cleanCopy(session: InputSession, file: LocalFile, dialect: Dialect): Promise<LocalFile> {
  const { delimiter } = dialect;
  let toSkip = dialect.titleRecords;
  const linesOf = (records: string[][]): string => {
    const kept = records.slice(toSkip);
    toSkip -= records.length - kept.length;
    return kept.map((cells) => `${joinCells(cells, delimiter)}\n`).join('');
  };
  async function* text(): AsyncGenerator<string> {
    const decoder = new TextDecoder();
    let pending = '';
    let ended = true;
    for await (const block of lineBlocks(file, session.options.signal)) {
      pending += decoder.decode(block, { stream: true });
      ended = /[\r\n]/.test(pending.slice(-1));
      if (!ended) break;
      const { records, end } = splitRecords(pending, delimiter, pending.length - 4 * LONGEST_QUOTED_LINES);
      pending = pending.slice(end);
      yield linesOf(records);
    }
    // A missing last line break is the sign of a cut-off file, so it stays missing.
    yield linesOf(splitRecords(pending, delimiter).records).slice(0, ended ? undefined : -1);
  }
  return { ...file, path: await session.scratch.write(text()) };
}

export async function withoutTail({ scratch }: InputSession, file: LocalFile, tail: string): Promise<LocalFile> {
  const keptBytes = (await stat(file.path)).size - Buffer.byteLength(tail);
  return { ...file, path: await scratch.write(createReadStream(file.path, { end: keptBytes - 1 })) };
}
