import { TripcastError } from '../base/errors/tripcast-error.ts';
import { PREDICTION_COLUMNS } from '../base/text/prediction-columns.ts';
import { gatherFiles } from './files/gather-files.ts';
import { type LocalFile, readHead } from './files/local-file.ts';
import { inputError, WrongKindError } from './input-error.ts';
import type { InputSession } from './input-session.ts';
import { openRawTable } from './tables/open-raw-table.ts';
import type { RawTable } from './tables/raw-table.ts';
import { isSameTable } from './tables/same-table.ts';
import { listed } from './wording.ts';

const SHAPEFILE_MAGIC = '0000270a';
const NAME_ORDER = new Intl.Collator('en', { numeric: true });

const byName = (a: LocalFile, b: LocalFile): number =>
  NAME_ORDER.compare(a.name, b.name) || Number(a.found) - Number(b.found);

/** Opens all that lies behind the paths: in their order if only `predicting`, and else in that of the files' names. */
export async function openSources(
  session: InputSession,
  paths: readonly string[],
  joinsDumps = false,
): Promise<{ tables: RawTable[]; zoneFiles: LocalFile[] }> {
  const files: LocalFile[] = [];
  for (const path of paths) files.push(...(await gatherFiles(session, path)).toSorted(byName));
  const tables: RawTable[] = [];
  const zoneFiles: LocalFile[] = [];
  const dumps: LocalFile[] = [];
  for (const file of session.options.predicting ? files : files.sort(byName)) {
    if (await holdsZones(file)) {
      zoneFiles.push(file);
      continue;
    }
    if (joinsDumps && (await mayBeJson(file)) && (await (await dumpReader()).isDump(session, file))) {
      dumps.push(file);
      continue;
    }
    const table = await openRawTable(session, file).catch((error: unknown) => passOver(session, file, error));
    if (table === null) continue;
    // They would pass for trips, and count each one twice.
    if (
      file.found &&
      table.columns
        .map(({ name }) => name)
        .join()
        .startsWith(PREDICTION_COLUMNS)
    ) {
      session.note(table.name, "passed over: a backtest's predictions");
      continue;
    }
    const copy = await copyOf(session, table, tables);
    if (copy === null) tables.push(table);
    else session.note(table.name, `passed over: ${copy}`);
  }
  if (dumps.length > 0) tables.push(await (await dumpReader()).openDumps(session, dumps));
  return { tables, zoneFiles };
}

/** Loaded on demand, as its thirty modules take 30 ms of CPU time. */
const dumpReader = () => import('./records/open-dump.ts');

async function mayBeJson({ path }: LocalFile): Promise<boolean> {
  return /^\s*(?:[{n]|$)/.test((await readHead(path, 64)).toString());
}

/** Says which of the earlier tables this one is a copy of, if any. */
async function copyOf(session: InputSession, table: RawTable, earlier: readonly RawTable[]): Promise<string | null> {
  const twin = earlier.find(({ digest }) => digest === table.digest);
  if (twin !== undefined) return twin.name === table.name ? 'given twice' : `the same content as ${twin.name}`;
  for (const other of earlier) {
    if (await isSameTable(session, other, table)) return `the same table as ${other.name}, in another format`;
  }
  return null;
}

/** A folder or an archive may hold files of other kinds. A file that the user named may not be one. */
export function passOver(
  session: InputSession,
  { name, found }: Pick<LocalFile, 'name' | 'found'>,
  error: unknown,
): null {
  if (!found || !(error instanceof WrongKindError)) throw error;
  session.passedOver.push(error);
  session.warn(name, `passed over: ${error.message.slice(name.length + 2).split(/\.(?: |$)/, 1)[0]}`);
  return null;
}

/** The error for paths that gave nothing to work on. */
export function nothingFound(session: InputSession, what: string): TripcastError {
  return session.passedOver.at(-1) ?? new TripcastError('input', `Found no ${what} in the files given.`);
}

async function holdsZones({ path }: LocalFile): Promise<boolean> {
  const head = await readHead(path, 1 << 16);
  if (head.toString('hex', 0, 4) === SHAPEFILE_MAGIC) return true;
  const text = head.toString().trimStart();
  return text.startsWith('{') && /"type"\s*:\s*"(Multi)?Polygon"/.test(text) && /"type"\s*:\s*"Feature/.test(text);
}

/** The one zones file behind `--zones`, which may be packed or remote. */
export async function openZonesFile(session: InputSession, path: string): Promise<LocalFile> {
  const files = await gatherFiles(session, path);
  if (files.length === 1) return files[0];
  const fitting: LocalFile[] = [];
  for (const file of files) if (await holdsZones(file)) fitting.push(file);
  if (fitting.length === 1) return fitting[0];
  const found = fitting.length === 0 ? 'none' : listed(fitting.map(({ name }) => name));
  throw inputError(files[0]?.name ?? path, `--zones takes one .shp or GeoJSON file, but found ${found}.`);
}
