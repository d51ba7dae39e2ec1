import { count } from './text-table.ts';

const WIDTH = 24;

/** Progress on standard error: redrawn in place on a terminal, and a line every five seconds in a log. */
export class ProgressBar {
  readonly #unit: string;
  readonly #started = performance.now();
  #drawn = this.#started;
  #visible = false;

  constructor(unit: string) {
    this.#unit = unit;
  }

  update(done: number, total: number): void {
    const now = performance.now();
    const terminal = process.stderr.isTTY;
    if (now - this.#drawn < (terminal ? 100 : 5000) || done <= 0) return;
    this.#drawn = now;
    const share = Math.min(1, done / total);
    const bar = '#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-');
    const left = clock((((now - this.#started) / 1000) * (1 - share)) / share);
    const line = `[${bar}] ${Math.floor(100 * share)}%  ${count(done)} of ${count(total)} ${this.#unit}, ${left} left`;
    process.stderr.write(terminal ? `\r\x1b[K${line}` : `${line}\n`);
    this.#visible = terminal;
  }

  clear(): void {
    if (this.#visible) process.stderr.write('\r\x1b[K');
    this.#visible = false;
  }
}

function clock(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
