import { open, readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl from 'yauzl';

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
  if (!isFolder && (await isZip(path))) return openZip(await readBounded(path));
  const folder = isFolder ? path : dirname(path);
  const names = await readdir(folder);
  const part = isFolder ? undefined : basename(path).replace(/\.(dbf|shx|prj|cpg)$/i, '.shp');
  const main = part === undefined ? onlyLayer(names) : (names.find((name) => name === part) ?? anyCase(names, part));
  return { main, names, read: (name) => readBounded(join(folder, name)) };
}

function anyCase(names: readonly string[], wanted: string): string {
  return names.find((name) => name.toLowerCase() === wanted.toLowerCase()) ?? wanted;
}

function onlyLayer(names: readonly string[]): string {
  const visible = names.filter((name) => !basename(name).startsWith('.'));
  const shapefiles = visible.filter((name) => /\.shp$/i.test(name));
  const layers = shapefiles.length > 0 ? shapefiles : visible.filter((name) => /\.(geo)?json$/i.test(name));
  if (layers.length === 1) return layers[0];
  throw new Error(`it holds ${layers.length === 0 ? 'no shapes' : `several layers (${layers.join(', ')}), not one`}`);
}

async function isZip(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer: head } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  return head.toString('latin1') === 'PK\x03\x04';
}

async function readBounded(path: string): Promise<Buffer> {
  refuseOversize((await stat(path)).size);
  return readFile(path);
}

function refuseOversize(bytes: number): void {
  if (bytes > MAX_ZONES_BYTES) throw new Error(`it is over the limit of ${MAX_ZONES_BYTES / 2 ** 20} MB`);
}

async function openZip(content: Buffer): Promise<ZoneFiles> {
  const zip = await promisify<Buffer, yauzl.ZipFile>(yauzl.fromBuffer)(content);
  const entries = new Map<string, yauzl.Entry>();
  await new Promise((resolve, reject) => {
    zip.on('entry', (entry) => entries.set(entry.fileName, entry));
    zip.on('end', resolve).on('error', reject);
  });
  const names = [...entries.keys()];
  const read = async (name: string): Promise<Buffer> => {
    const entry = entries.get(name) as yauzl.Entry;
    // yauzl fails a stream that outgrows the size that its entry declares.
    refuseOversize(entry.uncompressedSize);
    return buffer(await promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry));
  };
  return { main: onlyLayer(names), names, read };
}
