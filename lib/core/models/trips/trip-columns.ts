import { hourBandOf } from '../../../base/time/bands.ts';
import type { ColumnSet } from '../../features/feature-buffer.ts';
import { distanceMetres, isOpenTrip, TRIP } from '../../features/features.ts';
import { effortMetres } from './first-guess.ts';
import { BLOCKS, destinationOf, districtOf, join, originOf } from './places.ts';
import { kindOf, shapeOf } from './trip-kind.ts';

export interface TripColumns {
  /** See `shapeOf`, `kindOf`, `hourBandOf`, `distanceMetres` and `effortMetres`. */
  readonly shape: Int32Array;
  readonly kind: Int32Array;
  readonly hourBand: Int32Array;
  readonly metres: Float64Array;
  readonly effortMetres: Float64Array;
  /** A key for each place, the hash of the two, and that of their districts. */
  readonly origin: Int32Array;
  readonly destination: Int32Array;
  readonly pair: Int32Array;
  readonly districts: Int32Array;
  /** Of its start, in local time since 1970. */
  readonly minute: Int32Array;
  /** 1 where the destination is open, else 0. */
  readonly isOpen: Int32Array;
}

/** What the intervals, the trees and the baselines read of a trip, whatever the online model. */
export const tripColumns: ColumnSet<TripColumns> = {
  create: (buffer) => ({
    shape: buffer.integers(),
    kind: buffer.integers(),
    hourBand: buffer.integers(),
    metres: buffer.doubles(),
    effortMetres: buffer.doubles(),
    origin: buffer.integers(),
    destination: buffer.integers(),
    pair: buffer.integers(),
    districts: buffer.integers(),
    minute: buffer.integers(),
    isOpen: buffer.integers(),
  }),
  derive(columns, row, features, limits) {
    const shape = shapeOf(features);
    columns.shape[row] = shape;
    columns.isOpen[row] = +isOpenTrip(features);
    columns.kind[row] = kindOf(features, shape);
    columns.hourBand[row] = hourBandOf(features[TRIP.hour]);
    columns.metres[row] = distanceMetres(features);
    columns.effortMetres[row] = effortMetres(features, limits);
    columns.origin[row] = originOf(features, BLOCKS);
    columns.destination[row] = destinationOf(features, BLOCKS);
    columns.pair[row] = join(columns.origin[row], columns.destination[row]);
    columns.districts[row] = join(
      districtOf(features[TRIP.originLatitude], features[TRIP.originLongitude]),
      districtOf(features[TRIP.destinationLatitude], features[TRIP.destinationLongitude]),
    );
    columns.minute[row] = 60 * (24 * features[TRIP.day] + features[TRIP.hour]);
  },
};
