import { basename } from 'node:path';
import type { Zone } from '../../../schemas/reference.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { counted } from '../../base/text/counted.ts';
import { projectionName, type Unproject, unprojector } from './projection.ts';
import { readLayer } from './read-layer.ts';
import { fieldText, type Geometry } from './shape.ts';
import { ZoneFields } from './zone-fields.ts';

export interface ZoneOptions {
  readonly nameField?: string;
  readonly idField?: string;
  /** `FIELD=VALUE`, `FIELD!=VALUE` or `FIELD~PART`. */
  readonly filter?: string;
}

/** Reads a shapefile or GeoJSON into WGS84 zones. Shapes that share an id become one zone. */
export async function readZones(path: string, options: ZoneOptions = {}): Promise<{ zones: Zone[]; notes: string[] }> {
  const { shapes, projection, encoding } = await readLayer(path);
  const fields = new ZoneFields(path, shapes);
  const nameField = options.nameField ? fields.named(options.nameField) : fields.guessName();
  const idField = options.idField ? fields.named(options.idField) : fields.guessId(nameField);
  const keeps = options.filter ? fields.filter(options.filter) : () => true;
  const unproject = unprojector(path, projection);

  const zones = new Map<string, Zone>();
  let filteredOut = 0;
  let withoutArea = 0;
  for (const [i, shape] of shapes.entries()) {
    if (!keeps(shape)) {
      filteredOut++;
      continue;
    }
    const where = `Shape ${i + 1} of ${path}`;
    const polygons = polygonsOf(shape.geometry, where).map((rings) =>
      rings.map((ring) => flatRing(ring, unproject, where)),
    );
    if (polygons.length === 0) {
      withoutArea++;
      continue;
    }
    const name = nameField === null ? '' : fieldText(shape, nameField);
    const id = canonicalId(
      (idField === null ? String(shape.id ?? '') : fieldText(shape, idField)) || name || `${i + 1}`,
    );
    const known = zones.get(id);
    zones.set(id, { id, name: known?.name ?? (name || id), polygons: [...(known?.polygons ?? []), ...polygons] });
  }
  if (zones.size === 0) {
    throw new TripcastError('input', `${path} holds no polygons. Give --zones areas, not points or lines.`);
  }

  const understood = [
    counted(zones.size, 'zone'),
    nameField && `named by ${nameField}`,
    idField && `ids from ${idField}`,
    unproject && projection && `converted from ${projectionName(projection)}`,
    !encoding.startsWith('utf') && `text read as ${encoding} (if names look wrong, save the file as UTF-8)`,
    filteredOut > 0 && `${counted(filteredOut, 'shape')} filtered out`,
    withoutArea > 0 && `${counted(withoutArea, 'shape that is no polygon', 'shapes that are no polygons')} set aside`,
  ];
  return { zones: [...zones.values()], notes: [`${basename(path)}: ${understood.filter(Boolean).join(', ')}.`] };
}

function polygonsOf(geometry: Geometry | null | undefined, where: string): unknown[][][] {
  if (geometry?.type === 'GeometryCollection')
    return (geometry.geometries ?? []).flatMap((part) => polygonsOf(part, where));
  if (geometry?.type !== 'Polygon' && geometry?.type !== 'MultiPolygon') return [];
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  if (Array.isArray(polygons) && polygons.every((rings) => Array.isArray(rings) && rings.every(Array.isArray))) {
    return polygons.filter(([outer]) => outer?.length >= 3);
  }
  throw new TripcastError('input', `${where} is a ${geometry.type} with no rings. Mend or remove it.`);
}

function flatRing(ring: readonly unknown[], unproject: Unproject | null, where: string): number[] {
  return ring.flatMap((position) => {
    const [x, y] = Array.isArray(position) ? position : [];
    if (!Number.isFinite(x) || !Number.isFinite(y)) {
      throw new TripcastError('input', `${where} has a corner that is not two numbers. Mend or remove it.`);
    }
    const [longitude, latitude] = unproject === null ? [x, y] : unproject(x, y);
    if (Math.abs(longitude) <= 180.001 && Math.abs(latitude) <= 90) return [longitude, latitude];
    throw new TripcastError(
      'input',
      `${where} has a corner at ${x}, ${y}, which is no longitude and latitude. ` +
        "Keep a projected shapefile's .prj beside it, or save the file in WGS84.",
    );
  });
}
