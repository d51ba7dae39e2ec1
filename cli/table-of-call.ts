import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { checkWritable } from '../lib/base/files/check-writable.ts';
import { counted } from '../lib/base/text/counted.ts';
import type { EnrichedTable } from '../lib/batch/table/enriched-table.ts';
import { note, noteInput } from './output/print.ts';
import { ProgressBar } from './output/progress-bar.ts';
import type { Values } from './settings/setting.ts';
import { tableOptionsOf, type tableSettings } from './settings/table.ts';

interface TableCall {
  readonly operands: readonly string[];
  readonly settings: Partial<Values<typeof tableSettings>>;
  readonly signal: AbortSignal;
  /** The columns that the command will read, where it knows them beforehand. */
  readonly only?: readonly string[];
  /** The files that the command will write, where it was asked to. */
  readonly outputs?: readonly (string | undefined)[];
}

/** Opens the table that a call asks for, says what was understood, writes it if asked, and closes it after `use`. */
export async function withTable<Result>(
  call: TableCall,
  use: (table: EnrichedTable) => Promise<Result>,
): Promise<Result> {
  const { settings, signal } = call;
  const paths = filesOf(call);
  if (paths.length === 0) {
    throw new TripcastError(
      'usage',
      'No file was given. Name one on the command line, or under "files" in the config file.',
    );
  }
  const outputs = [settings.writeTable, ...(call.outputs ?? [])].filter((path) => path !== undefined);
  for (const output of outputs) checkWritable(output, inputsOf(call));
  // Loaded here, so that help and wrong calls do not wait for DuckDB.
  const { openEnrichedTable } = await import('../lib/batch/table/enriched-table.ts');
  // Made at the first rows, so that its estimate leaves out the time spent opening the files.
  let progress: ProgressBar | undefined;
  const onProgress = (rows: number, total: number): void => {
    progress ??= new ProgressBar('rows');
    progress.update(rows, total);
  };
  const only = settings.writeTable === undefined ? call.only : undefined;
  const options = { ...tableOptionsOf(settings), outputs, only, signal, onProgress };
  const table = await openEnrichedTable(paths, options).finally(() => progress?.clear());
  try {
    noteInput(table);
    if (settings.writeTable !== undefined) {
      const { writeTable } = await import('../lib/batch/table/write-table.ts');
      await writeTable(table, settings.writeTable);
      note(`Wrote ${counted(table.count, 'row')} to ${settings.writeTable}.`);
    }
    return await use(table);
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    await table.close();
  }
}

export function filesOf({ operands, settings }: TableCall): readonly string[] {
  return operands.length > 0 ? operands : (settings.files ?? []);
}

/** Every file that a call reads, none of which an output may replace. */
function inputsOf(call: TableCall): string[] {
  const { stations = [], routes = [], zones } = call.settings;
  return [...filesOf(call), ...stations, ...routes, ...(zones === undefined ? [] : [zones])];
}
