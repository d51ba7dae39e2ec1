import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { readHead } from '../files/local-file.ts';
import { openZip } from '../files/zip-archive.ts';

/** Of one file, unpacked. Zones are held in memory. */
export const MAX_ZONES_BYTES = 256 * 2 ** 20;

/** The file that holds the shapes, and those beside it. */
export interface ZoneFiles {
  readonly main: string;
  readonly names: readonly string[];
  read(name: string): Promise<Buffer>;
}

export async function openZoneFiles(path: string): Promise<ZoneFiles> {
  const isFolder = (await stat(path)).isDirectory();
  if (!isFolder && (await readHead(path, 4)).toString('latin1') === 'PK\x03\x04') return unzip(path);
  const folder = isFolder ? path : dirname(path);
  const names = await readdir(folder);
  const given = basename(path).replace(/\.(dbf|shx|prj|cpg)$/i, '.shp');
  const main = isFolder ? onlyLayer(names) : (anyCase(names, given) ?? given);
  return { main, names, read: (name) => readBounded(join(folder, name)) };
}

/** The name of another part of the shapefile, such as its `.dbf`, in any letter case. */
export function partOf({ main, names }: Pick<ZoneFiles, 'main' | 'names'>, extension: string): string | undefined {
  return anyCase(names, main.replace(/(\.\w+)?$/, extension));
}

function anyCase(names: readonly string[], wanted: string): string | undefined {
  return names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
}

function onlyLayer(names: readonly string[]): string {
  const visible = names.filter((name) => !basename(name).startsWith('.'));
  const shapefiles = visible.filter((name) => /\.shp$/i.test(name));
  const layers = shapefiles.length > 0 ? shapefiles : visible.filter((name) => /\.(geo)?json$/i.test(name));
  if (layers.length === 1) return layers[0];
  throw new Error(`it holds ${layers.length === 0 ? 'no shapes' : `several layers (${layers.join(', ')}), not one`}`);
}

async function readBounded(path: string): Promise<Buffer> {
  refuseOversize((await stat(path)).size);
  return readFile(path);
}

function refuseOversize(bytes: number): void {
  if (bytes > MAX_ZONES_BYTES) throw new Error(`it is over the limit of ${MAX_ZONES_BYTES / 2 ** 20} MB`);
}

async function unzip(path: string): Promise<ZoneFiles> {
  const zip = await openZip({ name: 'the archive', path, found: false });
  try {
    const main = onlyLayer(zip.names);
    const contents = new Map<string, Buffer>();
    const parts = ['.dbf', '.prj', '.cpg'].flatMap((extension) => partOf({ main, names: zip.names }, extension) ?? []);
    for (const name of [main, ...parts]) {
      const pieces: Uint8Array[] = [];
      let bytes = 0;
      for await (const piece of zip.read(name)) {
        bytes += piece.length;
        refuseOversize(bytes);
        pieces.push(piece);
      }
      contents.set(name, Buffer.concat(pieces));
    }
    return { main, names: zip.names, read: async (name) => contents.get(name) as Buffer };
  } finally {
    zip.close();
  }
}
