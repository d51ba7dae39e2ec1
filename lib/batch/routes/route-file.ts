import { open, readFile, truncate } from 'node:fs/promises';
import type { Route } from '../../../schemas/reference.ts';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { csvCell } from '../../base/text/csv-cell.ts';
import { type Pair, pairKey } from './missing-pairs.ts';
import type { Way } from './route-provider.ts';

export interface AnsweredPair extends Pair {
  readonly way: Way | null;
}

const HEADER = 'origin,destination,metres,seconds';
const ID = '("(?:[^"]|"")*"|[^",\\r\\n]+)';
const ROW = `${ID},${ID},(\\d+(?:\\.\\d+)?)?,(\\d+(?:\\.\\d+)?)?\\r?\\n\\s*`;

/**
 * The route table that is being filled, which is also the record of what was paid for. Answers are appended as they
 * come. A pair that has no route gets blank figures, so that it is not asked for again.
 */
export class RouteFile {
  readonly path: string;
  readonly routes: Route[] = [];
  readonly #answered = new Set<string>();
  /** Of the header and the whole rows. */
  #bytes = 0;
  #cutOff = false;

  private constructor(path: string) {
    this.path = path;
  }

  /** The file is not created or changed until there is an answer to add. */
  static async open(path: string): Promise<RouteFile> {
    const file = new RouteFile(path);
    const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT') return '';
      throw new TripcastError('input', `Cannot read ${path}: ${messageOf(error)}. Give --out another file.`);
    });
    if (text !== '') file.#read(text);
    return file;
  }

  /** The last line has no end, as after a crash. Its figures cannot be trusted, and the next answer replaces it. */
  get cutOff(): boolean {
    return this.#cutOff;
  }

  has(pair: Pair): boolean {
    return this.#answered.has(pairKey(pair));
  }

  async append(answers: readonly AnsweredPair[]): Promise<void> {
    if (answers.length === 0) return;
    const rows = answers.map(({ origin, destination, way }) =>
      [origin, destination, way?.metres ?? null, way?.seconds ?? null].map(csvCell).join(','),
    );
    const text = `${[...(this.#bytes === 0 ? [HEADER] : []), ...rows].join('\n')}\n`;
    try {
      if (this.#cutOff) await truncate(this.path, this.#bytes);
      const file = await open(this.path, 'a');
      await file
        .appendFile(text)
        .then(() => file.datasync())
        .finally(() => file.close());
    } catch (error) {
      throw new TripcastError(
        'environment',
        `Cannot write ${this.path}: ${messageOf(error)}. Make room, and run the command again.`,
      );
    }
    this.#cutOff = false;
    this.#bytes += Buffer.byteLength(text);
    for (const { origin, destination, way } of answers) this.#remember(origin, destination, way);
  }

  #remember(origin: string, destination: string, way: Pick<Route, 'metres' | 'seconds'> | null): void {
    this.#answered.add(pairKey({ origin, destination }));
    if (way !== null) this.routes.push({ origin, destination, ...way, validFrom: 0 });
  }

  #read(text: string): void {
    let at = new RegExp(`^\\ufeff?${HEADER}\\r?\\n\\s*`).exec(text)?.[0].length;
    if (at === undefined) {
      throw new TripcastError(
        'usage',
        `${this.path} is not a table that this command wrote (${HEADER}). Give it as --routes, and --out a new file.`,
      );
    }
    const row = new RegExp(ROW, 'y');
    row.lastIndex = at;
    for (let match = row.exec(text); match !== null; match = row.exec(text)) {
      const [, origin, destination, metres, seconds] = match;
      const way =
        metres === undefined
          ? null
          : { metres: Number(metres), seconds: seconds === undefined ? null : Number(seconds) };
      this.#remember(idOf(origin), idOf(destination), way);
      at = row.lastIndex;
    }
    if (text.includes('\n', at)) {
      const line = text.slice(0, at).split('\n').length;
      throw new TripcastError('input', `Line ${line} of ${this.path} is not ${HEADER}. Mend or delete that line.`);
    }
    this.#bytes = Buffer.byteLength(text.slice(0, at));
    this.#cutOff = at < text.length;
  }
}

/** Undoes `csvCell`: its quotes, and the apostrophe that it puts before a formula. */
function idOf(cell: string): string {
  const text = cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell;
  return canonicalId(text.startsWith("'") && csvCell(text.slice(1)) === cell ? text.slice(1) : text);
}
