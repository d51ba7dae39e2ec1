// Gives every online model one face, whichever interface it was written against and however it is stored.
import { decodeState, encodeState } from '../../base/state-codec.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import { type ModelSettings, streamKindOf } from '../settings/model-settings.ts';
import { allFinite } from './all-finite.ts';
import { estimateColumns } from './estimates.ts';
import type { AnyModel, ColumnarRegressor, Explanation, Parameters, Regressor, Storage } from './online-model.ts';
import type { PointPredictor } from './point-model.ts';
import { streamPartsOf } from './stream-parts.ts';

/** A model with no `storage` of its own is stored whole, as in a snapshot, under the name of its kind of stream. */
export function storageOf(model: AnyModel, stream: string): Storage<unknown> {
  return (
    model.storage ?? {
      key: stream,
      parametersOf: (state) => ({ head: {}, arrays: { state: new Uint8Array(encodeState(state)) } }),
      stateFrom: ({ arrays }) => decodeState(Buffer.from(arrays.state as Uint8Array)),
    }
  );
}

/** Reads the state as it stands. */
export class OnlinePredictor implements PointPredictor {
  readonly regressor: ColumnarRegressor;
  readonly #state: unknown;
  readonly #storage: Storage<unknown>;
  readonly #isStoredWhole: boolean;

  constructor(model: AnyModel, state: unknown, settings: ModelSettings) {
    this.#state = state;
    this.#isStoredWhole = model.storage === undefined;
    this.regressor =
      'columns' in model ? model.open(state, settings) : new RowByRow(model.open(state, settings), settings);
    this.#storage = storageOf(model, streamKindOf(settings));
  }

  static load(model: AnyModel, own: Parameters, settings: ModelSettings): OnlinePredictor {
    return new OnlinePredictor(model, storageOf(model, streamKindOf(settings)).stateFrom(own, settings), settings);
  }

  get parameters(): PointPredictor['parameters'] {
    const { head, arrays } = this.#storage.parametersOf(this.#state);
    return { head: { [this.#storage.key]: head }, arrays };
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    this.regressor.predictRows(buffer, rows);
    const { treeScore } = buffer.of(estimateColumns);
    for (let index = 0; index < rows.length; index++) treeScore[rows[index]] = Number.NaN;
  }

  isFinite(longest?: number): boolean {
    return allFinite(this.#isStoredWhole ? this.#state : this.#storage.parametersOf(this.#state), longest);
  }

  centres(): number[] {
    return this.regressor.centres?.() ?? [];
  }

  explain(): Explanation {
    return this.regressor.explain?.() ?? { equation: null, strongest: [] };
  }
}

class RowByRow implements ColumnarRegressor {
  readonly explain: ColumnarRegressor['explain'];
  readonly centres: ColumnarRegressor['centres'];
  readonly #regressor: Regressor;
  readonly #settings: ModelSettings;

  constructor(regressor: Regressor, settings: ModelSettings) {
    this.explain = regressor.explain?.bind(regressor);
    this.centres = regressor.centres?.bind(regressor);
    this.#regressor = regressor;
    this.#settings = settings;
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    const { prediction, rawScore, logCount, coldStart } = buffer.of(estimateColumns);
    const { servable, rawScoreOf } = streamPartsOf(this.#settings);
    for (const row of rows) {
      const features = buffer.featuresOf(row);
      prediction[row] = servable(this.#regressor.predict(features), features, this.#settings);
      rawScore[row] = rawScoreOf(prediction[row]);
      logCount[row] = this.#regressor.logCount?.(features) ?? 0;
      coldStart[row] = this.#regressor.isCold?.() ? 1 : 0;
    }
  }

  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    for (const row of rows) this.#regressor.learn(buffer.featuresOf(row), buffer.actual[row]);
  }
}
