import FlatQueue from 'flatqueue';
import { mix } from '../../lib/base/random.ts';
import { SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import type { TripEnded, TripStarted } from '../../schemas/events.ts';
import type { Reference } from '../../schemas/reference.ts';
import { STATIONS } from './workload.ts';

export const MEAN_TRIP_SECONDS = 13 * 60;
const LONGEST_TRIP_MS = 7_200_000;
/** The simulated city's trips are ridden over and over, under new ids. */
const PATTERNS = 200_000;
const MONDAY_MORNING = Date.UTC(2024, 5, 3, 8);

interface Pattern {
  readonly start: TripStarted;
  readonly ms: number;
}

const hex = (value: number): string => (value >>> 0).toString(16).padStart(8, '0');

/** A UUID that ends in the trip's number. */
function idOf(trip: number): string {
  const middle = hex(mix(~trip)) + hex(mix(trip + 1));
  return `${hex(mix(trip))}-${middle.slice(0, 4)}-${middle.slice(4, 8)}-${middle.slice(8, 12)}-${middle.slice(12)}${hex(trip)}`;
}

/** Live trips that start at a steady rate, and have done so for hours by second 0. Their mean length is MEAN_TRIP_SECONDS. */
export class LiveTraffic {
  readonly reference: Reference;
  /** The number of the first trip that starts after second 0. */
  readonly #firstNew: number;
  readonly #patterns: readonly Pattern[];
  readonly #startsPerSecond: number;
  readonly #ends: FlatQueue<number>;
  #next: number;

  private constructor(reference: Reference, patterns: readonly Pattern[], startsPerSecond: number) {
    this.reference = reference;
    this.#patterns = patterns;
    this.#startsPerSecond = startsPerSecond;
    this.#firstNew = Math.ceil((LONGEST_TRIP_MS / 1000) * startsPerSecond);
    this.#next = this.#firstNew;
    this.#ends = new FlatQueue(Math.ceil(2 * MEAN_TRIP_SECONDS * startsPerSecond) + 1000);
    for (const trip of this.#openAtFirst()) this.#ends.push(trip, this.#endMs(trip));
  }

  static async open(startsPerSecond: number): Promise<LiveTraffic> {
    const city = new SimulatedCity({ seed: 1, trips: PATTERNS, stations: STATIONS });
    const rows = [];
    for await (const batch of city.history().rows({ firstSequence: 0, ids: false })) rows.push(...batch);
    const stretch = (MEAN_TRIP_SECONDS * rows.length) / rows.reduce((sum, { actual }) => sum + actual, 0);
    const patterns = rows.map(({ start, actual }) => ({
      start: start as TripStarted,
      ms: Math.min(LONGEST_TRIP_MS, Math.round(1000 * stretch * actual)),
    }));
    return new LiveTraffic(city.reference, patterns, startsPerSecond);
  }

  get underWay(): number {
    return this.#ends.length;
  }

  /** When the trip with this id starts, in milliseconds from second 0. */
  startMsOf(id: string): number {
    return this.#startMs(Number.parseInt(id.slice(-8), 16));
  }

  /** The starts of the trips that are under way at second 0, `count` at a time. */
  *backlog(count: number): Generator<TripStarted[]> {
    const starts: TripStarted[] = [];
    for (const trip of this.#openAtFirst()) if (starts.push(this.#start(trip)) === count) yield starts.splice(0);
    yield starts;
  }

  /** The events from the last call up to `ms`. */
  until(ms: number): (TripStarted | TripEnded)[] {
    const events: (TripStarted | TripEnded)[] = [];
    while (true) {
      const [startMs, endMs] = [this.#startMs(this.#next), this.#ends.peekValue() ?? Number.POSITIVE_INFINITY];
      if (Math.min(startMs, endMs) > ms) return events;
      events.push(startMs < endMs ? this.#begin() : this.#end(this.#ends.pop() as number));
    }
  }

  /** The next starts, ahead of their time, with no end among them. */
  rush(count: number): TripStarted[] {
    return Array.from({ length: count }, () => this.#begin());
  }

  *#openAtFirst(): Generator<number> {
    for (let trip = 0; trip < this.#firstNew; trip++) if (this.#endMs(trip) > 0) yield trip;
  }

  #patternOf(trip: number): Pattern {
    return this.#patterns[(mix(trip) >>> 0) % this.#patterns.length];
  }

  #startMs(trip: number): number {
    return Math.floor((1000 * (trip - this.#firstNew)) / this.#startsPerSecond);
  }

  #endMs(trip: number): number {
    return this.#startMs(trip) + this.#patternOf(trip).ms;
  }

  #begin(): TripStarted {
    this.#ends.push(this.#next, this.#endMs(this.#next));
    return this.#start(this.#next++);
  }

  #start(trip: number): TripStarted {
    const time = MONDAY_MORNING + this.#startMs(trip);
    return { ...this.#patternOf(trip).start, id: idOf(trip), time, sequence: null };
  }

  #end(trip: number): TripEnded {
    const time = MONDAY_MORNING + this.#endMs(trip);
    return { type: 'TripEnded', id: idOf(trip), time, sequence: null, durationSeconds: null, destination: null };
  }
}
