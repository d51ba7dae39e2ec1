import { COLD_START_COLUMN, PREDICTION_COLUMNS } from '../lib/base/text/prediction-columns.ts';
import { RowWriter } from '../lib/batch/output/row-writer.ts';
import type { Prediction } from '../schemas/results.ts';

const TYPES: Readonly<Record<string, string>> = {
  id: 'VARCHAR',
  time: 'TIMESTAMPTZ',
  origin: 'VARCHAR',
  destination: 'VARCHAR',
  version: 'BIGINT',
  [COLD_START_COLUMN]: 'BOOLEAN',
};

type Made = Pick<
  Prediction,
  'id' | 'time' | 'origin' | 'destination' | 'prediction' | 'low' | 'high' | 'version' | 'geodesicMetres' | 'coldStart'
>;

/** Every prediction as a row, at full precision. */
export class PredictionsFile extends RowWriter {
  readonly #marksColdStarts: boolean;

  constructor(path: string, marksColdStarts = false) {
    const names = [...PREDICTION_COLUMNS.split(','), ...(marksColdStarts ? [COLD_START_COLUMN] : [])];
    super(
      path,
      names.map((name) => ({ name, type: TYPES[name] ?? 'DOUBLE' })),
    );
    this.#marksColdStarts = marksColdStarts;
  }

  addPrediction(made: Made, actual: number | null): void {
    const { id, time, origin, destination, prediction, low, high, version, geodesicMetres } = made;
    const cells = [id, time, origin, destination, prediction, low, high, actual, version, geodesicMetres];
    this.add(this.#marksColdStarts ? [...cells, String(made.coldStart)] : cells);
  }
}
