import type { Features } from '../../../../schemas/examples.ts';
import { mix } from '../../../base/random.ts';
import type { FeatureBuffer, Rows } from '../../features/feature-buffer.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { equationText } from '../equation-text.ts';
import type { Explanation } from '../model.ts';
import type { Part, PointPredictor } from '../point-model.ts';
import { strongest } from '../strongest.ts';
import { type ColumnScale, standardised } from './column-scale.ts';

/** The linear model of readings, but for its table of levels. */
export interface LinearHead {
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

export class LinearPredictor implements PointPredictor {
  readonly part: Part;
  private readonly settings: PipelineSettings;
  private readonly head: LinearHead;
  private readonly levels: Float64Array;

  constructor(settings: PipelineSettings, head: LinearHead, levels: Float64Array) {
    this.part = { head: { linear: head }, arrays: { levels } };
    this.settings = settings;
    this.head = head;
    this.levels = levels;
  }

  guess(buffer: FeatureBuffer, rows: Rows): void {
    for (const row of rows) {
      const { prediction, familiarity } = this.read(buffer.featuresOf(row));
      buffer.prediction[row] = prediction;
      buffer.centre[row] = prediction;
      buffer.familiarity[row] = familiarity;
      buffer.treeCentre[row] = Number.NaN;
    }
  }

  /** Familiarity is 3, less 1 for an unusual number or a rare category, and less 2 for a blank. */
  read(features: Features): { prediction: number; familiarity: number } {
    const { weights, scales, intercept } = this.head;
    let sum = intercept;
    let strangeness = 0;
    for (let column = 0; column < weights.length; column++) {
      const value = features[column];
      const blank = !Number.isFinite(value);
      if (blank || this.settings.features[column].kind === 'category') {
        const level = levelOf(column, value);
        sum += this.levels[level];
        strangeness |= blank ? 2 : +(this.levels[level + 1] < FAMILIAR_LEVEL_COUNT);
      } else {
        const spreads = standardised(value, scales[column]);
        sum += weights[column] * spreads;
        strangeness |= +(Math.abs(spreads) > UNUSUAL_SPREADS);
      }
    }
    return { prediction: sum, familiarity: 3 - strangeness };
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
}
