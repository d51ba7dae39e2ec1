import { type FileHandle, open } from 'node:fs/promises';
import { csvCell } from '../lib/base/text/csv-cell.ts';
import { PREDICTION_COLUMNS } from '../lib/base/text/prediction-columns.ts';
import type { Prediction } from '../schemas/results.ts';

/** Every prediction as a CSV row, at full precision. */
export class PredictionsFile {
  readonly #file: FileHandle;
  #pending = `${PREDICTION_COLUMNS}\n`;

  private constructor(file: FileHandle) {
    this.#file = file;
  }

  static async create(path: string): Promise<PredictionsFile> {
    return new PredictionsFile(await open(path, 'w'));
  }

  add(made: Prediction, actual: number | null): void {
    const trip = `${csvCell(made.id)},${new Date(made.time).toISOString()},${csvCell(made.origin)},${csvCell(made.destination)}`;
    const numbers = `${made.prediction},${made.low},${made.high},${actual ?? ''},${made.version},${made.geodesicMetres ?? ''}`;
    this.#pending += `${trip},${numbers}\n`;
  }

  async flush(): Promise<void> {
    const text = this.#pending;
    this.#pending = '';
    await this.#file.writeFile(text);
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
