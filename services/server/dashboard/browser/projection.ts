import type { ZoneShapes } from '../dashboard-state.ts';
import { quantile } from './chart.ts';

const MARGIN_PIXELS = 14;
const METRES_PER_DEGREE = 111_200;

export interface Point {
  readonly latitude: number;
  readonly longitude: number;
}

export type Projection = ReturnType<typeof projection>;

/** North up and true to shape. A stray place far from the rest is drawn at the edge. */
export function projection(
  points: readonly Point[],
  { width, height }: { width: number; height: number },
  marginDegrees: number,
) {
  const [west, east] = span(
    points.map(({ longitude }) => longitude),
    marginDegrees,
  );
  const [south, north] = span(
    points.map(({ latitude }) => latitude),
    marginDegrees,
  );
  const squeeze = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const scale = Math.min(
    (width - 2 * MARGIN_PIXELS) / ((east - west) * squeeze),
    (height - 2 * MARGIN_PIXELS) / (north - south),
  );
  const xOf = (longitude: number): number => width / 2 + (longitude - (west + east) / 2) * squeeze * scale;
  const yOf = (latitude: number): number => height / 2 - (latitude - (south + north) / 2) * scale;
  const within = (pixel: number, size: number): number => Math.max(4, Math.min(size - 4, pixel));
  return {
    xOf,
    yOf,
    x: ({ longitude }: Point) => within(xOf(longitude), width),
    y: ({ latitude }: Point) => within(yOf(latitude), height),
    metresPerPixel: METRES_PER_DEGREE / scale,
    /** For SVG, from the zones' grid. */
    transformOf: ({ west, south, step }: ZoneShapes): string =>
      `translate(${xOf(west)} ${yOf(south)}) scale(${step * squeeze * scale} ${-step * scale})`,
  };
}

function span(degrees: readonly number[], margin: number): [number, number] {
  const [least, low, high, most] = [0, 0.1, 0.9, 1].map((share) => quantile(degrees, share));
  return [Math.max(least, 2 * low - high) - margin, Math.min(most, 2 * high - low) + margin];
}
