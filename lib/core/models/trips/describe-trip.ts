import type { Features } from '../../../../schemas/examples.ts';
import { hourBandOf } from '../../../base/time/bands.ts';
import { cellOfTrip } from '../../evaluation/segments.ts';
import * as at from '../../features/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import type { Sheet } from '../sheet.ts';
import { hashCrosses } from './crosses.ts';
import { effortMetres } from './first-guess.ts';
import { cellAt, join } from './places.ts';
import { kindOf, shapeOf } from './trip-kind.ts';

/** In cells to 16 km. */
const KILOMETRE_CELLS = 16;

/** Fills the columns that every model and baseline would otherwise work out again, at the start and at the end. */
export function describeTrip(sheet: Sheet, row: number, features: Features, settings: PipelineSettings): void {
  const shape = shapeOf(features);
  const metres = at.distanceMetres(features);
  const effort = effortMetres(shape, metres, settings);
  sheet.shape[row] = shape;
  sheet.kind[row] = kindOf(features, shape);
  sheet.hourBand[row] = hourBandOf(features[at.HOUR]);
  sheet.scoreCell[row] = cellOfTrip(features);
  sheet.metres[row] = metres;
  sheet.effortMetres[row] = effort;
  sheet.logMetres[row] = Math.log(effort);
  sheet.routeSeconds[row] = features[at.ROUTE_SECONDS];
  sheet.coarsePair[row] = join(
    features[at.ORIGIN_KEY] | 0 || cellAt(features, at.ORIGIN_LATITUDE, KILOMETRE_CELLS),
    features[at.DESTINATION_KEY] | 0 || cellAt(features, at.DESTINATION_LATITUDE, KILOMETRE_CELLS),
  );
  hashCrosses(sheet, row, features, settings.features);
}
