import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { read } from 'shapefile';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import type { Layer, Shape } from './shape.ts';
import { MAX_ZONES_BYTES, openZoneFiles, partOf, type ZoneFiles } from './zone-files.ts';

const SHP_FILE_CODE = 9994;
/** What a .cpg may hold, beside the Windows and ISO series. */
const ASIAN_ENCODINGS = { shift_jis: /932|jis/i, gbk: /936|gb/i, 'euc-kr': /949|kr/i, big5: /950|big5/i };

/** Reads a shapefile or GeoJSON: alone, in a folder or in a zip. */
export async function readLayer(path: string): Promise<Layer> {
  try {
    const files = await openZoneFiles(path);
    const content = await files.read(files.main);
    const isShapefile = content.length >= 100 && content.readInt32BE(0) === SHP_FILE_CODE;
    return isShapefile ? await readShapefile(content, files) : readGeoJson(content);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new TripcastError(
      'input',
      `Cannot read zones from ${path}: ${cause.replace(/\.$/, '')}. Give --zones GeoJSON, or a shapefile with its .dbf and .prj.`,
    );
  }
}

async function readShapefile(shp: Buffer, files: ZoneFiles): Promise<Layer> {
  const sibling = (extension: string): Promise<Buffer> | undefined => {
    const name = partOf(files, extension);
    return name === undefined ? undefined : files.read(name);
  };
  const [dbf, prj, cpg] = await Promise.all(['.dbf', '.prj', '.cpg'].map(sibling));
  if (dbf === undefined) throw new Error('its .dbf, which holds the names, is not beside it');
  // The library ends quietly at a cut between records. The .shp header counts 16-bit words.
  if (shp.length < 2 * shp.readInt32BE(24)) throw new Error('the .shp is cut off');
  if (dbf.length < 12 || dbf.length < dbf.readUInt16LE(8) + dbf.readUInt32LE(4) * dbf.readUInt16LE(10)) {
    throw new Error('the .dbf is cut off');
  }
  const encoding = encodingOf(dbf, cpg);
  // Plain byte arrays: the library slices them, and a Buffer's slice does not copy.
  const { features } = await read(new Uint8Array(shp), new Uint8Array(dbf), { encoding });
  return { shapes: features, projection: prj?.toString('utf8').trim() || null, encoding };
}

function encodingOf(dbf: Buffer, cpg: Buffer | undefined): string {
  if (isUtf8(dbf.subarray(dbf.readUInt16LE(8)))) return 'utf-8';
  const declared = cpg?.toString('latin1') ?? '';
  const [windows, iso] = [/125\d/.exec(declared), /8859\D?(\d+)/.exec(declared)];
  if (windows) return `windows-${windows[0]}`;
  if (iso) return `iso-8859-${iso[1]}`;
  return Object.entries(ASIAN_ENCODINGS).find(([, names]) => names.test(declared))?.[0] ?? 'windows-1252';
}

function readGeoJson(content: Buffer): Layer {
  const isGzip = content[0] === 0x1f && content[1] === 0x8b;
  const bytes = isGzip ? gunzipSync(content, { maxOutputLength: MAX_ZONES_BYTES }) : content;
  const encoding = bytes[0] >= 0xfe ? 'utf-16' : isUtf8(bytes) ? 'utf-8' : 'windows-1252';
  const document = parseJson(iconv.decode(bytes, encoding));
  return { shapes: shapesOf(document), projection: document?.crs?.properties?.name ?? null, encoding };
}

function shapesOf(document: GeoJson | null): Shape[] {
  if (Array.isArray(document?.features)) return document.features.filter(Boolean);
  if (document?.type === 'Feature') return [document];
  if (document?.type?.endsWith('Polygon')) return [{ geometry: document as Shape['geometry'] }];
  throw new Error(document?.type === 'Topology' ? 'it is TopoJSON' : 'it is JSON, but holds no GeoJSON features');
}

interface GeoJson extends Shape {
  readonly type?: string;
  readonly features?: Shape[];
  readonly crs?: { readonly properties?: { readonly name?: string } };
}

function parseJson(text: string): GeoJson | null {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(/^\s*\{/.test(text) ? 'its JSON is damaged or cut off' : 'it is neither GeoJSON nor a shapefile');
  }
}
