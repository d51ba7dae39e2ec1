import type { MapPlace } from '../../dashboard-state.ts';
import { element, fill, find } from '../dom.ts';
import { duration, percent } from '../format.ts';
import { getJson } from '../get-json.ts';
import type { View } from '../view.ts';
import type { TripChoice } from './map.ts';

interface Answer {
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  readonly version: number;
  readonly geodesicMetres: number | null;
  readonly routeSeconds: number | null;
  /** Of a refusal. */
  readonly message?: string;
}

const field = (name: string): HTMLSelectElement => find(`#trip [name=${name}]`);

/** Two stations, chosen on the map or from lists, and what the serving version predicts between them. */
export class TripForm implements TripChoice {
  private view: View | null = null;
  private listed = '';
  private next: 'from' | 'to' = 'from';
  private asked = 0;
  private readonly redraw: () => void;

  constructor(redraw: () => void) {
    this.redraw = redraw;
    const chosen = (event: Event): void => {
      event.preventDefault();
      this.chosen();
    };
    find('#trip').addEventListener('change', chosen);
    find('#trip').addEventListener('submit', chosen);
  }

  get from(): MapPlace | undefined {
    return this.placeIn('from');
  }

  get to(): MapPlace | undefined {
    return this.placeIn('to');
  }

  pick({ id }: MapPlace): void {
    field(this.next).value = id;
    if (this.next === 'from') field('to').value = '';
    this.next = this.next === 'from' ? 'to' : 'from';
    this.chosen();
  }

  update(view: View): void {
    const newVersion = view.state.serving?.version !== this.view?.state.serving?.version;
    this.view = view;
    const { places } = view.state;
    find('#trip').dataset.mode = places.length > 0 ? 'pick' : 'type';
    if (this.listPlaces(places) || newVersion) void this.ask('off');
  }

  private chosen(): void {
    this.redraw();
    void this.ask('polite');
  }

  private placeIn(name: string): MapPlace | undefined {
    const id = field(name).value;
    return this.view?.state.places.find((place) => place.id === id);
  }

  /** The two busiest stand chosen at first, so that the page opens with a prediction. */
  private listPlaces(places: readonly MapPlace[]): boolean {
    const sorted = places.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
    const ids = sorted.map(({ id }) => id).join('\n');
    // Replacing the options would close a list that someone has open.
    if (ids === this.listed || document.activeElement?.matches('#trip .pick select')) return false;
    const busiest = places.toSorted((a, b) => b.trips - a.trips);
    for (const [rank, name] of ['from', 'to'].entries()) {
      const kept = this.listed === '' ? (busiest[rank]?.id ?? '') : field(name).value;
      const options = sorted.map((place) => new Option(place.name, place.id));
      field(name).replaceChildren(new Option('Choose a station', ''), ...options);
      field(name).value = kept;
    }
    this.listed = ids;
    return true;
  }

  /** A screen reader is told of an answer that was asked for, not of each new version's. */
  private async ask(announce: 'polite' | 'off'): Promise<void> {
    const { view } = this;
    if (view === null) return;
    const turn = ++this.asked;
    const [from, to] = ['from', 'to'].map((name) => field(view.state.places.length ? name : `${name}Point`).value);
    const query = new URLSearchParams({ from, to, rider: field('rider').value, time: String(view.now || Date.now()) });
    const lines =
      from && to ? await answerLines(query, view) : [muted(from ? 'Now choose where to.' : 'Choose two places.')];
    if (turn !== this.asked) return;
    find('#answer').setAttribute('aria-live', announce);
    fill('#answer', ...lines);
  }
}

const muted = (text: string): HTMLElement => element('span', 'muted', text);

async function answerLines(query: URLSearchParams, view: View): Promise<HTMLElement[]> {
  const answer = await getJson<Answer>(`predict?${query}`).then(
    ({ body }) => body,
    () => null,
  );
  if (answer === null) return [muted('The server does not answer.')];
  if (answer.message !== undefined) return [muted(answer.message)];
  const { prediction, low, high, version, geodesicMetres, routeSeconds } = answer;
  const distance = geodesicMetres === null ? 'Unknown place' : `${(geodesicMetres / 1000).toFixed(1)} km apart`;
  return [
    element('span', 'value', duration(prediction)),
    element('span', '', `${percent(view.settings.coverage)} interval`),
    element('strong', '', `${duration(low)} to ${duration(high)}`),
    muted(routeSeconds === null ? 'No route estimate' : `Route estimate ${duration(routeSeconds)}`),
    muted(`${distance}, version ${version}`),
  ];
}
