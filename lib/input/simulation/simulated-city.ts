import { createHash } from 'node:crypto';
import type { Place } from '../../../schemas/events.ts';
import type { Reference } from '../../../schemas/reference.ts';
import { mix, Random } from '../../base/random.ts';
import type { History, HistoryRow } from '../history.ts';
import { Demand } from './demand.ts';
import { Network } from './network.ts';
import { type TripBatch, type TripPlan, tripBatches } from './trip-batches.ts';

export interface CityOptions {
  readonly seed: number;
  readonly trips: number;
  /** From 2 to MAX_STATIONS. */
  readonly stations: number;
  /** By default, as many as give each station a busy system's trips a day. */
  readonly days?: number;
  /** Whether roadworks begin halfway through the trips. They do by default. */
  readonly change?: boolean;
}

/** Every pair's way is held in memory. */
export const MAX_STATIONS = 2000;
export const MAX_DAYS = 10_000;
const TRIPS_PER_STATION_DAY = 35;
const NO_ATTRIBUTES = {};

/** An invented bike-share system. The same options give the same city and the same trips. */
export class SimulatedCity {
  readonly trips: number;
  readonly days: number;
  /** When the roadworks begin, in milliseconds since 1970; null if they never do. */
  readonly changeTime: number | null;
  readonly #plan: TripPlan;
  #reference: Reference | null = null;

  constructor({ seed, trips, stations, days, change = true }: CityOptions) {
    this.trips = trips;
    this.days = days ?? Math.min(MAX_DAYS, Math.max(1, Math.round(trips / (stations * TRIPS_PER_STATION_DAY))));
    const demand = new Demand(this.days, new Random(mix(seed + 3)));
    const changeSecond = change ? demand.clock()(0.5) : Infinity;
    this.changeTime = change ? 1000 * changeSecond : null;
    this.#plan = { seed, trips, network: new Network(stations, seed), demand, changeSecond };
  }

  get reference(): Reference {
    const { network } = this.#plan;
    this.#reference ??= { stations: network.stations, routes: network.routes(), zones: [] };
    return this.#reference;
  }

  batches(): Iterable<TripBatch> {
    return tripBatches(this.#plan);
  }

  /** The trips that the city's files hold, without the files. Only their ids differ. */
  history(): History {
    const { seed, trips, network, demand } = this.#plan;
    const identity = JSON.stringify([seed, trips, network.stations.length, this.days, this.changeTime]);
    const digest = createHash('sha256').update(identity).digest('hex');
    const [firstTime, lastTime] = [
      1000 * demand.firstSecond,
      1000 * (trips > 1 ? demand.lastSecond : demand.firstSecond),
    ];
    return {
      sources: [{ name: 'a simulated city', digest, rows: trips, firstTime, lastTime }],
      count: trips,
      read: trips,
      rejected: {},
      features: [],
      observedStations: [],
      notes: [`This is a simulated city (seed ${seed}): none of its stations or trips is real.`],
      warnings: [],
      rows: ({ firstSequence, ids }) => this.#rows(firstSequence, ids ? `simulated-${digest.slice(0, 6)}-` : null),
      close: async () => {},
    };
  }

  async *#rows(firstSequence: number, idPrefix: string | null): AsyncGenerator<HistoryRow[]> {
    const places = this.#plan.network.stations.map(
      ({ id }): Place => ({ station: id, zone: null, latitude: null, longitude: null }),
    );
    let row = 0;
    for (const batch of this.batches()) {
      const rows: HistoryRow[] = [];
      for (let i = 0; i < batch.length; i++, row++) {
        rows.push({
          start: {
            type: 'TripStarted',
            id: idPrefix === null ? '' : idPrefix + (row + 1),
            time: 1000 * batch.startSecond[i],
            sequence: firstSequence + row,
            origin: places[batch.origin[i]],
            destination: places[batch.destination[i]],
            rider: batch.isMember[i] === 1 ? 'member' : 'casual',
            vehicle: null,
            attributes: NO_ATTRIBUTES,
          },
          actual: batch.durationSeconds[i],
        });
      }
      yield rows;
    }
  }
}
