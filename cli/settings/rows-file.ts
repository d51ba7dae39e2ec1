import { text } from './setting.ts';

/** A file of rows that a command writes. */
export const rowsFile = (about: string) => text('FILE', `${about}: .csv, .parquet or .jsonl`);
