import type { Reference } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import type { InputSession } from '../input-session.ts';
import type { TripLayout } from '../trips/trip-layout.ts';
import { typicalPosition } from '../values/coordinates.ts';
import type { Position } from '../values/route-ends.ts';
import { median } from '../values/sample-statistics.ts';
import { listed, quoted } from '../wording.ts';

/** No fleet runs south of Cape Horn or north of Svalbard's towns, but many run at those longitudes. */
const INHABITED_LATITUDES = { from: -56, to: 79 };
const SAME_CITY_DEGREES = 2;
/** Of trip ends. The right table lacks a few depots; another year's lacks every station opened since. */
const TOLERATED_UNKNOWN_SHARE = 0.05;

/** A trip table, with each spelling of a station and the number of trip ends at it. */
export interface TripPlaces {
  readonly layout: TripLayout;
  readonly uses: readonly (readonly [string, number])[];
}

export function stationUses(trips: TripPlaces): Map<string, number> {
  const uses = new Map<string, number>();
  for (const [text, count] of trips.uses) {
    const id = canonicalId(text);
    uses.set(id, (uses.get(id) ?? 0) + count);
  }
  return uses;
}

/** `expected` is where other data says that the city is. */
export function warnIfSwapped(
  session: InputSession,
  file: string,
  { latitude, longitude }: Position,
  expected: Position | null,
): void {
  const inhabited = (degrees: number): boolean =>
    degrees > INHABITED_LATITUDES.from && degrees < INHABITED_LATITUDES.to;
  const near = (north: number, east: number): boolean =>
    expected !== null && Math.hypot(north - expected.latitude, east - expected.longitude) < SAME_CITY_DEGREES;
  const typical = `a typical place is at latitude ${latitude.toFixed(2)}, longitude ${longitude.toFixed(2)}`;
  if (Math.abs(latitude) > 180 || Math.abs(longitude) > 180)
    session.warn(file, `the coordinates are not degrees: ${typical}`);
  else if (Number.isNaN(latitude + longitude) || near(latitude, longitude)) return;
  else if (near(longitude, latitude) || (!inhabited(latitude) && inhabited(longitude))) {
    session.warn(file, `latitude and longitude look swapped: ${typical}; name them the other way round with --column`);
  }
}

/** Warns of trips and reference data that do not fit together. */
export function crossCheck(session: InputSession, trips: readonly TripPlaces[], reference: Reference): void {
  const centre = centreOf(reference);
  for (const each of trips) {
    const { table, origin, destination } = each.layout;
    const positions = [origin, destination].flatMap(({ coordinates }) =>
      coordinates ? [typicalPosition(table, coordinates)] : [],
    );
    for (const position of positions.slice(0, 1)) warnIfSwapped(session, table.name, position, centre);
    if (positions.length === 2) warnIfSwapped(session, table.name, positions[1], positions[0]);
    else if (each.uses.length > 0) checkStations(session, each, reference);
    else if (reference.zones.length === 0 && origin.zone !== null) {
      session.warn(table.name, 'its places are zone ids, which give no distances without --zones FILE');
    }
  }
}

function checkStations(session: InputSession, trips: TripPlaces, { stations, routes }: Reference): void {
  const { name } = trips.layout.table;
  const uses = [...stationUses(trips)].sort((a, b) => b[1] - a[1]);
  const unknownTo = (ids: readonly string[]): { share: number; examples: string } => {
    const known = new Set(ids);
    const unknown = uses.filter(([id]) => !known.has(id));
    const total = (some: typeof uses): number => some.reduce((sum, [, count]) => sum + count, 0);
    return {
      share: total(unknown) / total(uses),
      examples: listed(
        unknown.map(([id]) => quoted(id)),
        3,
      ),
    };
  };
  const { share, examples } = unknownTo(stations.map(({ id }) => id));
  if (stations.length === 0)
    session.warn(name, 'it has no coordinates, so its stations are unknown without --stations FILE');
  else if (share > TOLERATED_UNKNOWN_SHARE) {
    const problem = `${share > 0.5 ? 'most' : 'many'} stations are unknown: ${Math.round(100 * share)}% of trip ends are not in the station table (${examples})`;
    session.warn(name, `${problem}; is it the right city and year? --column station=NAME picks its id column`);
  }
  const used = new Set(uses.map(([id]) => id));
  if (routes.length > 0 && !routes.some(({ origin, destination }) => used.has(origin) || used.has(destination))) {
    session.warn(name, 'none of its stations is in the route table');
  }
}

function centreOf({ stations, zones }: Reference): Position | null {
  const corners = zones.map(({ polygons: [[ring]] }) => ({ latitude: ring[1], longitude: ring[0] }));
  const points = corners.length > 0 ? corners : stations;
  if (points.length === 0) return null;
  return {
    latitude: median(points.map((point) => point.latitude)),
    longitude: median(points.map((point) => point.longitude)),
  };
}
