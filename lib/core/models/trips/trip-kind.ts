import type { Features } from '../../../../schemas/examples.ts';
import { RIDER_KINDS, TRIP } from '../../features/features.ts';

/** A trip's shape. Distance says nothing about a round trip or one with an unknown place, so they learn apart. */
export const ONE_WAY = 0;
const ROUND = 1;
const UNPLACED = 2;
export const SHAPES = 3;

export const TRIP_RIDERS = RIDER_KINDS.length;
export const TRIP_KINDS = SHAPES * TRIP_RIDERS;

export function shapeOf(features: Features): number {
  if (features[TRIP.roundTrip] === 1) return ROUND;
  return Number.isFinite(features[TRIP.geodesicMetres]) ? ONE_WAY : UNPLACED;
}

/** The shape and the kind of rider together, below TRIP_KINDS. */
export function kindOf(features: Features, shape: number): number {
  return (features[TRIP.rider] & 3) * SHAPES + shape;
}

export const riderOfKind = (kind: number): number => (kind / SHAPES) | 0;
