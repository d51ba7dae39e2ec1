import type { Zone } from '../../../../schemas/reference.ts';
import type { Point } from '../../../base/geo/geodesic.ts';
import { html, type Markup } from '../../../base/html/markup.ts';
import { counted } from '../../../base/text/counted.ts';
import { roundStep } from '../histograms.ts';
import { numberText, valueText } from '../number-text.ts';
import type { Places, Spot } from '../places.ts';
import { ColourScale } from './colour-scale.ts';
import { MAP_HEIGHT, MAP_WIDTH, MapFrame, withoutStrays } from './map-frame.ts';

const MAX_LABELS = 30;

/** Zones shaded, and stations sized, by the trips that start there. Null where no place has coordinates. */
export function tripMap(shapes: readonly Zone[], places: Places): Markup | null {
  const zones = withoutStrays(
    places.zones.flatMap(({ name, trips, point }) => (point ? [{ name, trips, ...point }] : [])),
  );
  const spots = withoutStrays(places.spots);
  if (zones.length + spots.length === 0) return null;
  const frame = new MapFrame(spots.length > 0 ? spots : [...zones, ...cornersNear(shapes, zones)]);
  const trips = new Map(places.zones.map((zone) => [zone.name, zone.trips]));
  const scale = new ColourScale([...trips.values()], 'amount');
  const shape = ({ name, polygons }: Zone): Markup | false => {
    const path = polygons
      .flat()
      .map((ring) => frame.path(ring))
      .join('');
    const count = trips.get(name) ?? 0;
    const shade = count === 0 ? html`class="idle"` : html`fill-opacity="${scale.opacity(count)}"`;
    return path !== '' && html`<path d="${path}" ${shade}><title>${name}: ${counted(count, 'trip')}</title></path>`;
  };
  return html`<svg viewBox="0 0 ${MAP_WIDTH} ${MAP_HEIGHT}" class="map" role="img" aria-label="Map of where trips start">
<g class="zones">${shapes.map(shape)}</g>
<g class="spots${zones.length > 0 ? ' over' : ''}">${dots(frame, spots)}</g>
${labels(frame, zones.length > 0 ? zones : spots.slice(0, 8))}${scaleBar(frame)}
</svg>${zones.length > 0 && scale.legend('accent', (value) => numberText(Math.round(value)))}`;
}

/** The corners of these zones, but for outlying parts that merely share a name with one. */
function cornersNear(shapes: readonly Zone[], zones: readonly Spot[]): Point[] {
  const centres = new Map(zones.map((zone) => [zone.name, zone]));
  return shapes.flatMap(({ name, polygons }) => {
    const centre = centres.get(name);
    if (centre === undefined) return [];
    const away = ([longitude, latitude]: readonly number[]): number =>
      Math.hypot(latitude - centre.latitude, longitude - centre.longitude);
    const rings = polygons.map(([outer]) => outer).filter((ring) => away(ring) < 0.2);
    return rings.flatMap((ring) =>
      Array.from({ length: ring.length / 2 }, (_, i) => ({ longitude: ring[2 * i], latitude: ring[2 * i + 1] })),
    );
  });
}

function dots(frame: MapFrame, spots: readonly Spot[]): Markup[] {
  const largest = Math.min(16, 3 + 130 / Math.sqrt(spots.length));
  return spots.map(({ name, latitude, longitude, trips }) => {
    const [x, y] = frame.place(latitude, longitude);
    const radius = Math.max(1, largest * Math.sqrt(trips / spots[0].trips)).toFixed(1);
    return html`<circle cx="${x}" cy="${y}" r="${radius}"><title>${name && `${name}: `}${counted(trips, 'trip')}</title></circle>`;
  });
}

/** The busiest first, each only if it has room. */
function labels(frame: MapFrame, places: readonly Spot[]): Markup[] {
  const placed: { x: number; y: number; half: number; text: string }[] = [];
  for (const { name, latitude, longitude } of places) {
    const text = valueText(name, 26);
    const half = 2.9 * text.length + 2;
    const [middle, y] = frame.place(latitude, longitude);
    const x = Math.min(MAP_WIDTH - half, Math.max(half, middle));
    const free = placed.every((other) => Math.abs(other.y - y) > 15 || Math.abs(other.x - x) > other.half + half);
    if (free && text !== '' && placed.length < MAX_LABELS) placed.push({ x, y, half, text });
  }
  return placed.map(({ x, y, text }) => html`<text x="${x.toFixed(1)}" y="${y + 3}" class="place">${text}</text>`);
}

function scaleBar(frame: MapFrame): Markup {
  const metres = roundStep(50 * frame.metresPerUnit);
  const y = MAP_HEIGHT - 8;
  return html`<path d="M8 ${y}h${Math.round(metres / frame.metresPerUnit)}" class="axis"/><text x="8" y="${y - 5}">${numberText(metres / 1000)} km</text>`;
}
