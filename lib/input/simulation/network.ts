import type { Route, Station } from '../../../schemas/reference.ts';
import { mix, Random } from '../../base/random.ts';
import { BLOCK_METRES, CityMap, type Site } from './city-map.ts';
import { SIMULATED_LABEL } from './is-simulated.ts';

// In the open Atlantic, so that no map passes the city off as a real one.
const CENTRE = { latitude: 45.5, longitude: -30 };
const METRES_PER_DEGREE = { latitude: 111_142, longitude: 78_158 };
const GRID_TURN_RADIANS = 0.45;
const FIRST_CODE = 6001;
const STREETS = 'Alder Birch Cedar Elm Fir Hazel Juniper Larch Maple Oak Pine Rowan Spruce Tamarack Willow Yew'.split(
  ' ',
);

const ROUTED_UP_TO_METRES = 6000;
const MISSING_ROUTE_SHARE = 0.06;

/** The ways from one station to each of the others. */
export interface Ways {
  readonly metres: Float32Array;
  /** What a member typically takes on a quiet street. */
  readonly seconds: Float32Array;
}

/** The stations, and the true ways between them, of which the route table knows only a part. */
export class Network {
  readonly map: CityMap;
  readonly stations: readonly Station[];
  readonly ways: readonly Ways[];
  readonly #seed: number;

  constructor(stations: number, seed: number) {
    const random = new Random(mix(seed));
    this.#seed = seed;
    this.map = new CityMap(stations, random);
    const { sites } = this.map;
    this.stations = sites.map(stationAt);
    const dockingSeconds = sites.map(() => 12 + 35 * random.next());
    this.ways = sites.map((from, origin) => {
      const metres = Float32Array.from(
        sites,
        (to) => this.map.streetMetres(from, to) * (1 + 0.12 * random.next() ** 2),
      );
      const seconds = Float32Array.from(sites, (to, destination) => {
        const riding = metres[destination] / 4.1 + 7 * this.#climbMetres(from, to);
        const signals = 1 + 0.1 * (this.map.centrality(from) + this.map.centrality(to));
        return (
          riding * signals * Math.exp(0.06 * random.normal()) + dockingSeconds[origin] + dockingSeconds[destination]
        );
      });
      return { metres, seconds };
    });
  }

  /** A planner's estimates, which know of hills but not of docking or signals. Long ways and some others are missing. */
  routes(): Route[] {
    const random = new Random(mix(this.#seed + 1));
    const { sites } = this.map;
    return this.stations.flatMap(({ id: origin }, from) =>
      this.stations.flatMap(({ id: destination }, to) => {
        const metres = Math.round(this.ways[from].metres[to]);
        if (from === to || metres > ROUTED_UP_TO_METRES || random.next() < MISSING_ROUTE_SHARE) return [];
        const seconds = Math.round(metres / 4.4 + 5 * this.#climbMetres(sites[from], sites[to]));
        return [{ origin, destination, metres, seconds, validFrom: 0 }];
      }),
    );
  }

  #climbMetres(from: Site, to: Site): number {
    const halfway = this.map.elevationMetres({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 });
    return Math.max(0, halfway - from.elevationMetres) + Math.max(0, to.elevationMetres - halfway);
  }
}

function stationAt({ x, y }: Site, index: number): Station {
  const [cos, sin] = [Math.cos(GRID_TURN_RADIANS), Math.sin(GRID_TURN_RADIANS)];
  const [street, avenue] = [x, y].map((metres) => Math.round(metres / (2 * BLOCK_METRES)));
  const streetName = `${STREETS[Math.abs(street) % STREETS.length]}${street < 0 ? ' West' : ''}`;
  const round = Math.floor(Math.abs(street) / STREETS.length);
  return {
    id: String(FIRST_CODE + index),
    name: `${streetName}${round > 0 ? ` ${round + 1}` : ''} / Avenue ${avenue < 0 ? -avenue : avenue + 1}${avenue < 0 ? 'S' : 'N'} ${SIMULATED_LABEL}`,
    latitude: Number((CENTRE.latitude + (x * sin + y * cos) / METRES_PER_DEGREE.latitude).toFixed(6)),
    longitude: Number((CENTRE.longitude + (x * cos - y * sin) / METRES_PER_DEGREE.longitude).toFixed(6)),
    validFrom: 0,
    observed: false,
  };
}
