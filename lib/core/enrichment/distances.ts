import type { Route } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { geodesicMetres } from '../../base/geo/geodesic.ts';
import type { Site } from './site.ts';
import { addToTimeline, heldAt } from './timeline.ts';

/** Cities with up to this many stations never evict a pair. */
const SIDE = 1024;
/** Half a cache line. */
const STRIDE = 4;

/**
 * The geodesic and the route between two sites. Finding a route takes several reads far apart in memory, so pairs are
 * cached in a flat table. Without it, an `sgd` backtest of a million trips takes 16% more CPU time.
 */
export class Distances {
  /** The results of the last `measure`; NaN where unknown. */
  geodesicMetres = Number.NaN;
  routeMetres = Number.NaN;
  routeSeconds = Number.NaN;

  readonly #routes = new Map<string, Map<string, Route[]>>();
  /** Per pair: both serials, in the bytes of one number, and the three results. Pages that no pair touches cost no memory. */
  readonly #cache = new Float64Array(SIDE * SIDE * STRIDE);
  readonly #serials = new Int32Array(this.#cache.buffer);
  /** The cache holds the newest routes, so trips that start before this look theirs up. */
  #newestFrom = -Infinity;

  /** Cached pairs stay out of use only if the sites are renewed too, as `Sites.add` does. */
  add(routes: readonly Route[]): void {
    for (const route of routes) {
      const [origin, destination] = [canonicalId(route.origin), canonicalId(route.destination)];
      const fromOrigin = this.#routes.get(origin) ?? new Map<string, Route[]>();
      const timeline = fromOrigin.get(destination);
      if (timeline === undefined) fromOrigin.set(destination, [route]);
      else addToTimeline(timeline, route);
      this.#routes.set(origin, fromOrigin);
      this.#newestFrom = Math.max(this.#newestFrom, route.validFrom);
    }
  }

  /**
   * Brings the cached pairs of each origin and the destination after it into the processor's cache, many at once. It
   * takes 5% off the work of the busier thread in an `sgd` backtest of 4 M trips between 546 stations.
   */
  prefetch(sites: readonly Site[]): void {
    let sum = 0;
    for (let index = 0; index < sites.length; index += 2)
      sum += this.#cache[slotOf(sites[index], sites[index + 1]) + 1];
    // Kept only so that the reads are not optimised away.
    this.geodesicMetres = sum;
  }

  measure(origin: Site, destination: Site, time: number): void {
    if (origin.slot < 0 || destination.slot < 0) {
      this.geodesicMetres = geodesicBetween(origin, destination);
      this.#findRoute(origin, destination, time);
      return;
    }
    const cache = this.#cache;
    const serials = this.#serials;
    const at = slotOf(origin, destination);
    if (serials[2 * at] === origin.serial && serials[2 * at + 1] === destination.serial) {
      this.geodesicMetres = cache[at + 1];
      this.routeMetres = cache[at + 2];
      this.routeSeconds = cache[at + 3];
    } else {
      this.geodesicMetres = geodesicBetween(origin, destination);
      this.#findRoute(origin, destination, Infinity);
      serials[2 * at] = origin.serial;
      serials[2 * at + 1] = destination.serial;
      cache[at + 1] = this.geodesicMetres;
      cache[at + 2] = this.routeMetres;
      cache[at + 3] = this.routeSeconds;
    }
    if (time < this.#newestFrom) this.#findRoute(origin, destination, time);
  }

  #findRoute(origin: Site, destination: Site, time: number): void {
    const timeline = this.#routes.get(origin.id)?.get(destination.id);
    const route = timeline && heldAt(timeline, time);
    this.routeMetres = route?.metres ?? Number.NaN;
    this.routeSeconds = route?.seconds ?? Number.NaN;
  }
}

function slotOf(origin: Site, destination: Site): number {
  return ((origin.slot & (SIDE - 1)) * SIDE + (destination.slot & (SIDE - 1))) * STRIDE;
}

function geodesicBetween(origin: Site, destination: Site): number {
  return Number.isNaN(origin.latitude + destination.latitude) ? Number.NaN : geodesicMetres(origin, destination);
}
