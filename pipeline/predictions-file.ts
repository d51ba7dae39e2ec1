import { PREDICTION_COLUMNS } from '../lib/base/text/prediction-columns.ts';
import { isoTime } from '../lib/base/time/iso-time.ts';
import { RowWriter } from '../lib/batch/output/row-writer.ts';
import type { Prediction } from '../schemas/results.ts';

const TYPES: Readonly<Record<string, string>> = {
  id: 'VARCHAR',
  time: 'TIMESTAMPTZ',
  origin: 'VARCHAR',
  destination: 'VARCHAR',
  version: 'BIGINT',
};

type Made = Pick<
  Prediction,
  'id' | 'time' | 'origin' | 'destination' | 'prediction' | 'low' | 'high' | 'version' | 'geodesicMetres'
>;

/** Every prediction as a row, at full precision. */
export class PredictionsFile extends RowWriter {
  constructor(path: string) {
    super(
      path,
      PREDICTION_COLUMNS.split(',').map((name) => ({ name, type: TYPES[name] ?? 'DOUBLE' })),
    );
  }

  addPrediction(made: Made, actual: number | null): void {
    const { id, origin, destination, prediction, low, high, version, geodesicMetres } = made;
    const time = isoTime(made.time);
    this.add([id, time, origin, destination, prediction, low, high, actual, version, geodesicMetres]);
  }
}
