import { mix } from '../../random/random.ts';

// Cells need not be square or of an exact size, so one width of a degree serves every latitude.
const KM_PER_DEGREE_NORTH = 111.2;
const KM_PER_DEGREE_EAST = 80;
const NOWHERE = 0x2545f491;

/** The hash of two whole numbers, in order. */
export function join(first: number, second: number): number {
  return mix((Math.imul(first, 0x9e3779b1) + second) | 0);
}

/** A key for the cell of a grid, `1 / cellsPerKm` wide, that holds a point. */
export function gridCell(latitude: number, longitude: number, cellsPerKm: number): number {
  if (Number.isNaN(latitude)) return NOWHERE;
  const north = Math.floor(latitude * (KM_PER_DEGREE_NORTH * cellsPerKm)) | 0;
  const east = Math.floor(longitude * (KM_PER_DEGREE_EAST * cellsPerKm)) | 0;
  return (Math.imul(north, 0x3c6ef372 + 1) + Math.imul(east, 0x85ebca6b)) | 0;
}

/** Which of 16 sectors of the compass a move points into. */
export function compassSector(degreesNorth: number, degreesEast: number): number {
  const north = Math.abs(degreesNorth) * KM_PER_DEGREE_NORTH;
  const east = Math.abs(degreesEast) * KM_PER_DEGREE_EAST;
  const withinQuadrant = +(north > 0.414 * east) + +(north > east) + +(north > 2.414 * east);
  return (+(degreesNorth > 0) << 3) | (+(degreesEast > 0) << 2) | withinQuadrant;
}
