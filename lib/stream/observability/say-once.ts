import type { Logger } from './logger.ts';

/** Of each level. The lines come of what producers send, which may differ without end. */
const MOST_LINES = 100;

/** Logs what holds for many records at the first of them alone. */
export class SayOnce {
  readonly #logger: Logger;
  readonly #said = { info: new Set<string>(), warn: new Set<string>() };

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  /** Lines with the same `key` count as one. */
  say(level: 'info' | 'warn', line: string, key = line): void {
    const said = this.#said[level];
    if (said.has(key) || said.size >= MOST_LINES) return;
    said.add(key);
    this.#logger[level](said.size < MOST_LINES ? line : `${line} From here on, only the metrics count such things.`);
  }
}
