import type { StreamKind } from '../../../schemas/events.ts';
import type { AnyBaseline } from './columnar-baseline.ts';
import { leastSquares } from './least-squares.ts';
import { lineBaseline } from './line-baseline.ts';
import { originMedian } from './origin-median.ts';
import { pairMedian } from './pair-median.ts';
import { previousOutcome } from './previous-outcome.ts';
import { routeEstimate } from './route-estimate.ts';

/** An online model for each kind of stream that it takes, and what reports call it. */
export interface BaselineEntry extends Readonly<Partial<Record<StreamKind, AnyBaseline>>> {
  readonly label: string;
  /** It takes the trips with an open destination, and no others. */
  readonly forOpenTrips?: boolean;
}

/** The simple rivals that every served model is scored beside. Scores, metrics and snapshots know each by its name. */
export const BASELINES: Readonly<Record<string, BaselineEntry>> = {
  line: { label: 'line by distance', trips: lineBaseline },
  pair_median: { label: "pair's median", trips: pairMedian },
  route: { label: "route's estimate", trips: routeEstimate },
  origin_median: { label: "origin's median", trips: originMedian, forOpenTrips: true },
  least_squares: { label: 'least squares', readings: leastSquares },
  previous_outcome: { label: 'previous outcome', readings: previousOutcome },
};

export function baselinesFor(stream: StreamKind): { name: string; model: AnyBaseline }[] {
  return Object.entries(BASELINES).flatMap(([name, { [stream]: model }]) => (model ? [{ name, model }] : []));
}

/** A later release may score a baseline that this one does not know. */
export const baselineLabel = (name: string): string => BASELINES[name]?.label ?? name;
