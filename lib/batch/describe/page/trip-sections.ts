import { html, type Markup } from '../../../base/html/markup.ts';
import { counted } from '../../../base/text/counted.ts';
import type { Flows, TripGrid } from '../flows.ts';
import type { Measure } from '../measures.ts';
import { numberText, shareText, valueText } from '../number-text.ts';
import type { TripPictures } from '../pictures.ts';
import type { Hue } from './colour-scale.ts';
import { heatMap } from './heat-map.ts';
import { card, type Section, table } from './layout.ts';
import { tripMap } from './trip-map.ts';

const HUES: Readonly<Record<Measure['kind'], Hue>> = {
  distance: 'green',
  pace: 'orange',
  tip: 'purple',
  fare: 'green',
  asked: 'purple',
};
const BUSIEST_PAIRS = 10;

export function tripSections(pictures: TripPictures): Section[] {
  const { flows, week } = pictures;
  const hint = html`<p class="muted">These trips name no stations or zones. Give --zones to group their coordinates.</p>`;
  return [
    {
      title: 'Where and when',
      about: 'Hover over any shape for its figures.',
      size: 'large',
      cards: [mapCard(pictures), ...weekCards(week)],
    },
    {
      title: 'Origin by destination',
      about: flows ? aboutFlows(flows) : '',
      size: 'large',
      cards: flows ? flowCards(flows) : [card('', null, hint)],
    },
  ];
}

function mapCard({ shapes, places }: TripPictures): Markup {
  const map = tripMap(shapes, places);
  if (map === null)
    return card('Map', null, html`<p class="muted">No trip has coordinates. Give --stations or --zones.</p>`);
  if (places.zones.length > 0) return card('Zone map', 'Trips that start in each zone', map, 'tall');
  return card('Map', 'A dot’s area shows the trips that start there', map, 'tall');
}

function weekCards(week: TripGrid): Markup[] {
  const values = week.trips.map((line) => line.map((trips) => trips || null));
  const title = 'Trips by weekday and hour band';
  const trips = heatMap({ ...week, title, values, counts: week.trips, kind: 'level', hue: 'accent' });
  return [card(title, 'By the start. Bands differ in length', trips), ...measureCards(week)];
}

function aboutFlows({ kind, places, rows, trips, total }: Flows): string {
  const share = shareText(trips.flat().reduce((sum, count) => sum + count, 0) / (total || 1));
  const some = `The ${rows.length} busiest of ${numberText(places)} ${kind}, between which ${share} of the trips run`;
  const reading =
    'Rows are origins and columns destinations, in an order that puts like ones together. A blank has no trips.';
  return `${places > rows.length ? some : `All ${places} ${kind}`}. ${reading}`;
}

function flowCards(flows: Flows): Markup[] {
  const { total, leaving, arriving } = flows;
  const shares = (title: string, about: string, whole: (row: number, column: number) => number): Markup => {
    const values = flows.trips.map((line, row) => line.map((trips, column) => trips / whole(row, column) || null));
    return card(
      title,
      about,
      heatMap({ ...flows, title, values, counts: flows.trips, kind: 'amount', hue: 'accent', inPercent: true }),
    );
  };
  return [
    ...measureCards(flows),
    shares('Share of all trips', `Of ${counted(total, 'trip')} between known ${flows.kind}`, () => total),
    shares('Share by origin', 'Where the trips from each row go', (row) => leaving[row]),
    shares('Share by destination', 'Where the trips to each column come from', (_, column) => arriving[column]),
    busiestPairs(flows),
  ];
}

function busiestPairs({ kind, rows, trips, total, leaving, arriving }: Flows): Markup {
  const pairs = trips
    .flatMap((line, from) => line.map((count, to) => ({ from, to, count })))
    .filter(({ count }) => count > 0);
  const lines = pairs
    .sort((a, b) => b.count - a.count)
    .slice(0, BUSIEST_PAIRS)
    .map(({ from, to, count }) => [
      [from, to].map((place) => valueText(rows[place], 22)).join(' → '),
      numberText(count),
      ...[total, leaving[from], arriving[to]].map((whole) => shareText(count / whole)),
    ]);
  return card(
    'Busiest pairs',
    `Among these ${kind}`,
    table([['pair', 'trips', 'of all', 'of origin', 'of destination'], ...lines]),
  );
}

function measureCards(grid: TripGrid): Markup[] {
  return grid.measured.map(({ measure: { kind, title, about }, values }) => {
    const look = { kind: 'level', hue: HUES[kind], inPercent: kind === 'tip' } as const;
    return card(title, about, heatMap({ ...grid, ...look, title, values, counts: grid.trips }));
  });
}
