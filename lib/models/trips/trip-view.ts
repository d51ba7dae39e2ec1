import { weekdayOf } from '../../calendar/bands.ts';
import * as at from '../../examples/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { categoryCode, ONLINE_GUESS, type TreeView } from '../boosting/tree-view.ts';
import { logSeconds, withinLimits } from './duration-limits.ts';
import { effortMetres, SECONDS_PER_METRE } from './first-guess.ts';

const NAMES = [
  ...[ONLINE_GUESS, 'trips on the pair', 'distance', 'route', 'route', 'hour', 'weekday', 'rider', 'round trip'],
  ...['origin', 'origin', 'origin', 'origin', 'destination', 'destination', 'destination', 'destination', 'bearing'],
];

/** The trees start between the first guess and the online model, which has since mended some of its errors. */
const ONLINE_TRUST = 0.5;

export function tripView(settings: PipelineSettings): TreeView {
  const own = settings.features;
  const logEffort = (features: readonly number[]) => Math.log(SECONDS_PER_METRE * effortMetres(features, settings));
  return {
    names: [...NAMES, ...own.map(({ name }) => name)],
    categorical: [...NAMES.map(() => false), ...own.map(({ kind }) => kind === 'category')],
    fill(features, centre, familiarity, row) {
      row[0] = centre - logEffort(features);
      row[1] = familiarity;
      row[2] = features[at.GEODESIC_METRES];
      row[3] = features[at.ROUTE_METRES] / (features[at.GEODESIC_METRES] + 1);
      row[4] = features[at.ROUTE_SECONDS] / (features[at.ROUTE_METRES] + 1);
      row[5] = features[at.HOUR];
      row[6] = weekdayOf(features[at.DAY]);
      row[7] = features[at.RIDER];
      row[8] = features[at.ROUND_TRIP];
      fillPoint(row, 9, features[at.ORIGIN_LATITUDE], features[at.ORIGIN_LONGITUDE]);
      fillPoint(row, 13, features[at.DESTINATION_LATITUDE], features[at.DESTINATION_LONGITUDE]);
      row[17] = Math.atan2(row[13] - row[9], row[14] - row[10]);
      for (let column = 0; column < own.length; column++) {
        const value = features[at.TRIP_FEATURE_COUNT + column];
        row[NAMES.length + column] = own[column].kind === 'category' ? categoryCode(value) : value;
      }
    },
    offset: (features, centre) => ONLINE_TRUST * centre + (1 - ONLINE_TRUST) * logEffort(features),
    onlineTrust: ONLINE_TRUST,
    centreOf: logSeconds,
    predictionOf: (centre) => withinLimits(Math.exp(centre), settings),
    loss: (centre, actual) => Math.abs(withinLimits(Math.exp(centre), settings) - Math.exp(actual)),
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
function fillPoint(row: Float64Array, first: number, latitude: number, longitude: number): void {
  row[first] = latitude;
  row[first + 1] = longitude;
  row[first + 2] = latitude + 0.75 * longitude;
  row[first + 3] = latitude - 0.75 * longitude;
}
