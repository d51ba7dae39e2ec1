import { mix, Random } from '../../base/random.ts';
import type { Site } from './city-map.ts';
import type { Demand } from './demand.ts';
import { Journeys } from './journeys.ts';
import type { Network } from './network.ts';

const BATCH_TRIPS = 4096;

/** Trips in order of start, a column each. Stations are positions in the network's list. */
export interface TripBatch {
  readonly length: number;
  readonly startSecond: Float64Array;
  readonly durationSeconds: Int32Array;
  readonly origin: Uint16Array;
  readonly destination: Uint16Array;
  readonly isMember: Uint8Array;
}

export interface TripPlan {
  readonly seed: number;
  readonly trips: number;
  readonly network: Network;
  readonly demand: Demand;
  /** From this second on, roadworks slow the city. */
  readonly changeSecond: number;
}

const MEMBER = { slowness: 1, spread: 0.17, stopShare: 0.05, stopSeconds: 420, roundTripShare: 0.015 };
const CASUAL = { slowness: 1.28, spread: 0.26, stopShare: 0.24, stopSeconds: 780, roundTripShare: 0.09 };
type Habits = typeof MEMBER;

/** Of round trips: a faulty bicycle, docked again at once. */
const FALSE_START_SHARE = 0.2;
/** A bicycle that was not docked properly. */
const FORGOTTEN_SHARE = 0.001;

export function* tripBatches({ seed, trips, network, demand, changeSecond }: TripPlan): Generator<TripBatch> {
  const random = new Random(mix(seed + 2));
  const anywhere = (site: Site): number => site.homes + site.jobs + 0.5 * site.leisure;
  const toWork = new Journeys(
    network,
    (site) => site.homes,
    (site) => site.jobs,
    1500,
  );
  const toHome = new Journeys(
    network,
    (site) => site.jobs,
    (site) => site.homes,
    1500,
  );
  const outing = new Journeys(
    network,
    (site) => site.leisure,
    (site) => site.leisure,
    1400,
  );
  const errand = new Journeys(network, anywhere, anywhere, 900);
  const centrality = network.map.sites.map((site) => network.map.centrality(site));
  const clock = demand.clock();
  let shareLeft = 1;

  for (let done = 0; done < trips; done += BATCH_TRIPS) {
    const batch = emptyBatch(Math.min(BATCH_TRIPS, trips - done));
    for (let i = 0; i < batch.length; i++) {
      // The next of `left` sorted uniform draws, without holding them. The first and last trips mark the span's ends.
      const left = trips - 1 - done - i;
      if (done + i > 0) shareLeft *= left === 0 ? 0 : Math.exp(Math.log(1 - random.next()) / left);
      const second = clock(1 - shareLeft);
      const slot = demand.slotAt(second);
      const pick = random.next() * slot.total - slot.casual;
      const journeys =
        pick < 0 ? outing : pick < slot.toWork ? toWork : pick < slot.toWork + slot.toHome ? toHome : errand;
      const habits = journeys === outing ? CASUAL : MEMBER;
      const origin = journeys.origin(random);
      const destination = random.next() < habits.roundTripShare ? origin : journeys.destination(origin, random);
      const downtown = (centrality[origin] + centrality[destination]) / 2;
      const rush = 1 + slot.traffic * (0.04 + 0.16 * downtown);
      const roadworks = second >= changeSecond ? 1.2 + 0.25 * downtown : 1;
      const typical = network.ways[origin].seconds[destination] * rush * roadworks;
      batch.startSecond[i] = second;
      batch.durationSeconds[i] =
        origin === destination ? roundTripSeconds(random) : riddenSeconds(typical, habits, random);
      batch.origin[i] = origin;
      batch.destination[i] = destination;
      batch.isMember[i] = habits === MEMBER ? 1 : 0;
    }
    yield batch;
  }
}

function riddenSeconds(typicalSeconds: number, habits: Habits, random: Random): number {
  const riding = typicalSeconds * habits.slowness * Math.exp(habits.spread * random.normal());
  const luck = random.next();
  if (luck >= habits.stopShare) return riding;
  return riding - Math.log(1 - random.next()) * (luck < FORGOTTEN_SHARE ? 10_000 : habits.stopSeconds);
}

function roundTripSeconds(random: Random): number {
  return random.next() < FALSE_START_SHARE ? 10 + 70 * random.next() : 1300 * Math.exp(0.7 * random.normal());
}

function emptyBatch(length: number): TripBatch {
  return {
    length,
    startSecond: new Float64Array(length),
    durationSeconds: new Int32Array(length),
    origin: new Uint16Array(length),
    destination: new Uint16Array(length),
    isMember: new Uint8Array(length),
  };
}
