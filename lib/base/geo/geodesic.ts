import geographiclib from 'geographiclib-geodesic';

const { Geodesic } = geographiclib;

export interface Point {
  readonly latitude: number;
  readonly longitude: number;
}

const { a: RADIUS, f: FLATTENING } = geographiclib.Constants.WGS84;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);
const RADIANS = Math.PI / 180;
/** Up to this length, the arc over a chord is known to within 2 mm, whichever way it runs. */
const LONGEST_CHORD_METRES = 50_000;
const DOUBT_METRES = 0.005;

/**
 * The shortest way over the WGS84 ellipsoid, in whole metres. The exact solution costs 3 µs, more than all else in a
 * trip, so it is asked only where the straight line through the ground leaves the rounding in doubt.
 */
export function geodesicMetres(from: Point, to: Point): number {
  const chord = chordMetres(from, to);
  const arc = chord * (1 + (chord * chord) / (24 * RADIUS * RADIUS));
  if (chord < LONGEST_CHORD_METRES && Math.abs((arc % 1) - 0.5) > DOUBT_METRES) return Math.round(arc);
  const { s12 } = Geodesic.WGS84.Inverse(from.latitude, from.longitude, to.latitude, to.longitude, Geodesic.DISTANCE);
  return Math.round(s12 ?? Number.NaN);
}

/** NaN off the globe. */
function chordMetres(from: Point, to: Point): number {
  if (Math.max(Math.abs(from.latitude), Math.abs(to.latitude)) > 90) return Number.NaN;
  const fromSine = Math.sin(from.latitude * RADIANS);
  const toSine = Math.sin(to.latitude * RADIANS);
  const fromNormal = RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * fromSine * fromSine);
  const toNormal = RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * toSine * toSine);
  const fromAxis = fromNormal * Math.cos(from.latitude * RADIANS);
  const toAxis = toNormal * Math.cos(to.latitude * RADIANS);
  const along = (1 - ECCENTRICITY_SQUARED) * (fromNormal * fromSine - toNormal * toSine);
  const around = 2 * Math.sin(((from.longitude - to.longitude) * RADIANS) / 2);
  return Math.sqrt(along * along + (fromAxis - toAxis) ** 2 + fromAxis * toAxis * around * around);
}

/** False outside the globe, and for the placeholders that operators write: a zero, or -1 in both. */
export function isPossiblePoint(latitude: number, longitude: number): boolean {
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return false;
  return latitude !== 0 && longitude !== 0 && !(latitude === -1 && longitude === -1);
}
