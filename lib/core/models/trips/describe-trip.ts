import type { Features } from '../../../../schemas/examples.ts';
import { hourBandOf } from '../../../base/time/bands.ts';
import { cellOfTrip } from '../../evaluation/segments.ts';
import type { FeatureBuffer } from '../../features/feature-buffer.ts';
import * as at from '../../features/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { hashCrosses } from './crosses.ts';
import { effortMetres } from './first-guess.ts';
import { cellAt, join } from './places.ts';
import { kindOf, shapeOf } from './trip-kind.ts';

/** In cells to 16 km. */
const KILOMETRE_CELLS = 16;

/** Fills the columns that every model and baseline would otherwise work out again, at the start and at the end. */
export function describeTrip(buffer: FeatureBuffer, row: number, features: Features, settings: PipelineSettings): void {
  const shape = shapeOf(features);
  const metres = at.distanceMetres(features);
  const effort = effortMetres(shape, metres, settings);
  buffer.shape[row] = shape;
  buffer.kind[row] = kindOf(features, shape);
  buffer.hourBand[row] = hourBandOf(features[at.HOUR]);
  buffer.scoreCell[row] = cellOfTrip(features);
  buffer.metres[row] = metres;
  buffer.effortMetres[row] = effort;
  buffer.logMetres[row] = Math.log(effort);
  buffer.routeSeconds[row] = features[at.ROUTE_SECONDS];
  buffer.coarsePair[row] = join(
    features[at.ORIGIN_KEY] | 0 || cellAt(features, at.ORIGIN_LATITUDE, KILOMETRE_CELLS),
    features[at.DESTINATION_KEY] | 0 || cellAt(features, at.DESTINATION_LATITUDE, KILOMETRE_CELLS),
  );
  hashCrosses(buffer, row, features, settings.features);
}
