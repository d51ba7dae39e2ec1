import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { isPlace, type PlaceColumns } from '../columns/place-columns.ts';
import { describeOwnColumns, spareColumns } from '../columns/spare-columns.ts';
import { hasTimeOfDay } from '../columns/time-columns.ts';
import type { InputSession } from '../input-session.ts';
import { columnNamed, type RawTable } from '../tables/raw-table.ts';
import { defineRouteEnds, describeCoordinates } from '../values/coordinates.ts';
import { findDateOrder } from '../values/date-order.ts';
import { describeTime } from '../values/describe-time.ts';
import type { DateOrder } from '../values/time-sql.ts';
import { quoted } from '../wording.ts';
import type { TripColumns } from './trip-columns.ts';
import { type ChosenDuration, chooseDuration, countAgreeing } from './trip-duration.ts';

/** All that is needed to read a trip table's rows. */
export interface TripLayout extends TripColumns {
  readonly table: RawTable;
  readonly order: DateOrder | null;
  /** Null where the end time gives the duration, or nothing does. */
  readonly duration: ChosenDuration | null;
}

/** Settles what takes a look at the rows, and says what was understood. `features` if the user may choose some. */
export async function settleTripLayout(
  session: InputSession,
  table: RawTable,
  columns: TripColumns,
  features?: readonly FeatureColumn[],
): Promise<TripLayout> {
  const { start, end, origin, destination } = columns;
  if ([origin, destination].some(({ coordinates }) => coordinates !== null && 'route' in coordinates))
    await defineRouteEnds(session.database);
  const agreeing = end === null ? undefined : (order: DateOrder) => countAgreeing(session, table, columns, order);
  const order = await findDateOrder(session, table, end === null ? [start] : [start, end], agreeing);
  const layout = { ...columns, table, order, duration: await chooseDuration(session, table, columns, order) };
  const own = features ? describeOwnColumns(features, spareColumnsOf(layout, features)) : [];
  if (!table.roles) session.note(table.name, [describeLayout(layout, session.options.timezone), ...own].join('; '));
  if (!isPlace(destination))
    session.warn(
      table.name,
      'found no destination, so each is taken as open; if there is one, give --column destination=NAME',
    );
  if (!hasTimeOfDay(start)) {
    session.warn(
      table.name,
      `${quoted(start.column.name)} has no time of day; name one with --column start-clock=NAME`,
    );
  }
  if (layout.duration === null && end === null && !session.options.predicting) {
    session.warn(
      table.name,
      'found no end time and no duration, so nothing can be learned; give --column end=NAME or --column duration=NAME',
    );
  }
  return layout;
}

function spareColumnsOf(layout: TripLayout, features: readonly FeatureColumn[]): string[] {
  const { table, start, end, durations, origin, destination, rider, vehicle, id } = layout;
  const places = [origin, destination].flatMap(({ coordinates, ...ids }) => Object.values({ ...ids, ...coordinates }));
  const own = features.map(({ name }) => columnNamed(table, name));
  const used = [
    start.column,
    start.clock,
    end?.column,
    end?.clock,
    ...durations,
    ...places,
    rider,
    vehicle,
    id,
    ...own,
  ];
  const names = new Set(used.map((column) => (typeof column === 'object' ? column?.name : null)));
  return spareColumns(
    table.columns.filter(({ name, sample }) => !names.has(name) && sample.length > 0).map(({ name }) => name),
  );
}

function describeLayout(
  { start, end, order, duration, origin, destination, rider, vehicle, id }: TripLayout,
  timezone: string,
): string {
  const parts = [
    `start ${describeTime(start, order, timezone)}`,
    duration !== null && `duration ${quoted(duration.column.name)} (${duration.description})`,
    duration === null && end !== null && `duration until ${describeTime(end, order, timezone)}`,
    duration === null && end === null && 'no duration',
    `from ${describePlace(origin)}`,
    isPlace(destination) && `to ${describePlace(destination)}`,
    rider !== null && `rider ${quoted(rider.name)}`,
    vehicle !== null && `vehicle ${quoted(vehicle.name)}`,
    id !== null && `id ${quoted(id.name)}`,
  ];
  return `trips; ${parts.filter(Boolean).join('; ')}`;
}

export function describePlace({ station, name, zone, coordinates }: PlaceColumns): string {
  const key = station ?? name;
  const parts = [
    key && quoted(key.name),
    zone && `zone ${quoted(zone.name)}`,
    coordinates && describeCoordinates(coordinates),
  ];
  return parts.filter(Boolean).join(' at ');
}
