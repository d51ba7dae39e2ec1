import type { Zone } from '../../../schemas/reference.ts';
import type { ZoneShapes } from './dashboard-state.ts';

/** Across all zones. It is about a step to a pixel, and keeps a city's shapes under 100 kB. */
const STEPS = 1000;

const drawn = new WeakMap<readonly Zone[], ZoneShapes>();

/** The zones as SVG paths on a grid. Neighbours snap to the same points, so no gap opens between them. */
export function zoneShapes(zones: readonly Zone[]): ZoneShapes | null {
  if (zones.length === 0) return null;
  const shapes = drawn.get(zones) ?? draw(zones);
  drawn.set(zones, shapes);
  return shapes;
}

function draw(zones: readonly Zone[]): ZoneShapes {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of zones.flatMap(({ polygons }) => polygons.flat())) {
    for (let at = 0; at < ring.length; at += 2) {
      [west, east] = [Math.min(west, ring[at]), Math.max(east, ring[at])];
      [south, north] = [Math.min(south, ring[at + 1]), Math.max(north, ring[at + 1])];
    }
  }
  const step = Math.max(east - west, north - south) / STEPS || 1;
  const pathOf = (ring: readonly number[]): string => {
    let [path, x, y] = ['', 0, 0];
    for (let at = 0; at < ring.length; at += 2) {
      const [toX, toY] = [Math.round((ring[at] - west) / step), Math.round((ring[at + 1] - south) / step)];
      if (at === 0) path = `M${toX} ${toY}l0 0`;
      else if (toX !== x || toY !== y) path += ` ${toX - x} ${toY - y}`;
      [x, y] = [toX, toY];
    }
    return `${path}z`;
  };
  const paths = zones.map(({ id, polygons }) => ({ id, path: polygons.flat().map(pathOf).join('') }));
  return { west, south, north, step, paths };
}
