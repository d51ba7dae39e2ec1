import { html, type Markup } from '../../html/markup.ts';
import type { Flows, TripGrid } from '../flows.ts';
import { numberText, shareText } from '../number-text.ts';
import type { TripPictures } from '../pictures.ts';
import type { Hue } from './colour-scale.ts';
import { heatMap } from './heat-map.ts';
import { card, type Section } from './layout.ts';
import { tripMap } from './trip-map.ts';

const HUES: readonly Hue[] = ['orange', 'green', 'purple'];

export function tripSections({ shapes, places, flows, week }: TripPictures): Section[] {
  const map = tripMap(shapes, places);
  const mapTitle = places.zones.length > 0 ? 'Zone map' : 'Map';
  const mapAbout =
    places.zones.length > 0 ? 'Trips that start in each zone' : 'A dot’s area shows the trips that start there';
  const trips = amountCard(
    week,
    'Trips',
    'By weekday and hour band of the start',
    (count) => count,
    (value) => numberText(Math.round(value)),
  );
  const weekCards = [trips, ...measureCards(week, ', by weekday and hour band')];
  const noMap = html`<p class="muted">No trip has coordinates. Give --stations or --zones.</p>`;
  const noFlows = html`<p class="muted">These trips name no stations or zones. Give --zones to group their coordinates.</p>`;
  return [
    {
      title: 'Where and when',
      about: 'Hover over any shape for its figures.',
      size: 'large',
      cards: [map ? card(mapTitle, mapAbout, map, 'tall') : card(mapTitle, null, noMap), ...weekCards],
    },
    {
      title: 'Origin by destination',
      about: flows ? aboutFlows(flows) : '',
      size: 'large',
      cards: flows ? flowCards(flows) : [card('', null, noFlows)],
    },
  ];
}

function aboutFlows({ kind, places, rows, trips, total }: Flows): string {
  const shown = trips.flat().reduce((sum, count) => sum + count, 0);
  const which =
    places > rows.length
      ? `The ${rows.length} busiest of ${numberText(places)} ${kind}, with ${shareText(shown / (total || 1))} of the trips`
      : `All ${places} ${kind}`;
  return `${which}, in an order that puts like ones together. Rows are origins and columns destinations. A blank has no trips.`;
}

function flowCards(flows: Flows): Markup[] {
  const { total, leaving, arriving } = flows;
  return [
    ...measureCards(flows, ''),
    amountCard(
      flows,
      'Share of all trips',
      `Of ${numberText(total)} trips between known ${flows.kind}`,
      (count) => count / total,
      shareText,
    ),
    amountCard(
      flows,
      'Share by origin',
      'Where the trips from each row go',
      (count, row) => count / leaving[row],
      shareText,
    ),
    amountCard(
      flows,
      'Share by destination',
      'Where the trips to each column come from',
      (count, _, column) => count / arriving[column],
      shareText,
    ),
  ];
}

function amountCard(
  grid: TripGrid,
  title: string,
  about: string,
  amount: (trips: number, row: number, column: number) => number,
  format: (value: number) => string,
): Markup {
  const values = grid.trips.map((line, row) =>
    line.map((trips, column) => (trips === 0 ? null : amount(trips, row, column))),
  );
  return card(
    title,
    about,
    heatMap({ ...grid, title, values, counts: grid.trips, kind: 'amount', hue: 'accent', format }),
  );
}

function measureCards(grid: TripGrid, by: string): Markup[] {
  return grid.measured.map(({ measure: { title, about, isShare }, values }, i) => {
    const format = isShare ? shareText : (value: number): string => numberText(value, 3);
    return card(
      title,
      about + by,
      heatMap({ ...grid, title, values, counts: grid.trips, kind: 'level', hue: HUES[i % HUES.length], format }),
    );
  });
}
