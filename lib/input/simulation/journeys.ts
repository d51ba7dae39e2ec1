import type { Random } from '../../base/random.ts';
import type { Site } from './city-map.ts';
import type { Network } from './network.ts';

type Attraction = (site: Site) => number;

/** Where trips of one purpose begin and end: a gravity model, in which far and uphill places draw fewer riders. */
export class Journeys {
  readonly #network: Network;
  readonly #attraction: Attraction;
  readonly #reachMetres: number;
  readonly #origins: Float32Array;
  readonly #destinations: (Float32Array | undefined)[];

  constructor(network: Network, from: Attraction, to: Attraction, reachMetres: number) {
    this.#network = network;
    this.#attraction = to;
    this.#reachMetres = reachMetres;
    this.#origins = cumulative(network.map.sites.map(from));
    this.#destinations = network.ways.map(() => undefined);
  }

  origin(random: Random): number {
    return draw(this.#origins, random);
  }

  /** Never the origin itself. */
  destination(origin: number, random: Random): number {
    this.#destinations[origin] ??= cumulative(this.#weightsFrom(origin));
    return draw(this.#destinations[origin], random);
  }

  #weightsFrom(origin: number): number[] {
    const { sites } = this.#network.map;
    return sites.map((site, destination) => {
      const metres = this.#network.ways[origin].metres[destination];
      const climb = Math.max(0, site.elevationMetres - sites[origin].elevationMetres);
      // Most people walk the shortest ways.
      return this.#attraction(site) * Math.min(1, metres / 700) * Math.exp(-(metres + 12 * climb) / this.#reachMetres);
    });
  }
}

function cumulative(weights: readonly number[]): Float32Array {
  const sums = new Float32Array(weights.length);
  for (let i = 0; i < weights.length; i++) sums[i] = (i === 0 ? 0 : sums[i - 1]) + weights[i];
  return sums;
}

function draw(sums: Float32Array, random: Random): number {
  const target = random.next() * sums[sums.length - 1];
  let low = 0;
  let high = sums.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sums[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}
