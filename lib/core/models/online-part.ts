// Gives every online model one face, whichever interface it was written against and however it is stored.
import { decodeState, encodeState } from '../../base/state-codec.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import { type ModelSettings, streamKindOf } from '../settings/model-settings.ts';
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

export function openOnline(model: AnyModel, state: unknown, settings: ModelSettings): ColumnarRegressor {
  return 'columns' in model ? model.open(state, settings) : new RowByRow(model.open(state, settings), settings);
}

/** A copy that further learning leaves alone. It may write over the arrays of `unwanted`, an earlier version. */
export function freezeOnline(model: AnyModel, state: unknown, settings: ModelSettings, unwanted?: Parameters) {
  const { head, arrays } = storageOf(model, streamKindOf(settings)).parametersOf(state);
  const copies = Object.entries(arrays).map(([name, array]) => {
    const spare = unwanted?.arrays[name];
    if (spare?.length !== array.length) return [name, array.slice()];
    spare.set(array);
    return [name, spare];
  });
  return new OnlinePredictor(model, { head: structuredClone(head), arrays: Object.fromEntries(copies) }, settings);
}

export class OnlinePredictor implements PointPredictor {
  readonly parameters: PointPredictor['parameters'];
  readonly state: unknown;
  readonly #regressor: ColumnarRegressor;

  constructor(model: AnyModel, own: Parameters, settings: ModelSettings) {
    const storage = storageOf(model, streamKindOf(settings));
    this.parameters = { head: { [storage.key]: own.head }, arrays: own.arrays };
    this.state = storage.stateFrom(own, settings);
    this.#regressor = openOnline(model, this.state, settings);
  }

  predictRows(buffer: FeatureBuffer, rows: Rows): void {
    this.#regressor.predictRows(buffer, rows);
    const { treeScore } = buffer.of(estimateColumns);
    for (let index = 0; index < rows.length; index++) treeScore[rows[index]] = Number.NaN;
  }

  centres(): number[] {
    return this.#regressor.centres?.() ?? [];
  }

  explain(): Explanation {
    return this.#regressor.explain?.() ?? { equation: null, strongest: [] };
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
    const { prediction, rawScore, logCount } = buffer.of(estimateColumns);
    const { servable, rawScoreOf } = streamPartsOf(this.#settings);
    for (const row of rows) {
      const features = buffer.featuresOf(row);
      prediction[row] = servable(this.#regressor.predict(features), features, this.#settings);
      rawScore[row] = rawScoreOf(prediction[row]);
      logCount[row] = this.#regressor.logCount?.(features) ?? 0;
    }
  }

  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    for (const row of rows) this.#regressor.learn(buffer.featuresOf(row), buffer.actual[row]);
  }
}
