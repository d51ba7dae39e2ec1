import { arrow, dot, pointer, text, tip } from '@observablehq/plot';
import type { MapPlace } from '../../dashboard-state.ts';
import { chartSize, drawChart, drawNothing, quantile, TIP } from '../chart.ts';
import { type Key, legend, setText } from '../dom.ts';
import { count } from '../format.ts';
import type { View } from '../view.ts';

const STEPS = 5;
const FEWEST_TRIPS = 3;
const REACH_PIXELS = 30;
const MARGIN_PIXELS = 14;
const TOO_FEW: Key = { label: 'Too few trips', colour: 'var(--faint)', shape: 'dot' };

export interface TripChoice {
  readonly from: MapPlace | undefined;
  readonly to: MapPlace | undefined;
  pick(place: MapPlace): void;
}

export function drawMap(view: View, choice: TripChoice | null): void {
  const { places } = view.state;
  const hint = choice && places.length > 0 ? ' Choose two for a prediction.' : '';
  setText('#map .about', `Recent mean absolute error of the trips that start at each station or zone.${hint}`);
  if (places.length === 0) {
    legend('#map', []);
    drawNothing('#map', 'There is no map, as no trip names a station or zone whose position is known.');
    return;
  }
  const { keys, colourOf } = colourSteps(view, places);
  legend('#map', keys);
  const at = projection(places, chartSize('#map'));
  const { width, height } = chartSize('#map');
  const radius = Math.max(2.5, Math.min(7, Math.min(width, height) / Math.sqrt(places.length) / 5));
  const title = ({ name, mae, trips }: MapPlace): string =>
    `${name}\n${mae === null ? 'No trip has been scored' : `${view.amount(mae)} error, ${count(trips)} trips`}`;
  const svg = drawChart('#map', `Map of ${places.length} stations, coloured by error.`, {
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      dot(places, { ...at, r: radius, fill: colourOf, stroke: 'var(--card)', strokeWidth: 0.75, sort: 'trips' }),
      choice && choiceMarks(choice, at),
      tip(places, pointer({ ...TIP, ...at, title, maxRadius: REACH_PIXELS })),
    ],
  });
  // The chart is redrawn every second, which would swallow a click that spans a redraw.
  svg.addEventListener('pointerup', (event) => {
    const { clientX, clientY } = event as PointerEvent;
    const { left, top } = svg.getBoundingClientRect();
    const away = (place: MapPlace): number => Math.hypot(left + at.x(place) - clientX, top + at.y(place) - clientY);
    const nearest = places.reduce((best, place) => (away(place) < away(best) ? place : best));
    if (away(nearest) <= REACH_PIXELS) choice?.pick(nearest);
  });
}

function choiceMarks({ from, to }: TripChoice, { x, y }: ReturnType<typeof projection>) {
  const ends = [from, to].filter((place) => place !== undefined);
  return [
    from && to && arrow([from], { x1: x, y1: y, x2: () => x(to), y2: () => y(to), stroke: 'var(--accent)', inset: 12 }),
    dot(ends, { x, y, r: 10, fill: 'var(--accent)', stroke: 'var(--card)' }),
    text(ends, { x, y, text: (place) => (place === from ? 'A' : 'B'), fill: 'var(--card)', fontWeight: 700 }),
  ];
}

/** Each colour takes a fifth of the stations. */
function colourSteps(view: View, places: readonly MapPlace[]) {
  const errorOf = ({ trips, mae }: MapPlace): number | null => (trips >= FEWEST_TRIPS ? mae : null);
  const errors = places.map(errorOf).filter((error) => error !== null);
  const tops =
    errors.length > 0 ? Array.from({ length: STEPS }, (_, step) => quantile(errors, (step + 1) / STEPS)) : [];
  const keys = tops.map((top, step): Key => {
    const label = step < STEPS - 1 ? `≤ ${view.amount(top)}` : 'more';
    return { label, colour: `var(--heat-${step})`, shape: 'dot' };
  });
  const colourOf = (place: MapPlace): string => {
    const error = errorOf(place);
    return (error === null ? TOO_FEW : keys[tops.findIndex((top) => error <= top)]).colour;
  };
  return { keys: errors.length < places.length ? [...keys, TOO_FEW] : keys, colourOf };
}

/** North up and true to shape. A stray station far from the rest is drawn at the edge. */
function projection(places: readonly MapPlace[], { width, height }: { width: number; height: number }) {
  const [west, east] = span(places.map(({ longitude }) => longitude));
  const [south, north] = span(places.map(({ latitude }) => latitude));
  const squeeze = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const scale = Math.min(
    (width - 2 * MARGIN_PIXELS) / ((east - west) * squeeze),
    (height - 2 * MARGIN_PIXELS) / (north - south),
  );
  const within = (pixel: number, size: number): number => Math.max(4, Math.min(size - 4, pixel));
  return {
    x: ({ longitude }: MapPlace) => within(width / 2 + (longitude - (west + east) / 2) * squeeze * scale, width),
    y: ({ latitude }: MapPlace) => within(height / 2 - (latitude - (south + north) / 2) * scale, height),
  };
}

function span(degrees: readonly number[]): [number, number] {
  const [least, low, high, most] = [0, 0.1, 0.9, 1].map((share) => quantile(degrees, share));
  return [Math.max(least, 2 * low - high) - 1e-4, Math.min(most, 2 * high - low) + 1e-4];
}
