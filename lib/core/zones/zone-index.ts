import Flatbush from 'flatbush';
import type { Zone } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import type { Point } from '../../base/geo/geodesic.ts';
import { Polygon } from './polygon.ts';

/** A zone, and a point inside it that stands for a place known only by the zone's id. */
export interface ZonePoint extends Point {
  readonly zone: Zone;
}

interface Part {
  readonly zone: Zone;
  readonly polygon: Polygon;
  readonly area: number;
}

/** Finds zones by point and by id. */
export class ZoneIndex {
  readonly #parts: readonly Part[];
  readonly #points = new Map<string, ZonePoint>();
  readonly #tree: Flatbush | null = null;

  constructor(zones: readonly Zone[]) {
    this.#parts = zones.flatMap(partsOf).sort(smallestFirst);
    const largest = new Map(this.#parts.map((part) => [canonicalId(part.zone.id), part]));
    for (const [id, { zone, polygon }] of largest) this.#points.set(id, { zone, ...polygon.innerPoint() });
    if (this.#parts.length === 0) return;
    this.#tree = new Flatbush(this.#parts.length, 8);
    for (const { polygon } of this.#parts) this.#tree.add(polygon.west, polygon.south, polygon.east, polygon.north);
    this.#tree.finish();
  }

  /** The zone that holds a point. Where zones overlap, the smallest wins. */
  at(latitude: number, longitude: number): Zone | null {
    if (this.#tree === null || Number.isNaN(latitude + longitude)) return null;
    let best = Infinity;
    for (const part of this.#tree.search(longitude, latitude, longitude, latitude)) {
      if (part < best && this.#parts[part].polygon.contains(latitude, longitude)) best = part;
    }
    return best === Infinity ? null : this.#parts[best].zone;
  }

  /** Takes an id as `canonicalId` spells it. */
  byId(id: string): ZonePoint | null {
    return this.#points.get(id) ?? null;
  }
}

function partsOf(zone: Zone): Part[] {
  const polygons = zone.polygons.filter(([outer]) => outer?.length >= 6).map((rings) => new Polygon(rings));
  return polygons.map((polygon) => ({ zone, polygon, area: polygon.centroid().area }));
}

/** Ties go by id, so that the order in which zones arrived, from a file or from a topic, changes nothing. */
function smallestFirst(a: Part, b: Part): number {
  return a.area - b.area || Number(a.zone.id > b.zone.id) - Number(a.zone.id < b.zone.id);
}
