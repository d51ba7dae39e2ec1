import { counted } from '../../base/text/counted.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import type { PlaceColumns } from '../columns/place-columns.ts';
import type { InputSession } from '../input-session.ts';
import { Dictionary } from '../rows/dictionary.ts';
import { featureDecoder, featuresSql } from '../rows/feature-columns.ts';
import type { RowPlan } from '../rows/scan-rows.ts';
import { ACTUAL, idSql, numberPlaces, type SpooledTable, spool, TIME, tooLongRefusal } from '../rows/spooled-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { presentSql } from '../values/missing.ts';
import { startSpreader } from './coarse-starts.ts';
import { type PlaceSlots, placeDecoder } from './place-decoder.ts';
import { StationSightings } from './station-sightings.ts';
import type { TripLayout } from './trip-layout.ts';
import { type PlaceSql, tripSql } from './trip-sql.ts';

export interface SpooledTrips extends SpooledTable {
  readonly layout: TripLayout;
  readonly sightings: StationSightings;
}

interface TripPlan extends RowPlan {
  readonly slots: {
    readonly origin: PlaceSlots;
    readonly destination: PlaceSlots;
    readonly rider: number;
    readonly vehicle: number;
    readonly firstFeatureNumber: number;
    readonly firstFeatureWord: number;
  };
}

export async function spoolTrips(
  session: InputSession,
  layout: TripLayout,
  features: readonly FeatureColumn[],
): Promise<SpooledTrips> {
  const plan = planTrips(session, layout, features);
  const { slots } = plan;
  const dictionary = new Dictionary();
  const sightings = new StationSightings(dictionary);
  const spread = await startSpreader(session, layout);
  let endless = 0;
  const observe = (record: Float64Array): void => {
    if (spread !== null) record[TIME] += spread();
    if (Number.isNaN(record[ACTUAL])) endless++;
    sightings.add(record, slots.origin);
    sightings.add(record, slots.destination);
  };
  const checked = new Map([
    ...numberPlaces(features, slots.firstFeatureNumber),
    ...coordinatePlaces(layout.origin, slots.origin),
    ...coordinatePlaces(layout.destination, slots.destination),
  ]);
  const spooled = await spool(session, layout.table, plan, { dictionary, checked, observe });
  if (endless > 0 && !session.options.predicting && (layout.end ?? layout.duration) !== null) {
    session.warn(
      layout.table.name,
      `${counted(endless, 'trip')} with no readable end or duration can only be predicted`,
    );
  }
  const origin = placeDecoder(slots.origin, dictionary);
  const destination = placeDecoder(slots.destination, dictionary);
  const attributes = featureDecoder(features, dictionary, slots.firstFeatureNumber, slots.firstFeatureWord);
  const start: SpooledTable['start'] = (records, at, id, time, sequence) => ({
    type: 'TripStarted',
    id,
    time,
    sequence,
    origin: origin(records, at),
    destination: destination(records, at),
    rider: dictionary.texts[records[at + slots.rider] | 0],
    vehicle: slots.vehicle < 0 ? null : dictionary.texts[records[at + slots.vehicle] | 0],
    attributes: attributes(records, at),
  });
  return { ...spooled, layout, sightings, start };
}

function coordinatePlaces({ coordinates }: PlaceColumns, { latitude }: PlaceSlots): [number, string][] {
  if (coordinates === null || !('latitude' in coordinates)) return [];
  return [coordinates.latitude, coordinates.longitude].map(({ name }, offset) => [latitude + offset, name]);
}

function planTrips(session: InputSession, layout: TripLayout, features: readonly FeatureColumn[]): TripPlan {
  const query = new RowQuery(layout.table);
  const trip = tripSql(query, layout, session.options.timezone);
  const extra = featuresSql(layout.table, features);
  const numbers = [trip.time, trip.duration, ...extra.numbers];
  const latitudeSlot = ({ coordinates }: PlaceColumns, { latitude, longitude }: PlaceSql): number =>
    coordinates === null ? -1 : numbers.push(latitude, longitude) - 2;
  const latitudes = [latitudeSlot(layout.origin, trip.origin), latitudeSlot(layout.destination, trip.destination)];
  const words = [...extra.words];
  const wordSlot = (sql: string | null | false): number => (sql ? numbers.length + words.push(sql) - 1 : -1);
  const placeSlots = (columns: PlaceColumns, sql: PlaceSql, latitude: number): PlaceSlots => ({
    station: wordSlot((columns.station ?? columns.name) && sql.station),
    name: wordSlot(columns.coordinates && columns.station && (columns.name?.text ?? null)),
    zone: wordSlot(columns.zone && sql.zone),
    latitude,
  });
  const slots = {
    origin: placeSlots(layout.origin, trip.origin, latitudes[0]),
    destination: placeSlots(layout.destination, trip.destination, latitudes[1]),
    rider: wordSlot(trip.rider),
    vehicle: wordSlot(layout.vehicle && presentSql(layout.vehicle.text)),
    firstFeatureNumber: 2,
    firstFeatureWord: numbers.length,
  };
  const nowhere = ({ written, zone, latitude, longitude }: PlaceSql): string =>
    `${written} IS NULL AND ${zone} IS NULL AND NOT coalesce(isfinite(${latitude} + ${longitude}), false)`;
  const refusals = [
    [`${trip.time} IS NULL AND ${presentSql(layout.start.column.text)} IS NULL`, 'no_start_time'],
    [`${trip.time} IS NULL`, 'unreadable_start_time'],
    [trip.cancelled, 'placeholder_time'],
    [nowhere(trip.origin), 'no_origin'],
    tooLongRefusal(words, layout.id),
  ] as const;
  return { query, refusals, workarounds: trip.workarounds, numbers, words, id: idSql(session, layout.id), slots };
}
