import type { LocalFile } from '../files/local-file.ts';
import type { InputSession } from '../input-session.ts';
import { shareOf } from '../values/sample-statistics.ts';
import { LINE_BREAK, lineBatches } from './line-blocks.ts';
import { joinCells, refuseTooWide } from './records.ts';

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const SPARK_LINE = new RegExp(`^${NUMBER}, ?${NUMBER}(?: +${NUMBER})+$`, 'i');
const LIBSVM_LINE = new RegExp(String.raw`^${NUMBER}(?:\s+(?:qid|\d+):${NUMBER})+\s*(?:#.*)?$`, 'i');
const NUMBERS_LINE = new RegExp(`^${NUMBER}(?: +${NUMBER})+$`, 'i');
const RULE = /^[-+|=: ]*(?:---|===)[-+|=: ]*$|^[┌├└][─┬┼┴┐┤┘]+$/;
const ROW_COUNT = /^\(\d+ (rows?|tuples?)( affected)?\)$|^\d+ (rows? in set|tuples?)\b/;

/** A table with one row a line, but without a delimiter of the usual kind. */
interface LineLayout {
  readonly header: readonly string[] | null;
  /** Null for a line that is no row. */
  cells(line: string): string[] | null;
}

/** Rewrites Spark's, libsvm's and database clients' layouts as CSV. Null if the file is none of those. */
export async function fromLineLayout(session: InputSession, file: LocalFile, head: string): Promise<LocalFile | null> {
  const layout = await findLayout(session, file, head);
  if (layout === null) return null;
  async function* text({ header, cells }: LineLayout): AsyncGenerator<string> {
    if (header !== null) yield `${header.join(',')}\n`;
    for await (const lines of lineBatches(file, session.options.signal)) {
      const rows = lines.map(cells).filter((row) => row !== null);
      yield rows.map((row) => `${joinCells(row, ',')}\n`).join('');
    }
  }
  return { ...file, path: await session.scratch.write(text(layout)) };
}

async function findLayout(session: InputSession, file: LocalFile, head: string): Promise<LineLayout | null> {
  const trimmed = head.split(LINE_BREAK, 100).map((line) => line.trim());
  const lines = trimmed.filter((line) => line !== '' && !line.startsWith('#'));
  const mostly = (pattern: RegExp): boolean => shareOf(lines, (line) => pattern.test(line)) > 0.6;
  if (mostly(LIBSVM_LINE)) return libsvmLayout(session, file);
  if (mostly(SPARK_LINE)) {
    const cells = (line: string): string[] => line.split(/[, ]+/);
    return { header: labelled(cells(lines.find((line) => SPARK_LINE.test(line)) ?? '').length - 1), cells };
  }
  if (mostly(NUMBERS_LINE)) return { header: null, cells: (line) => line.split(/ +/) };
  if (lines.slice(0, 4).some((line) => RULE.test(line)) && lines.slice(0, 4).some((line) => /\w.*[|│]/.test(line))) {
    return drawnLayout(lines.some((line) => /^[|│].*[|│]$/.test(line)) && !/^\w.*\|/.test(lines[0]));
  }
  return null;
}

const labelled = (features: number): string[] => ['label', ...Array.from({ length: features }, (_, i) => `f${i + 1}`)];

/** The tables that psql, mysql, mclient and Spark draw. */
function drawnLayout(boxed: boolean): LineLayout {
  const cells = (line: string): string[] | null => {
    if (RULE.test(line) || ROW_COUNT.test(line)) return null;
    return (boxed ? line.replace(/^[|│]|[|│]$/g, '') : line).split(/[|│]/).map((cell) => cell.trim());
  };
  return { header: null, cells };
}

/** Features that a line leaves out are zero. They are numbered from 1, or from 0 if the file uses 0. */
async function libsvmLayout(session: InputSession, file: LocalFile): Promise<LineLayout> {
  const parse = (line: string): { label: string; pairs: [number, string][] } => {
    const [label, ...rest] = line.replace(/\s*#.*/, '').split(/\s+/);
    const pairs = rest.filter((pair) => !pair.startsWith('qid:')).map((pair) => pair.split(':'));
    return { label, pairs: pairs.map(([index, value]) => [/^\d+$/.test(index) && value ? +index : Number.NaN, value]) };
  };
  let [first, last] = [1, 0];
  for await (const lines of lineBatches(file, session.options.signal)) {
    for (const [index] of lines.flatMap((line) => parse(line).pairs)) {
      if (index < first) first = index;
      if (index > last) last = index;
    }
    refuseTooWide(file.name, last + 1);
  }
  const cells = (line: string): string[] | null => {
    const { label, pairs } = parse(line);
    if (label === '') return null;
    // As one cell, a broken line is set aside for having too few fields.
    if (pairs.some(([index]) => Number.isNaN(index))) return [line];
    const row = [label, ...Array<string>(last - first + 1).fill('0')];
    for (const [index, value] of pairs) row[index - first + 1] = value;
    return row;
  };
  return { header: labelled(last - first + 1), cells };
}
