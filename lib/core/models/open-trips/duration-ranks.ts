// The city's durations as a cumulative histogram, which turns seconds into a rank from 0 to 1 and back.
import { clamp } from '../clamp.ts';
import { USUAL_SECONDS } from '../trips/first-guess.ts';

const BINS_PER_OCTAVE = 8;
/** From a second to a year. */
const BINS = 25 * BINS_PER_OCTAVE;
/** The first belief is a bell around the usual duration, which counts as ten trips. */
const FIRST_TRIPS = 10;
const FIRST_SPREAD_BINS = 10;
/** Past this many trips all counts are halved, so that the histogram follows a change. */
const MOST_TRIPS = 200_000;

const positionOf = (seconds: number): number => clamp(Math.log2(seconds) * BINS_PER_OCTAVE, 0, BINS - 0.5);

/** By bin: the trips that were shorter than its lower edge. The last entry is all trips. */
export function firstRanks(): Float64Array {
  const below = new Float64Array(BINS + 1);
  const height = FIRST_TRIPS / (FIRST_SPREAD_BINS * Math.sqrt(2 * Math.PI));
  for (let bin = 0; bin < BINS; bin++) {
    const distance = (bin + 0.5 - positionOf(USUAL_SECONDS)) / FIRST_SPREAD_BINS;
    below[bin + 1] = below[bin] + height * Math.exp(-(distance ** 2) / 2);
  }
  return below;
}

export function addDuration(below: Float64Array, seconds: number): void {
  for (let bin = Math.floor(positionOf(seconds)) + 1; bin <= BINS; bin++) below[bin]++;
  if (below[BINS] > MOST_TRIPS) for (let bin = 0; bin <= BINS; bin++) below[bin] /= 2;
}

export function rankOf(below: Float64Array, seconds: number): number {
  const position = positionOf(seconds);
  const bin = Math.floor(position);
  return (below[bin] + (position - bin) * (below[bin + 1] - below[bin])) / below[BINS];
}

export function secondsAt(below: Float64Array, rank: number): number {
  const trips = rank * below[BINS];
  let bin = 0;
  for (let end = BINS; end - bin > 1; ) {
    const middle = (bin + end) >> 1;
    if (below[middle] < trips) bin = middle;
    else end = middle;
  }
  const within = (trips - below[bin]) / (below[bin + 1] - below[bin]) || 0;
  return 2 ** ((bin + clamp(within, 0, 1)) / BINS_PER_OCTAVE);
}
