import type { Point } from '../../../base/geo/geodesic.ts';

export const MAP_WIDTH = 620;
export const MAP_HEIGHT = 640;
const MARGIN = 16;
const METRES_PER_DEGREE = 111_195;

/** Fits points into the map, north up and true to scale at their latitude. */
export class MapFrame {
  readonly #centre: Point;
  readonly #perDegreeNorth: number;
  readonly #perDegreeEast: number;

  constructor(points: readonly Point[]) {
    const [south, north] = extent(points.map(({ latitude }) => latitude));
    const [west, east] = extent(points.map(({ longitude }) => longitude));
    this.#centre = { latitude: (south + north) / 2, longitude: (west + east) / 2 };
    const narrowing = Math.cos((this.#centre.latitude * Math.PI) / 180);
    this.#perDegreeNorth = Math.min(
      (MAP_HEIGHT - 2 * MARGIN) / Math.max(0.005, north - south),
      (MAP_WIDTH - 2 * MARGIN) / Math.max(0.005, (east - west) * narrowing),
    );
    this.#perDegreeEast = this.#perDegreeNorth * narrowing;
  }

  get metresPerUnit(): number {
    return METRES_PER_DEGREE / this.#perDegreeNorth;
  }

  /** To half a unit, which also thins out a zone's corners. */
  place(latitude: number, longitude: number): [x: number, y: number] {
    const x = MAP_WIDTH / 2 + (longitude - this.#centre.longitude) * this.#perDegreeEast;
    const y = MAP_HEIGHT / 2 - (latitude - this.#centre.latitude) * this.#perDegreeNorth;
    return [Math.round(2 * x) / 2, Math.round(2 * y) / 2];
  }

  /** The SVG path of a ring; empty where all of it lies beyond one edge of the map. */
  path(ring: readonly number[]): string {
    const corners = Array.from({ length: ring.length / 2 }, (_, i) => this.place(ring[2 * i + 1], ring[2 * i]));
    const [left, right] = extent(corners.map(([x]) => x));
    const [top, bottom] = extent(corners.map(([, y]) => y));
    if (right < 0 || left > MAP_WIDTH || bottom < 0 || top > MAP_HEIGHT) return '';
    const texts = corners.map((corner) => corner.join(' '));
    return `M${texts.filter((text, i) => text !== texts[i - 1]).join(' ')}Z`;
  }
}

function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** The places that are not far from the bulk of the trips: one stray coordinate must not shrink a city to a dot. */
export function withoutStrays<Place extends Point & { readonly trips: number }>(places: readonly Place[]): Place[] {
  const total = places.reduce((sum, { trips }) => sum + trips, 0);
  const reach = (axis: keyof Point): ((place: Place) => boolean) => {
    const sorted = places.toSorted((a, b) => a[axis] - b[axis]);
    const at = (share: number): number => {
      let left = share * total;
      return (
        sorted.find(({ trips }) => {
          left -= trips;
          return left <= 0;
        })?.[axis] ?? 0
      );
    };
    const [low, high] = [at(0.01), at(0.99)];
    const slack = Math.max(0.02, 0.75 * (high - low));
    return (place) => place[axis] >= low - slack && place[axis] <= high + slack;
  };
  return places.filter(reach('latitude')).filter(reach('longitude'));
}
