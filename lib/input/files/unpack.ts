import { createReadStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { inputError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { MAX_ARCHIVE_DEPTH } from '../limits.ts';
import { type LocalFile, readHead } from './local-file.ts';
import { refuseBomb } from './packing-ratio.ts';
import type { ZipArchive } from './zip-archive.ts';

/** Hidden files, Spark's `_SUCCESS`, macOS's `__MACOSX` and Office's lock files. */
export const isClutter = (name: string): boolean => /^(\.|~\$|__MACOSX$|_SUCCESS$|_(common_)?metadata$)/.test(name);

/** The plain files inside a file, which is known by its first bytes and not by its name. */
export async function unpack(session: InputSession, file: LocalFile, depth = 0): Promise<LocalFile[]> {
  const magic = (await readHead(file.path, 4)).toString('hex');
  const open = magic.startsWith('1f8b') ? gunzip : magic === '504b0304' ? unzip : null;
  if (open === null) return [file];
  if (depth === MAX_ARCHIVE_DEPTH) {
    throw inputError(file.name, `archives are nested more than ${MAX_ARCHIVE_DEPTH} deep. Unpack it first.`);
  }
  const inner = await open(session, file).catch((error: unknown) => {
    if (error instanceof TripcastError || (error instanceof Error && 'syscall' in error)) throw error;
    throw inputError(file.name, `it cannot be unpacked (${messageOf(error)}). Fetch it again, or unpack it first.`);
  });
  const files: LocalFile[] = [];
  for (const each of inner) files.push(...(await unpack(session, each, depth + 1)));
  return files;
}

async function gunzip({ scratch }: InputSession, file: LocalFile): Promise<LocalFile[]> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    const inflater = createGunzip({ chunkSize: 1 << 18 });
    let unpackedBytes = 0;
    // A failure of either stream reaches this loop.
    for await (const piece of pipeline(createReadStream(file.path), inflater, () => {})) {
      unpackedBytes += piece.length;
      refuseBomb(file.name, inflater.bytesWritten, unpackedBytes);
      yield piece;
    }
  }
  return [{ ...file, path: await scratch.write(scratch.metered(file.name, pieces())) }];
}

async function unzip(session: InputSession, file: LocalFile): Promise<LocalFile[]> {
  const zip = await (await import('./zip-archive.ts')).openZip(file);
  try {
    if (!zip.names.includes('xl/workbook.xml')) return await extract(session, file, zip);
    return [await (await import('./workbook.ts')).sheetAsText(session, file, zip)];
  } finally {
    zip.close();
  }
}

async function extract({ scratch }: InputSession, file: LocalFile, zip: ZipArchive): Promise<LocalFile[]> {
  const names = zip.names.filter((name) => !name.split('/').some(isClutter)).sort();
  if (names.length === 0) throw inputError(file.name, 'the archive holds no file.');
  const folder = scratch.newPath();
  await mkdir(folder);
  const files: LocalFile[] = [];
  for (const name of names) {
    // One flat folder: nothing can climb out of it, and a shapefile's parts stay side by side.
    const path = join(folder, encodeURIComponent(name));
    await scratch.write(scratch.metered(file.name, zip.read(name)), path);
    files.push({ name: `${file.name}/${name}`, path, found: file.found || names.length > 1 });
  }
  return files;
}
