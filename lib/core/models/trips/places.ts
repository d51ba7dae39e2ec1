import type { Features } from '../../../../schemas/examples.ts';
import { mix } from '../../../base/random.ts';
import { TRIP } from '../../features/features.ts';

// Points become whole numbers of steps, 64 to the kilometre, which V8 passes between functions without allocating.
// Cells need not be square or of an exact size, so one width of a degree serves every latitude. NaN becomes 0.

export const stepsNorth = (latitude: number): number => (latitude * 7117) | 0;
export const stepsEast = (longitude: number): number => (longitude * 5120) | 0;

/** A key for the cell of a grid that holds a point. The grid has `fineness` cells to 16 km. */
export function gridCell(north: number, east: number, fineness: number): number {
  return (((north * fineness) >> 10) << 16) ^ ((east * fineness) >> 10);
}

/** The fineness at which points count as one place. */
export const BLOCKS = 53;
export const DISTRICTS = 6;

export const districtOf = (latitude: number, longitude: number): number =>
  gridCell(stepsNorth(latitude), stepsEast(longitude), DISTRICTS);

/** A key for the station or zone, or else for the cell that holds the point. */
export function originOf(features: Features, fineness: number): number {
  return (
    features[TRIP.originKey] | 0 ||
    gridCell(stepsNorth(features[TRIP.originLatitude]), stepsEast(features[TRIP.originLongitude]), fineness)
  );
}

export function destinationOf(features: Features, fineness: number): number {
  return (
    features[TRIP.destinationKey] | 0 ||
    gridCell(stepsNorth(features[TRIP.destinationLatitude]), stepsEast(features[TRIP.destinationLongitude]), fineness)
  );
}

/** Which of 16 sectors of the compass a move points into. */
export function compassSector(north: number, east: number): number {
  const up = Math.abs(north);
  const across = Math.abs(east);
  const withinQuadrant = +(12 * up > 5 * across) + +(up > across) + +(5 * up > 12 * across);
  return (+(north > 0) << 3) | (+(east > 0) << 2) | withinQuadrant;
}

/** The hash of two whole numbers, in order. */
export function join(first: number, second: number): number {
  return mix((Math.imul(first, 0x9e3779b1) + second) | 0);
}
