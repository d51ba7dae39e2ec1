import { createReadStream, type Stats } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { nearestName } from '../../base/errors/nearest-name.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { inputError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { download, isUrl } from './download.ts';
import type { LocalFile } from './local-file.ts';
import { isClutter, unpack } from './unpack.ts';

const SHAPEFILE_PART = /\.(dbf|prj|shx|cpg|sbn|sbx|qix|shp\.xml)$/i;

/** The plain local files behind a path, a folder, an address, or `-` for standard input. */
export async function gatherFiles(session: InputSession, path: string): Promise<LocalFile[]> {
  const files: LocalFile[] = [];
  for (const file of await locate(session, path)) files.push(...(await unpack(session, file)));
  return files.filter((file) => !SHAPEFILE_PART.test(file.name));
}

async function locate(session: InputSession, path: string): Promise<LocalFile[]> {
  if (isUrl(path)) return [await download(session, path)];
  if (path === '-') {
    if (process.stdin.isTTY) throw new TripcastError('usage', '"-" reads standard input, but nothing is piped in.');
    return [await spool(session, 'standard input', process.stdin)];
  }
  const stats = await statOf(path);
  if (session.rejects?.isSameFile(stats)) {
    throw new TripcastError('usage', `--rejects would overwrite the input ${path}. Give it another name.`);
  }
  if (stats.isFile()) return [{ name: path, path, found: false }];
  // A pipe, such as the shell's <(…), can be read only once.
  if (!stats.isDirectory()) return [await spool(session, path, createReadStream(path))];
  const files = await filesUnder(session, path, new Set());
  if (files.length === 0) throw inputError(path, 'the folder holds no file.');
  return files;
}

async function spool({ scratch }: InputSession, name: string, bytes: AsyncIterable<Uint8Array>): Promise<LocalFile> {
  return { name, path: await scratch.write(scratch.metered(name, bytes)), found: false };
}

async function filesUnder(session: InputSession, folder: string, seen: Set<string>): Promise<LocalFile[]> {
  const real = await realpath(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  const files: LocalFile[] = [];
  for (const name of (await readdir(folder)).filter((each) => !isClutter(each)).sort()) {
    const path = join(folder, name);
    const stats = await statOf(path);
    if (stats.isDirectory()) files.push(...(await filesUnder(session, path, seen)));
    else if (stats.isFile() && !session.rejects?.isSameFile(stats)) files.push({ name: path, path, found: true });
  }
  return files;
}

async function statOf(path: string): Promise<Stats> {
  try {
    return await stat(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT' && code !== 'ENOTDIR') throw inputError(path, `it cannot be opened (${code}).`, error);
    const meant = nearestName(basename(path), await readdir(dirname(path)).catch(() => []));
    throw inputError(path, `no such file or folder. ${meant === null ? 'Check the path.' : `Did you mean ${meant}?`}`);
  }
}
