import { arrow, dot, link, type Markish, pointer, rect, text, tip } from '@observablehq/plot';
import { counted } from '../../../../../lib/base/text/counted.ts';
import type { MapCell, MapPlace, ZoneShapes } from '../../dashboard-state.ts';
import { chartSize, drawChart, drawNothing, quantile, TIP } from '../chart.ts';
import { type Key, legend, setText } from '../dom.ts';
import { count } from '../format.ts';
import { type Point, type Projection, projection } from '../projection.ts';
import type { View } from '../view.ts';

const STEPS = 5;
const FEWEST_TRIPS = 3;
const REACH_PIXELS = 30;
const LONGEST_SCALE_PIXELS = 110;
const SCALE_ROOM_PIXELS = 22;
const TOO_FEW: Key = { label: 'Too few trips', colour: 'var(--faint)', shape: 'dot' };
const SVG = 'http://www.w3.org/2000/svg';

export type Spot = MapPlace | MapCell;

export interface TripChoice {
  readonly from: Point | undefined;
  readonly to: Point | undefined;
  pick(spot: Spot): void;
}

export function drawMap(view: View, choice: TripChoice | null): void {
  const { places, cells, zones } = view.state;
  const spots: Spot[] = [...places, ...cells];
  const stations = places.filter(({ isZone }) => !isZone);
  const kinds = [stations.length && 'station', places.length > stations.length && 'zone', cells.length && 'cell'];
  const what = kinds.filter(Boolean).join(' or ') || 'place';
  const hint = choice && spots.length > 0 ? ' Choose two for a prediction.' : '';
  setText('#map .about', `Recent mean absolute error of the trips that start at each ${what}.${hint}`);
  if (spots.length === 0) {
    legend('#map', []);
    drawNothing('#map', 'There is no map yet, as too few trips have started at a known position.');
    return;
  }
  const { keys, colourOf } = colourSteps(view, spots);
  legend('#map', keys);
  const size = chartSize('#map');
  const zoneMargin = zones && places.length > stations.length ? (zones.north - zones.south) / 20 : 0;
  const projected = projection(
    spots,
    { ...size, height: size.height - SCALE_ROOM_PIXELS },
    Math.max(1e-4, zoneMargin, (cells[0]?.degrees ?? 0) / 2),
  );
  const at = { x: projected.x, y: projected.y };
  const radius = Math.max(2.5, Math.min(7, Math.min(size.width, size.height) / Math.sqrt(stations.length) / 5));
  const title = (spot: Spot): string => {
    const score =
      spot.mae === null ? 'No trip has been scored' : `${view.amount(spot.mae)} error, ${counted(spot.trips, 'trip')}`;
    return `${'name' in spot ? spot.name : `Around ${spot.latitude}, ${spot.longitude}`}\n${score}`;
  };
  const zoneColours = new Map(places.filter(({ isZone }) => isZone).map((place) => [place.id, colourOf(place)]));
  const svg = drawChart('#map', `Map of ${counted(spots.length, 'place')}, coloured by error.`, {
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    style: { fontFamily: 'inherit', fontSize: '11px', overflow: 'hidden' },
    marks: [
      cellMarks(cells, projected, colourOf),
      zones && (() => zonePaths(zones, projected, zoneColours)),
      dot(stations, { ...at, r: radius, fill: colourOf, stroke: 'var(--card)', strokeWidth: 0.75, sort: 'trips' }),
      choice && choiceMarks(choice, projected),
      scaleMarks(projected, size),
      tip(spots, pointer({ ...TIP, ...at, title, maxRadius: REACH_PIXELS })),
    ],
  });
  // The chart is redrawn every second, which would swallow a click that spans a redraw.
  svg.addEventListener('pointerup', (event) => {
    const { clientX, clientY, target } = event as PointerEvent;
    const { left, top } = svg.getBoundingClientRect();
    const away = (spot: Spot): number => Math.hypot(left + at.x(spot) - clientX, top + at.y(spot) - clientY);
    const nearest = spots.reduce((best, spot) => (away(spot) < away(best) ? spot : best));
    const zone = places.find(({ id, isZone }) => isZone && id === (target as SVGElement).dataset.zone);
    if (zone || away(nearest) <= REACH_PIXELS) choice?.pick(zone ?? nearest);
  });
}

function cellMarks(cells: readonly MapCell[], { xOf, yOf }: Projection, fill: (spot: Spot) => string): Markish {
  const [x1, x2] = [-0.5, 0.5].map((side) => (cell: MapCell) => xOf(cell.longitude + side * cell.degrees));
  const [y1, y2] = [-0.5, 0.5].map((side) => (cell: MapCell) => yOf(cell.latitude + side * cell.degrees));
  return rect(cells, { x1, x2, y1, y2, fill, shapeRendering: 'crispEdges' });
}

/** A zone that no trip names is an outline. */
function zonePaths(zones: ZoneShapes, projected: Projection, colours: ReadonlyMap<string, string>): SVGElement {
  const group = document.createElementNS(SVG, 'g');
  group.setAttribute('class', 'zones');
  group.setAttribute('transform', projected.transformOf(zones));
  for (const { id, path } of zones.paths) {
    const shape = group.appendChild(document.createElementNS(SVG, 'path'));
    shape.setAttribute('d', path);
    shape.setAttribute('fill', colours.get(id) ?? 'none');
    shape.dataset.zone = id;
  }
  return group;
}

function choiceMarks({ from, to }: TripChoice, { x, y }: Projection): Markish {
  const ends = [from, to].filter((place) => place !== undefined);
  return [
    from && to && arrow([from], { x1: x, y1: y, x2: () => x(to), y2: () => y(to), stroke: 'var(--accent)', inset: 12 }),
    dot(ends, { x, y, r: 10, fill: 'var(--accent)', stroke: 'var(--card)' }),
    text(ends, { x, y, text: (place) => (place === from ? 'A' : 'B'), fill: 'var(--card)', fontWeight: 700 }),
  ];
}

/** A bar of a round length, in the lower left corner. */
function scaleMarks({ metresPerPixel }: Projection, { height }: { height: number }): Markish {
  const most = LONGEST_SCALE_PIXELS * metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((lead) => lead * power <= most) ?? 1);
  const [x, y] = [() => 2, () => height - 4];
  const label = metres < 1000 ? `${metres} m` : `${count(metres / 1000)} km`;
  return [
    link([0], {
      x1: x,
      x2: () => 2 + metres / metresPerPixel,
      y,
      stroke: 'var(--text)',
      strokeWidth: 2,
      className: 'scale',
    }),
    text([label], {
      x,
      y,
      dy: -9,
      textAnchor: 'start',
      fill: 'var(--text)',
      stroke: 'var(--card)',
      className: 'scale',
    }),
  ];
}

/** Each colour takes a fifth of the places. */
function colourSteps(view: View, spots: readonly Spot[]) {
  const errorOf = ({ trips, mae }: Spot): number | null => (trips >= FEWEST_TRIPS ? mae : null);
  const errors = spots.map(errorOf).filter((error) => error !== null);
  const tops =
    errors.length > 0 ? Array.from({ length: STEPS }, (_, step) => quantile(errors, (step + 1) / STEPS)) : [];
  const keys = tops.map((top, step): Key => {
    const label = step < STEPS - 1 ? `≤ ${view.amount(top)}` : 'more';
    return { label, colour: `var(--heat-${step})`, shape: 'dot' };
  });
  const colourOf = (spot: Spot): string => {
    const error = errorOf(spot);
    return (error === null ? TOO_FEW : keys[tops.findIndex((top) => error <= top)]).colour;
  };
  return { keys: errors.length < spots.length ? [...keys, TOO_FEW] : keys, colourOf };
}
