import type { Point } from '../../base/geo/geodesic.ts';

/** An outer ring and then its holes; a ring is flat longitude, latitude pairs. */
export type Rings = readonly (readonly number[])[];

const EDGES_PER_BAND = 4;
const MAX_BANDS = 1024;

/** A polygon with holes. Its edges are filed by band of latitude, so a test meets a handful of them, not all. */
export class Polygon {
  readonly west: number = Infinity;
  readonly south: number = Infinity;
  readonly east: number = -Infinity;
  readonly north: number = -Infinity;
  readonly #rings: Rings;
  /** Each band's edges as x1, y1, x2, y2. Built on first use: most zones of a large file never meet a trip. */
  #bands: number[][] | null = null;

  constructor(rings: Rings) {
    this.#rings = rings;
    const [outer] = rings;
    for (let i = 0; i < outer.length; i += 2) {
      this.west = Math.min(this.west, outer[i]);
      this.east = Math.max(this.east, outer[i]);
      this.south = Math.min(this.south, outer[i + 1]);
      this.north = Math.max(this.north, outer[i + 1]);
    }
  }

  /** By the even-odd rule. A point on a border that two polygons share is in exactly one of them. */
  contains(latitude: number, longitude: number): boolean {
    const edges = this.#edgesNear(latitude);
    let inside = false;
    for (let i = 0; i < edges.length; i += 4) if (longitude < crossing(edges, i, latitude)) inside = !inside;
    return inside;
  }

  /** The outer ring's area in square degrees, and its centroid. */
  centroid(): Point & { readonly area: number } {
    let twiceArea = 0;
    let x = 0;
    let y = 0;
    // Measured from a corner, since the products of whole coordinates would cancel most of their digits.
    forEachEdge(this.#rings[0], (x1, y1, x2, y2) => {
      const cross = (x1 - this.west) * (y2 - this.south) - (x2 - this.west) * (y1 - this.south);
      twiceArea += cross;
      x += (x1 + x2 - 2 * this.west) * cross;
      y += (y1 + y2 - 2 * this.south) * cross;
    });
    const scale = twiceArea === 0 ? 0 : 1 / (3 * twiceArea);
    return { latitude: this.south + y * scale, longitude: this.west + x * scale, area: Math.abs(twiceArea) / 2 };
  }

  /** The centroid if it is inside, and else the middle of the widest stretch at its latitude. */
  innerPoint(): Point {
    const { latitude, longitude } = this.centroid();
    if (this.contains(latitude, longitude)) return { latitude, longitude };
    const edges = this.#edgesNear(latitude);
    const crossings = Array.from({ length: edges.length / 4 }, (_, edge) => crossing(edges, 4 * edge, latitude))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    let [from, to] = [longitude, longitude];
    for (let i = 0; i + 1 < crossings.length; i += 2) {
      if (crossings[i + 1] - crossings[i] > to - from) [from, to] = [crossings[i], crossings[i + 1]];
    }
    return { latitude, longitude: (from + to) / 2 };
  }

  #edgesNear(latitude: number): readonly number[] {
    this.#bands ??= this.#fileEdges();
    return this.#bands[this.#bandOf(latitude, this.#bands.length)];
  }

  #bandOf(latitude: number, bands: number): number {
    const share = (latitude - this.south) / (this.north - this.south);
    return share > 0 ? Math.min(bands - 1, Math.floor(share * bands)) : 0;
  }

  #fileEdges(): number[][] {
    const edges = this.#rings.reduce((sum, ring) => sum + ring.length / 2, 0);
    const bands = Array.from({ length: Math.min(MAX_BANDS, Math.ceil(edges / EDGES_PER_BAND)) }, (): number[] => []);
    for (const ring of this.#rings) {
      forEachEdge(ring, (x1, y1, x2, y2) => {
        // Always south end first, so that neighbours compute the same crossing of an edge that they share.
        const edge = y1 < y2 ? [x1, y1, x2, y2] : [x2, y2, x1, y1];
        const last = this.#bandOf(edge[3], bands.length);
        for (let band = this.#bandOf(edge[1], bands.length); band <= last; band++) bands[band].push(...edge);
      });
    }
    return bands;
  }
}

/** The longitude at which an edge crosses a latitude, or NaN if it does not. */
function crossing(edges: readonly number[], at: number, latitude: number): number {
  const south = edges[at + 1];
  const north = edges[at + 3];
  if (latitude < south || latitude >= north) return Number.NaN;
  return edges[at] + ((edges[at + 2] - edges[at]) * (latitude - south)) / (north - south);
}

function forEachEdge(ring: readonly number[], visit: (x1: number, y1: number, x2: number, y2: number) => void): void {
  for (let i = 0, last = ring.length - 2; i < ring.length; last = i, i += 2) {
    visit(ring[last], ring[last + 1], ring[i], ring[i + 1]);
  }
}
