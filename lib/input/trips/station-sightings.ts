import type { Station } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { isPossiblePoint } from '../../base/geo/geodesic.ts';
import type { Dictionary } from '../rows/dictionary.ts';
import type { PlaceSlots } from './place-decoder.ts';

/** What a table's rows say of stations: how often each is used, and where it was first seen. */
export class StationSightings {
  readonly #dictionary: Dictionary;
  readonly #uses: number[] = [];
  readonly #seen: (Station | null)[] = [];

  constructor(dictionary: Dictionary) {
    this.#dictionary = dictionary;
  }

  add(record: Float64Array, slots: PlaceSlots): void {
    if (slots.station === -1) return;
    const code = record[slots.station] | 0;
    while (this.#uses.length <= code) {
      this.#uses.push(0);
      this.#seen.push(null);
    }
    this.#uses[code]++;
    if (slots.latitude === -1 || this.#seen[code] !== null) return;
    const { texts } = this.#dictionary;
    const [key, latitude, longitude] = [texts[code], record[slots.latitude], record[slots.latitude + 1]];
    if (key === null || !isPossiblePoint(latitude, longitude)) return;
    const name = (slots.name === -1 ? null : texts[record[slots.name]]) || key;
    this.#seen[code] = { id: canonicalId(key), name, latitude, longitude, validFrom: 0, observed: true };
  }

  get stations(): Station[] {
    const byId = new Map<string, Station>();
    for (const station of this.#seen) if (station !== null && !byId.has(station.id)) byId.set(station.id, station);
    return [...byId.values()];
  }

  /** Each spelling of a station, with the number of trip ends at it. */
  get uses(): [string, number][] {
    return this.#uses.flatMap((count, code) => {
      const text = this.#dictionary.texts[code];
      return text === null || count === 0 ? [] : [[text, count] as [string, number]];
    });
  }
}
