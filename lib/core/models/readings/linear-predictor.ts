import type { Features } from '../../../../schemas/examples.ts';
import { mix } from '../../../base/random.ts';
import type { ModelSettings } from '../../settings/model-settings.ts';
import { equationText } from '../equation-text.ts';
import type { Explanation } from '../online-model.ts';
import { strongest } from '../strongest.ts';
import { type ColumnScale, standardised } from './column-scale.ts';

/** The linear model of readings, but for its table of levels. */
export interface LinearWeights {
  /** Readings learned since the model began or began again. */
  age: number;
  /** The prediction where every column is at its centre. */
  intercept: number;
  /** The recent mean absolute error. */
  error: number;
  /** By column, in the target's units: the effect of one spread, or for a category the recent size of its levels. */
  readonly weights: number[];
  readonly scales: ColumnScale[];
}

/** Each category, and each column's blank, has a level: what it adds to the prediction, and how often it was seen. */
const LEVELS = 2 ** 13;
const FAMILIAR_LEVEL_COUNT = 5;
const UNUSUAL_SPREADS = 3;

export function emptyLevels(): Float64Array {
  return new Float64Array(2 * LEVELS);
}

/** Where the level's effect is in the table. Its count is next to it. */
export function levelOf(column: number, value: number): number {
  return 2 * (mix(mix(column + 1) + (value | 0)) & (LEVELS - 1));
}

/** Reads the weights that it is given, also as they move. */
export class LinearPredictor {
  protected readonly settings: ModelSettings;
  private readonly head: LinearWeights;
  private readonly levels: Float64Array;

  constructor(settings: ModelSettings, head: LinearWeights, levels: Float64Array) {
    this.settings = settings;
    this.head = head;
    this.levels = levels;
  }

  predict(features: Features): number {
    const { weights, scales, intercept } = this.head;
    let sum = intercept;
    for (let column = 0; column < weights.length; column++) {
      const value = features[column];
      sum += this.hasLevel(features, column)
        ? this.levels[levelOf(column, value)]
        : weights[column] * standardised(value, scales[column]);
    }
    return sum;
  }

  /** 3, less 1 for an unusual number or a rare category, and less 2 for a blank. */
  logCount(features: Features): number {
    const { scales } = this.head;
    let strangeness = 0;
    for (let column = 0; column < scales.length; column++) {
      const value = features[column];
      if (!Number.isFinite(value)) strangeness |= 2;
      else if (this.hasLevel(features, column))
        strangeness |= +(this.levels[levelOf(column, value) + 1] < FAMILIAR_LEVEL_COUNT);
      else strangeness |= +(Math.abs(standardised(value, scales[column])) > UNUSUAL_SPREADS);
    }
    return 3 - strangeness;
  }

  isCold(): boolean {
    return this.head.age === 0;
  }

  centres(): number[] {
    return this.settings.features.map(({ kind }, column) =>
      kind === 'number' ? this.head.scales[column].centre : Number.NaN,
    );
  }

  explain(): Explanation {
    const { weights, scales } = this.head;
    const columns = this.settings.features;
    const terms: [string, number][] = [];
    let intercept = this.head.intercept;
    let effects = '';
    columns.forEach(({ name, kind }, column) => {
      const { spread, centre } = scales[column];
      const coefficient = spread > 0 ? weights[column] / spread : 0;
      intercept -= coefficient * centre;
      if (kind === 'number') terms.push([name, coefficient]);
      else effects += ` + effect of ${name}`;
    });
    return {
      equation: equationText(this.settings.target ?? '', intercept, terms) + effects,
      strongest: strongest(columns.map(({ name }, column) => [name, Math.abs(weights[column])])),
    };
  }

  protected hasLevel(features: Features, column: number): boolean {
    return this.settings.features[column].kind === 'category' || !Number.isFinite(features[column]);
  }
}
