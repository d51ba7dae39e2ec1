import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { LineBuffer } from './line-buffer.ts';

/**
 * Null and NaN are missing. Text in a column of another type is that type's own way of writing a value, and a number in
 * a TIMESTAMPTZ column is milliseconds since 1970.
 */
export type Cell = string | number | null;

export interface OutputColumn {
  readonly name: string;
  /** In SQL, such as DOUBLE or VARCHAR. */
  readonly type: string;
}

export type OutputFormat = 'csv' | 'tsv' | 'json-lines' | 'parquet';

export interface LineFormat {
  /** Whether the first line holds the columns' names. */
  readonly hasHeader: boolean;
  write(cells: readonly Cell[], lines: LineBuffer): void;
}

const NEWLINE = '\n'.charCodeAt(0);
const NUMERIC_TYPE = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\)|BOOLEAN)$/;
const JSON_LITERAL = /^(-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?|true|false)$/i;

export const textColumn = (name: string): OutputColumn => ({ name, type: 'VARCHAR' });
export const numberColumn = (name: string): OutputColumn => ({ name, type: 'DOUBLE' });

/** A name that says nothing, such as that of a pipe, means CSV. One that promises what we cannot write is refused. */
export function outputFormatOf(path: string): OutputFormat {
  if (/\.(xlsx?|ods|zip|bz2|xz|zst|avro|orc|arrow|feather|parquet\.gz)$/i.test(path)) {
    throw new TripcastError('usage', `Cannot write ${path} in that format. End its name in .csv, .parquet or .jsonl.`);
  }
  if (/\.(parquet|pq)$/i.test(path)) return 'parquet';
  if (/\.(jsonl|ndjson|json)(\.gz)?$/i.test(path)) return 'json-lines';
  return /\.tsv(\.gz)?$/i.test(path) ? 'tsv' : 'csv';
}

/** Parquet is made from lines that each hold a JSON list of texts. */
export function lineFormat(format: OutputFormat, columns: readonly OutputColumn[]): LineFormat {
  const isTime = columns.map(({ type }) => type === 'TIMESTAMPTZ');
  const dated = (cell: Cell, at: number): Cell =>
    isTime[at] && typeof cell === 'number' ? new Date(cell).toISOString() : cell;
  switch (format) {
    case 'csv':
    case 'tsv': {
      const separator = (format === 'csv' ? ',' : '\t').charCodeAt(0);
      const write: LineFormat['write'] = (cells, lines) => {
        for (let at = 0; at < cells.length; at++) {
          const cell = cells[at];
          const end = at + 1 < cells.length ? separator : NEWLINE;
          if (isTime[at] && typeof cell === 'number') lines.addCsvTime(cell, end);
          else lines.addCsvCell(cell, end);
        }
      };
      return { hasHeader: true, write };
    }
    case 'json-lines': {
      const keys = columns.map(({ name }) => JSON.stringify(name));
      const bare = columns.map(({ type }) => NUMERIC_TYPE.test(type));
      const field = (cell: Cell, at: number): string => `${keys[at]}:${jsonValue(dated(cell, at), bare[at])}`;
      return { hasHeader: false, write: (cells, lines) => lines.addText(`{${cells.map(field).join(',')}}\n`) };
    }
    case 'parquet': {
      const textOf = (cell: Cell, at: number): string | null =>
        cell === null || Number.isNaN(cell) ? null : String(dated(cell, at));
      return { hasHeader: false, write: (cells, lines) => lines.addText(`${JSON.stringify(cells.map(textOf))}\n`) };
    }
  }
}

function jsonValue(cell: Cell, bare: boolean): string {
  if (typeof cell !== 'string' || !bare) return JSON.stringify(cell);
  return JSON_LITERAL.test(cell) ? cell : 'null';
}

/** The user's columns, of which one that has the name of an added column gains `file_`, and then the added ones. */
export function besideOwn(own: readonly OutputColumn[], added: readonly OutputColumn[]): OutputColumn[] {
  const among = (some: readonly OutputColumn[], name: string): boolean =>
    some.some((each) => each.name.toLowerCase() === name.toLowerCase());
  const free = (name: string): string => (among([...own, ...added], name) ? free(`file_${name}`) : name);
  return [...own.map((each) => (among(added, each.name) ? { ...each, name: free(each.name) } : each)), ...added];
}
