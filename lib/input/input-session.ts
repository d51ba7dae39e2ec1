import { ScratchSpace } from './files/scratch-space.ts';
import type { WrongKindError } from './input-error.ts';
import type { InputOptions } from './input-options.ts';
import { RejectsFile } from './rows/rejects-file.ts';
import { RunFile } from './rows/sorted-runs.ts';
import { Database } from './tables/database.ts';
import { listed } from './wording.ts';

/** What the steps of reading share: options, temporary files, DuckDB, and the lines for the user. */
export class InputSession {
  readonly options: InputOptions;
  readonly scratch: ScratchSpace;
  readonly database: Database;
  readonly rejects: RejectsFile | null;
  /** Why files that were found in folders and archives are not used. */
  readonly passedOver: WrongKindError[] = [];
  /** By reason: the records of a dump that were set aside before they became rows. */
  readonly setAsideEarly: Record<string, number> = {};
  /** Set by a dump whose trips tell their destinations only as they end. */
  hidesDestinations = false;
  readonly #notes = new Map<string, string[]>();
  readonly #warnings = new Map<string, string[]>();
  #runFile: RunFile | null = null;

  constructor(options: InputOptions, shared?: InputSession) {
    this.options = options;
    this.scratch = shared?.scratch ?? new ScratchSpace(options);
    this.database = shared?.database ?? new Database(this.scratch, options.signal);
    this.rejects = options.rejectsFile === undefined ? null : new RejectsFile(options.rejectsFile);
  }

  /** For an extra pass over the same tables, whose lines and rejects would be repeats. It is not to be closed. */
  quiet(): InputSession {
    return new InputSession({ ...this.options, rejectsFile: undefined }, this);
  }

  /** Files of which the same is said share a line. */
  note(file: string, text: string): void {
    this.#notes.set(text, [...(this.#notes.get(text) ?? []), file]);
  }

  warn(file: string, text: string): void {
    this.#warnings.set(text, [...(this.#warnings.get(text) ?? []), file]);
  }

  /** Holds the rows of a history until they are asked for. */
  get runFile(): RunFile {
    this.#runFile ??= new RunFile(this.scratch.newPath());
    return this.#runFile;
  }

  get notes(): string[] {
    return linesOf(this.#notes);
  }

  get warnings(): string[] {
    return linesOf(this.#warnings);
  }

  async close(): Promise<void> {
    this.rejects?.close();
    await this.database.close();
    this.#runFile?.close();
    this.#runFile = null;
    this.scratch.remove();
  }
}

/** Runs `open` in a new session, which is closed here only if `open` fails. */
export async function inSession<Opened>(
  options: InputOptions,
  open: (session: InputSession) => Promise<Opened>,
): Promise<Opened> {
  const session = new InputSession(options);
  try {
    const opened = await open(session);
    session.rejects?.finish();
    return opened;
  } catch (error) {
    await session.close();
    options.signal?.throwIfAborted();
    throw error;
  }
}

function linesOf(said: ReadonlyMap<string, string[]>): string[] {
  return [...said].map(([text, files]) => `${listed([...new Set(files)], 2)}: ${text}`);
}
