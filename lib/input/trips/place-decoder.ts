import type { Place } from '../../../schemas/events.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { SharedPlace } from '../../core/enrichment/shared-place.ts';
import type { Dictionary } from '../rows/dictionary.ts';

/** Where the parts of a place lie in a record; -1 for those that the table lacks. The longitude follows the latitude. */
export interface PlaceSlots {
  readonly station: number;
  readonly name: number;
  readonly zone: number;
  readonly latitude: number;
}

/** Reads places back from records. Rows of the same station share one object for as long as its coordinates stay. */
export function placeDecoder(slots: PlaceSlots, { texts }: Dictionary): (records: Float64Array, at: number) => Place {
  const ids = texts.map((text) => (text === null ? null : canonicalId(text)));
  const keySlot = slots.station === -1 ? slots.zone : slots.station;
  const last: (Place | null)[] = Array(texts.length + 1).fill(null);
  return (records, at) => {
    const key = keySlot === -1 ? texts.length : records[at + keySlot] | 0;
    const located =
      slots.latitude !== -1 && !Number.isNaN(records[at + slots.latitude] + records[at + slots.latitude + 1]);
    const latitude = located ? records[at + slots.latitude] : null;
    const longitude = located ? records[at + slots.latitude + 1] : null;
    const zone = slots.zone === -1 ? null : ids[records[at + slots.zone] | 0];
    const known = last[key];
    if (known !== null && known.latitude === latitude && known.longitude === longitude && known.zone === zone)
      return known;
    const place = new SharedPlace({ station: slots.station === -1 ? null : ids[key], zone, latitude, longitude });
    last[key] = place;
    return place;
  };
}
