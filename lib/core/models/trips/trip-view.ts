import { weekdayOf } from '../../../base/time/bands.ts';
import type { FeatureBuffer } from '../../features/feature-buffer.ts';
import * as at from '../../features/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { categoryCode, ONLINE_GUESS, type TreeView } from '../boosting/tree-view.ts';
import { logSeconds, withinLimits } from './duration-limits.ts';
import { SECONDS_PER_METRE } from './first-guess.ts';

const NAMES = [
  ...[ONLINE_GUESS, 'trips on the pair', 'distance', 'route', 'route', 'hour', 'weekday', 'rider', 'round trip'],
  ...['origin', 'origin', 'origin', 'origin', 'destination', 'destination', 'destination', 'destination', 'bearing'],
];

/** The trees start between the first guess and the online model, which has since mended some of its errors. */
const ONLINE_TRUST = 0.5;

export function tripView(settings: PipelineSettings): TreeView {
  const own = settings.features;
  const logEffort = (buffer: FeatureBuffer, row: number) => Math.log(SECONDS_PER_METRE * buffer.effortMetres[row]);
  return {
    names: [...NAMES, ...own.map(({ name }) => name)],
    categorical: [...NAMES.map(() => false), ...own.map(({ kind }) => kind === 'category')],
    fill(buffer, row, values) {
      const features = buffer.featuresOf(row);
      values[0] = buffer.centre[row] - logEffort(buffer, row);
      values[1] = buffer.familiarity[row];
      values[2] = features[at.GEODESIC_METRES];
      values[3] = features[at.ROUTE_METRES] / (features[at.GEODESIC_METRES] + 1);
      values[4] = features[at.ROUTE_SECONDS] / (features[at.ROUTE_METRES] + 1);
      values[5] = features[at.HOUR];
      values[6] = weekdayOf(features[at.DAY]);
      values[7] = features[at.RIDER];
      values[8] = features[at.ROUND_TRIP];
      fillPoint(values, 9, features[at.ORIGIN_LATITUDE], features[at.ORIGIN_LONGITUDE]);
      fillPoint(values, 13, features[at.DESTINATION_LATITUDE], features[at.DESTINATION_LONGITUDE]);
      values[17] = Math.atan2(values[13] - values[9], values[14] - values[10]);
      for (let column = 0; column < own.length; column++) {
        const value = features[at.TRIP_FEATURE_COUNT + column];
        values[NAMES.length + column] = own[column].kind === 'category' ? categoryCode(value) : value;
      }
    },
    offset: (buffer, row) => ONLINE_TRUST * buffer.centre[row] + (1 - ONLINE_TRUST) * logEffort(buffer, row),
    onlineTrust: ONLINE_TRUST,
    centreOf: logSeconds,
    outcomeOf: Math.exp,
    predictionOf: (centre) => withinLimits(Math.exp(centre), settings),
    loss: Math.abs,
    growth: 0.25,
    // Meant to let a refit finish at 1,000 trips a second.
    delay: { share: 0.12, least: 100 },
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
