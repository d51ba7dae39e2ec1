import type { MapPlace } from '../../dashboard-state.ts';
import { element, fill, find, show } from '../dom.ts';
import type { Point } from '../projection.ts';
import type { View } from '../view.ts';
import type { Spot, TripChoice } from './map.ts';
import { answerLines, muted } from './trip-answer.ts';

type End = 'from' | 'to';

const field = (name: string): HTMLInputElement => find(`#trip [name=${name}]`);
const textOf = ({ latitude, longitude }: Point): string => `${latitude},${longitude}`;

/** A trip, chosen on the map or in the fields, and what the serving version predicts for it. */
export class TripForm implements TripChoice {
  private view: View | null = null;
  private listed = '';
  private next: End = 'from';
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

  get from(): Point | undefined {
    return this.pointIn('from');
  }

  get to(): Point | undefined {
    return this.pointIn('to');
  }

  pick(spot: Spot): void {
    if (this.hasLists && !('id' in spot)) return;
    this.endField(this.next).value = this.hasLists && 'id' in spot ? spot.id : textOf(spot);
    if (this.next === 'from') this.endField('to').value = '';
    this.next = this.next === 'from' ? 'to' : 'from';
    this.chosen();
  }

  update(view: View): void {
    const newVersion = view.state.serving?.version !== this.view?.state.serving?.version;
    if (this.view === null) addColumnFields(view);
    this.view = view;
    find('#trip').dataset.mode = this.hasLists ? 'pick' : 'type';
    const ridersChanged = find('#rider').hidden === view.state.hasRiders;
    show('#rider', view.state.hasRiders);
    const changed = this.hasLists ? this.listPlaces(view.state.places) : this.suggestCells(view);
    if (changed || ridersChanged || newVersion) void this.ask('off');
  }

  /** Where most trips start at bare coordinates, places are typed. */
  private get hasLists(): boolean {
    const { places = [], cells = [] } = this.view?.state ?? {};
    const trips = (spots: readonly Spot[]): number => spots.reduce((sum, spot) => sum + spot.trips, 0);
    return places.length > 0 && trips(places) >= trips(cells);
  }

  /** A pipeline that has had open trips is asked about one while no destination is chosen. */
  private get takesOpenTrips(): boolean {
    return this.view?.state.kinds.open_destination !== undefined;
  }

  private endField(end: End): HTMLInputElement {
    return field(this.hasLists ? end : `${end}Point`);
  }

  private chosen(): void {
    this.redraw();
    void this.ask('polite');
  }

  private pointIn(end: End): Point | undefined {
    const { value } = this.endField(end);
    if (this.hasLists) return this.view?.state.places.find((place) => place.id === value);
    const [latitude, longitude] = value.split(',').map(Number);
    return Number.isFinite(latitude + longitude) ? { latitude, longitude } : undefined;
  }

  /** The two busiest stand chosen at first, so that the page opens with a prediction. */
  private listPlaces(places: readonly MapPlace[]): boolean {
    const sorted = places.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
    const ids = [this.takesOpenTrips, ...sorted.map(({ id }) => id)].join('\n');
    // Replacing the options would close a list that someone has open.
    if (ids === this.listed || document.activeElement?.matches('#trip .pick select')) return false;
    const busiest = places.toSorted((a, b) => b.trips - a.trips);
    for (const [rank, name] of ['from', 'to'].entries()) {
      const isOpen = name === 'to' && this.takesOpenTrips;
      const first = isOpen && this.view?.state.mainKind === 'open_destination' ? '' : (busiest[rank]?.id ?? '');
      const kept = this.listed === '' ? first : field(name).value;
      const options = sorted.map((place) => new Option(place.name, place.id));
      field(name).replaceChildren(new Option(isOpen ? 'Open destination' : 'Choose a place', ''), ...options);
      field(name).value = kept;
    }
    this.listed = ids;
    return true;
  }

  /** The busiest cell and a middling one, as the two busiest are mostly neighbours. */
  private suggestCells({ state }: View): boolean {
    const busiest = state.cells.toSorted((a, b) => b.trips - a.trips);
    if (busiest.length < 2 || this.endField('from').value || document.activeElement?.matches('#trip input'))
      return false;
    this.endField('from').value = textOf(busiest[0]);
    this.endField('to').value = textOf(busiest[Math.ceil(busiest.length / 3)]);
    return true;
  }

  /** A screen reader is told of an answer that was asked for, not of each new version's. */
  private async ask(announce: 'polite' | 'off'): Promise<void> {
    const { view } = this;
    if (view === null) return;
    const turn = ++this.asked;
    const [from, to] = [this.endField('from').value, this.endField('to').value];
    const lines =
      from && (to || this.takesOpenTrips)
        ? await answerLines(queryOf(view, from, to), view)
        : [muted(from ? 'Now choose where to.' : 'Choose two places.')];
    if (turn !== this.asked) return;
    find('#answer').setAttribute('aria-live', announce);
    fill('#answer', ...lines);
  }
}

function addColumnFields({ settings }: View): void {
  const labels = settings.features.map(({ name }, column) => {
    const input = element('input', '');
    input.setAttribute('name', `column${column}`);
    return element('label', 'half', name, input);
  });
  find('#vehicle').after(...labels);
  // In a query string, a column of that name takes its place.
  show('#vehicle', !settings.features.some(({ name }) => name === 'vehicle'));
}

function queryOf({ now, state, settings }: View, from: string, to: string): URLSearchParams {
  const minutes = field('elapsed').value;
  const given = [
    ...settings.features.map(({ name }, column) => [name, field(`column${column}`).value]),
    ['from', from],
    to ? ['to', to] : ['openDestination', 'true'],
    ['time', field('time').value || String(Math.round((now || Date.now()) - 60_000 * Number(minutes)))],
    ['rider', state.hasRiders ? field('rider').value : ''],
    ['vehicle', field('vehicle').value],
    ['elapsed', minutes && String(60 * Number(minutes))],
  ];
  return new URLSearchParams(given.filter(([, value]) => value !== ''));
}
