import geographiclib from 'geographiclib-geodesic';

const { Geodesic } = geographiclib;

export interface Point {
  readonly latitude: number;
  readonly longitude: number;
}

/** The shortest way over the WGS84 ellipsoid, in whole metres. */
export function geodesicMetres(from: Point, to: Point): number {
  const { s12 } = Geodesic.WGS84.Inverse(from.latitude, from.longitude, to.latitude, to.longitude, Geodesic.DISTANCE);
  return Math.round(s12 ?? Number.NaN);
}

/** False outside the globe, and for the placeholders that operators write: a zero, or -1 in both. */
export function isPossiblePoint(latitude: number, longitude: number): boolean {
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return false;
  return latitude !== 0 && longitude !== 0 && !(latitude === -1 && longitude === -1);
}
