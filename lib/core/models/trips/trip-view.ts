import { weekdayOf } from '../../../base/time/bands.ts';
import { TRIP, TRIP_FEATURE_COUNT } from '../../features/features.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { categoryCode, ONLINE_GUESS, type TreeView } from '../boosting/tree-view.ts';
import { estimateColumns } from '../estimates.ts';
import { logSeconds, withinLimits } from './duration-limits.ts';
import { SECONDS_PER_METRE } from './first-guess.ts';
import { tripColumns } from './trip-columns.ts';

const NAMES = [
  ...[ONLINE_GUESS, 'trips on the pair', 'distance', 'route', 'route', 'hour', 'weekday', 'rider', 'round trip'],
  ...['origin', 'origin', 'origin', 'origin', 'destination', 'destination', 'destination', 'destination', 'bearing'],
];

/** The trees start between the first guess and the online model, which has since mended some of its errors. */
const ONLINE_TRUST = 0.5;

export function tripView(settings: ModelSettings): TreeView {
  const own = settings.features;
  return {
    names: [...NAMES, ...own.map(({ name }) => name)],
    categorical: [...NAMES.map(() => false), ...own.map(({ kind }) => kind === 'category')],
    read(buffer) {
      const { rawScore, logCount } = buffer.of(estimateColumns);
      const { effortMetres } = buffer.of(tripColumns);
      const logEffort = (row: number): number => Math.log(SECONDS_PER_METRE * effortMetres[row]);
      return {
        fill(row, values) {
          const features = buffer.featuresOf(row);
          values[0] = rawScore[row] - logEffort(row);
          values[1] = logCount[row];
          values[2] = features[TRIP.geodesicMetres];
          values[3] = features[TRIP.routeMetres] / (features[TRIP.geodesicMetres] + 1);
          values[4] = features[TRIP.routeSeconds] / (features[TRIP.routeMetres] + 1);
          values[5] = features[TRIP.hour];
          values[6] = weekdayOf(features[TRIP.day]);
          values[7] = features[TRIP.rider];
          values[8] = features[TRIP.roundTrip];
          fillPoint(values, 9, features[TRIP.originLatitude], features[TRIP.originLongitude]);
          fillPoint(values, 13, features[TRIP.destinationLatitude], features[TRIP.destinationLongitude]);
          values[17] = Math.atan2(values[13] - values[9], values[14] - values[10]);
          for (let column = 0; column < own.length; column++) {
            const value = features[TRIP_FEATURE_COUNT + column];
            values[NAMES.length + column] = own[column].kind === 'category' ? categoryCode(value) : value;
          }
        },
        offset: (row) => ONLINE_TRUST * rawScore[row] + (1 - ONLINE_TRUST) * logEffort(row),
      };
    },
    onlineTrust: ONLINE_TRUST,
    rawScoreOf: logSeconds,
    outcomeOf: Math.exp,
    predictionOf: (rawScore) => withinLimits(Math.exp(rawScore), settings),
    loss: Math.abs,
    growth: 0.25,
    // Meant to let a refit finish at 1,000 trips a second, and in a mature model at the speed of a backtest.
    delay: { share: 0.12, least: 100, spareShare: 0.75 },
    options: (rows) => ({
      loss: 'absolute',
      trees: Math.min(100, Math.ceil(0.7 * Math.sqrt(rows))),
      rate: 0.1,
      leaves: 48,
      minLeafRows: 50,
      columnShare: 0.6,
      bins: 63,
    }),
  };
}

/** With both diagonals, as streets seldom run north and east. */
function fillPoint(values: Float64Array, first: number, latitude: number, longitude: number): void {
  values[first] = latitude;
  values[first + 1] = longitude;
  values[first + 2] = latitude + 0.75 * longitude;
  values[first + 3] = latitude - 0.75 * longitude;
}
