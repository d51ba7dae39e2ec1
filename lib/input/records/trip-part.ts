import { placeIn } from './record-places.ts';
import { durationIn, type TimeFields, timeIn } from './record-values.ts';
import { otherEvent, type PassedOver, type RecordView } from './record-view.ts';

export type TripPart = 'start' | 'end' | 'finished';

/** Which part of a trip a record tells. Without an event that says so, its fields do. */
export function partOf(view: RecordView): TripPart | PassedOver {
  const { fields, layout, event, clock, options } = view;
  const has = (from: TimeFields | null): boolean => timeIn(fields, from, clock) !== null;
  const hasOrigin = (): boolean => placeIn(fields, layout.origin) !== null;
  const isRow = layout.start !== null || layout.end !== null || (layout.origin !== null && layout.duration !== null);
  if (event?.meaning === 'other' && (event.sure || (!isRow && layout.origin === null && !isOwnEnd(view)))) {
    return otherEvent(event, options);
  }
  if (event?.meaning === 'start' && (event.sure || !isRow)) return 'start';
  if (event?.meaning === 'end' && (event.sure || !isRow)) {
    // Nothing tells whether a start was sent, unless the user names its event.
    return !options.startEvents?.length && has(layout.start) && hasOrigin() ? 'finished' : 'end';
  }
  if (!has(layout.start) && !hasOrigin() && (has(layout.end) || isOwnEnd(view))) return 'end';
  if (layout.end !== null) return has(layout.end) ? 'finished' : 'start';
  return durationIn(fields, layout.duration, { start: null, end: null }, options) === null ? 'start' : 'finished';
}

/** As on the pipeline's own topic: a time with a duration or a destination, or with nothing but the id. */
function isOwnEnd({ layout: { id, time, duration, destination }, fields }: RecordView): boolean {
  return id !== null && time !== null && (duration !== null || destination !== null || fields.names.length === 2);
}
