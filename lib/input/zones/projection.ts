import proj4 from 'proj4';
import { TripcastError } from '../../base/errors/tripcast-error.ts';

/** From a file's x and y to WGS84 longitude and latitude. */
export type Unproject = (x: number, y: number) => readonly number[];

// NAD83 and ETRS89 are within two metres of WGS84, which is finer than a trip's coordinates.
const PLAIN_DEGREES = /CRS:?84$|EPSG\D+(4326|4269|4258)$|^GEOGCS\[.*(WGS.?(19)?84|North.American.(Datum.)?1983|ETRS)/is;

/** Null where the coordinates are longitudes and latitudes already. */
export function unprojector(path: string, projection: string | null): Unproject | null {
  if (projection === null || PLAIN_DEGREES.test(projection)) return null;
  const code = /^(?:urn:.*)?EPSG:.*?(\d+)$/i.exec(projection)?.[1];
  try {
    const converter = proj4(code === undefined ? projection : `EPSG:${code}`, 'WGS84');
    return (x, y) => converter.forward([x, y]);
  } catch {
    throw new TripcastError(
      'input',
      `${path} is in a coordinate system that is not known here (${projectionName(projection)}). ` +
        'Save it in WGS84, as with "ogr2ogr -t_srs EPSG:4326".',
    );
  }
}

export function projectionName(projection: string): string {
  return /"([^"]+)"/.exec(projection)?.[1] ?? projection.slice(0, 60);
}
