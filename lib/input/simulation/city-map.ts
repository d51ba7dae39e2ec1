import type { Random } from '../../base/random.ts';

/** Metres east and north of the centre, along the street grid. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

/** A station's surroundings. */
export interface Site extends Spot {
  readonly elevationMetres: number;
  /** Relative weights with which riders live, work and spend free time here. */
  readonly homes: number;
  readonly jobs: number;
  readonly leisure: number;
}

export const BLOCK_METRES = 110;

const bell = (distance: number, width: number): number => Math.exp(-((distance / width) ** 2));
const between = (a: Spot, b: Spot): number => Math.hypot(a.x - b.x, a.y - b.y);

/** A downtown on a river with three bridges, two hills, and neighbourhoods around them. */
export class CityMap {
  readonly sites: readonly Site[];
  readonly #radius: number;
  readonly #hills: readonly (Spot & { readonly height: number; readonly width: number })[];
  readonly #neighbourhoods: readonly Spot[];
  readonly #bridges: readonly Spot[];

  constructor(stations: number, random: Random) {
    const radius = 1100 + 250 * Math.sqrt(stations);
    const around = (turns: number, share: number): Spot => ({
      x: radius * share * Math.cos(2 * Math.PI * turns),
      y: radius * share * Math.sin(2 * Math.PI * turns),
    });
    this.#radius = radius;
    this.#hills = [
      { ...around(0.3 + 0.1 * random.next(), 0.42), height: 90, width: 0.3 * radius },
      { ...around(0.02 + 0.1 * random.next(), 0.7), height: 45, width: 0.25 * radius },
    ];
    this.#neighbourhoods = Array.from({ length: 7 }, (_, i) =>
      around((i + random.next()) / 7, 0.4 + 0.35 * random.next()),
    );
    this.#bridges = [-0.55, 0.05, 0.6].map((share) => ({ x: share * radius, y: this.#riverAt(share * radius) }));
    this.sites = this.#placeStations(stations, random).map((spot) => this.#siteAt(spot, random));
  }

  /** The length of the way by street, over the best bridge where the river lies between. */
  streetMetres(from: Spot, to: Spot): number {
    if (from.y > this.#riverAt(from.x) === to.y > this.#riverAt(to.x)) return alongGrid(from, to);
    return Math.min(...this.#bridges.map((bridge) => alongGrid(from, bridge) + alongGrid(bridge, to)));
  }

  /** 1 in the centre, falling to 0 in the suburbs. */
  centrality(spot: Spot): number {
    return bell(Math.hypot(spot.x, spot.y), 0.3 * this.#radius);
  }

  elevationMetres(spot: Spot): number {
    const bank = 0.004 * Math.abs(spot.y - this.#riverAt(spot.x));
    return this.#hills.reduce((sum, hill) => sum + hill.height * bell(between(spot, hill), hill.width), bank);
  }

  #riverAt(x: number): number {
    return this.#radius * (0.1 * Math.sin((3.2 * x) / this.#radius + 0.6) - 0.3);
  }

  #homesAt(spot: Spot): number {
    return Math.max(...this.#neighbourhoods.map((centre) => bell(between(spot, centre), 0.2 * this.#radius)));
  }

  /** At street corners, densest downtown, and never in the river or the park on the high hill. */
  #placeStations(count: number, random: Random): Spot[] {
    const corners = new Map<string, Spot>();
    const corner = (): number =>
      2 * BLOCK_METRES * Math.round(((2 * random.next() - 1) * this.#radius) / (2 * BLOCK_METRES));
    while (corners.size < count) {
      const spot = { x: corner(), y: corner() };
      const inRiver = Math.abs(spot.y - this.#riverAt(spot.x)) < 0.05 * this.#radius;
      const inPark = between(spot, this.#hills[0]) < 0.13 * this.#radius;
      const density =
        this.centrality(spot) +
        0.45 * this.#homesAt(spot) +
        0.12 * bell(Math.hypot(spot.x, spot.y), 0.6 * this.#radius);
      if (inRiver || inPark || random.next() >= density) continue;
      corners.set(`${spot.x} ${spot.y}`, { x: spot.x + 30 * random.normal(), y: spot.y + 30 * random.normal() });
    }
    return [...corners.values()];
  }

  #siteAt(spot: Spot, random: Random): Site {
    const popularity = Math.exp(0.55 * random.normal());
    const waterfront = bell(spot.y - this.#riverAt(spot.x), 0.12 * this.#radius);
    const park = bell(between(spot, this.#hills[0]), 0.22 * this.#radius);
    return {
      ...spot,
      elevationMetres: this.elevationMetres(spot),
      homes: popularity * (0.25 + this.#homesAt(spot)),
      jobs: popularity * (0.1 + 1.6 * this.centrality(spot)),
      leisure: popularity * (0.2 + waterfront + park + 0.5 * this.centrality(spot)),
    };
  }
}

/** Diagonal avenues make the way shorter than a pure grid's. */
function alongGrid(from: Spot, to: Spot): number {
  return 0.7 * (Math.abs(from.x - to.x) + Math.abs(from.y - to.y)) + 0.35 * between(from, to);
}
