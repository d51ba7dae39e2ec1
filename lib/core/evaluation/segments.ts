import type { Features } from '../../../schemas/examples.ts';
import type { ScoreGroup, ScoreScope, SegmentScore } from '../../../schemas/results.ts';
import { HOUR_BANDS, hourBandOf } from '../../base/time/bands.ts';
import { isOpenTrip, RIDER_KINDS, TRIP } from '../features/features.ts';

export const SCORE_GROUPS: readonly ScoreScope[] = [
  'headline',
  'round_trip',
  'unknown_place',
  'open_destination',
  'after_the_fact',
];
export const [HEADLINE, ROUND_TRIP, UNKNOWN_PLACE, OPEN_DESTINATION, AFTER_THE_FACT] = SCORE_GROUPS.keys();

export const DISTANCE_BANDS = ['under 0.5 km', '0.5-1 km', '1-2 km', '2-4 km', '4-8 km', 'over 8 km'];
const TRIP_KINDS = ['one way', 'round trip', 'unknown place', 'open destination', 'after the fact'];

// A cell is one combination of segments, so that an outcome costs one update. Only headline trips are broken down:
// theirs come first, and each other group has one cell. Readings all fall in cell 0.
const HEADLINE_CELLS = RIDER_KINDS.length * DISTANCE_BANDS.length * HOUR_BANDS.length;
const CELLS = HEADLINE_CELLS + SCORE_GROUPS.length - 1;
const SUMS = 5;

const BREAKDOWNS = [
  { by: 'rider', names: RIDER_KINDS, step: DISTANCE_BANDS.length * HOUR_BANDS.length },
  { by: 'distance', names: DISTANCE_BANDS, step: HOUR_BANDS.length },
  { by: 'hour', names: HOUR_BANDS, step: 1 },
];

const cellOfGroup = (group: number): number => HEADLINE_CELLS + group - 1;

/** By the trip's places alone, as the outcomes topic has it. */
export function groupOfTrip(features: Features): ScoreGroup {
  if (features[TRIP.roundTrip] === 1) return 'round_trip';
  return Number.isNaN(features[TRIP.geodesicMetres]) ? 'unknown_place' : 'headline';
}

export function cellOfTrip(features: Features): number {
  const metres = features[TRIP.geodesicMetres];
  if (features[TRIP.afterTheFact] === 1) return cellOfGroup(AFTER_THE_FACT);
  if (features[TRIP.roundTrip] === 1) return cellOfGroup(ROUND_TRIP);
  if (Number.isNaN(metres)) return cellOfGroup(isOpenTrip(features) ? OPEN_DESTINATION : UNKNOWN_PLACE);
  // Each band is twice as wide as the one before.
  const band = Math.min(DISTANCE_BANDS.length - 1, 32 - Math.clz32(metres / 500));
  return (features[TRIP.rider] * DISTANCE_BANDS.length + band) * HOUR_BANDS.length + hourBandOf(features[TRIP.hour]);
}

/** An index into SCORE_GROUPS. */
export function groupOfCell(cell: number): number {
  return cell < HEADLINE_CELLS ? 0 : cell - HEADLINE_CELLS + 1;
}

/** Error and coverage of the served model, by segment. */
export class SegmentTally {
  readonly sums = new Float64Array(CELLS * SUMS);

  /** Sums that were saved with fewer groups fill the first cells. */
  constructor(saved: ArrayLike<number> = []) {
    this.sums.set(saved);
  }

  add(cell: number, actual: number, prediction: number, low: number, high: number): void {
    const sums = this.sums;
    const at = cell * SUMS;
    const error = prediction - actual;
    sums[at] += 1;
    sums[at + 1] += Math.abs(error);
    sums[at + 2] += error * error;
    sums[at + 3] += Number(actual >= low) & Number(actual <= high);
    sums[at + 4] += high - low;
  }

  /** One of SCORE_GROUPS, whole. */
  group(group: number): SegmentScore {
    return this.#score('trip', TRIP_KINDS[group], (cell) => groupOfCell(cell) === group);
  }

  /** The group to report: the first of `wanted` that has an example, unless more trips were open or after the fact. */
  mainGroup(wanted: readonly number[]): number {
    const size = (group: number): number => this.group(group).n;
    const first = wanted.find((group) => size(group) > 0) ?? HEADLINE;
    return [OPEN_DESTINATION, AFTER_THE_FACT].reduce((a, b) => (size(b) > size(a) ? b : a), first);
  }

  /** Every segment that has a trip. */
  segments(): SegmentScore[] {
    const parts = BREAKDOWNS.flatMap(({ by, names, step }) =>
      names.map((name, i) =>
        this.#score(by, name, (cell) => cell < HEADLINE_CELLS && Math.floor(cell / step) % names.length === i),
      ),
    );
    return [...parts, ...SCORE_GROUPS.map((_, group) => this.group(group))].filter(({ n }) => n > 0);
  }

  #score(by: string, segment: string, holds: (cell: number) => boolean): SegmentScore {
    const total = new Float64Array(SUMS);
    for (let cell = 0; cell < CELLS; cell++) {
      if (holds(cell)) for (let i = 0; i < SUMS; i++) total[i] += this.sums[cell * SUMS + i];
    }
    const [n, absolute, squared, covered, width] = total;
    return {
      by,
      segment,
      n,
      mae: absolute / n,
      rmse: Math.sqrt(squared / n),
      coverage: covered / n,
      meanWidth: width / n,
    };
  }
}
