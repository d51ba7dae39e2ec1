import { closeSync, openSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { csvCell } from '../../base/text/csv-cell.ts';
import { joinCells } from '../text/records.ts';

const BUFFERED_CHARACTERS = 1 << 16;

/** The rows that were set aside, as CSV. Nothing is overwritten before the inputs have been found. */
export class RejectsFile {
  readonly #path: string;
  #descriptor: number | null = null;
  #pending = 'file,row,reason,text\n';

  constructor(path: string) {
    this.#path = path;
  }

  isSameFile({ dev, ino }: Stats): boolean {
    const own = statSync(this.#path, { throwIfNoEntry: false });
    return own?.dev === dev && own.ino === ino;
  }

  add(file: string, row: number, reason: string, cells: readonly string[]): void {
    this.#pending += `${[file, row, reason, joinCells(cells, ',')].map(csvCell).join(',')}\n`;
    if (this.#pending.length > BUFFERED_CHARACTERS) this.#flush();
  }

  finish(): void {
    this.#flush();
    this.close();
  }

  close(): void {
    if (this.#descriptor !== null) closeSync(this.#descriptor);
    this.#descriptor = null;
  }

  #flush(): void {
    this.#descriptor ??= openSync(this.#path, 'w');
    writeFileSync(this.#descriptor, this.#pending);
    this.#pending = '';
  }
}
