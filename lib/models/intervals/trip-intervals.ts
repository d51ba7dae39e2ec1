import type { Features } from '../../../schemas/examples.ts';
import { hourBandOf } from '../../calendar/bands.ts';
import { HOUR } from '../../examples/features.ts';
import type { PipelineSettings } from '../../settings/pipeline-settings.ts';
import { clamp } from '../clamp.ts';
import type { Guess } from '../point-model.ts';
import { destinationKey, originKey } from '../trips/crosses.ts';
import { withinLimits } from '../trips/duration-limits.ts';
import { effortMetres } from '../trips/first-guess.ts';
import { join } from '../trips/places.ts';
import { kindOf } from '../trips/trip-kind.ts';
import type { IntervalState, Intervals } from './intervals.ts';
import { learnMargins, type MarginRules, marginAbove, marginBelow, startMargins } from './margins.ts';

/** For all trips, then by kind, distance, hour band, familiarity, predicted pace and pair: the order of `segment`. */
const DOUBTS = [30, 10, 60, 150, 150, 40, 60];
const SMALL_FAMILY = 256;
const PAIRS = 4096;
const FIRST_PAIR = 6 * SMALL_FAMILY;
/** Of the misses, the share that falls under the interval. */
const UNDER_SHARE = 0.5;

/** A power of √2 that is near the value, as a whole number. */
const halfOctave = (value: number): number => 32 - Math.clz32(value * value);

/** From prediction ÷ (1 + lower margin) to prediction × (1 + upper margin). */
export class TripIntervals implements Intervals {
  private readonly settings: PipelineSettings;
  private readonly rules: MarginRules;
  private readonly segments = new Int32Array(DOUBTS.length);

  constructor(settings: PipelineSettings) {
    const misses = 1 - settings.coverage;
    this.settings = settings;
    this.rules = { doubts: DOUBTS, under: misses * UNDER_SHARE, over: misses * (1 - UNDER_SHARE), step: 1 };
  }

  start(): IntervalState {
    const reach = -Math.log(1 - this.settings.coverage);
    return { unit: 1, outcomes: 0, margins: startMargins(FIRST_PAIR + PAIRS, 0.25 * reach, 0.4 * reach) };
  }

  surround({ margins }: IntervalState, features: Features, guess: Guess): void {
    const segments = this.segment(features, guess);
    guess.low = withinLimits(guess.prediction / (1 + marginBelow(margins, segments)), this.settings);
    guess.high = withinLimits(guess.prediction * (1 + marginAbove(margins, segments)), this.settings);
  }

  learn({ margins }: IntervalState, features: Features, guess: Guess, actual: number): void {
    const excess = (actual - guess.prediction) / Math.max(Math.min(actual, guess.prediction), 1);
    learnMargins(margins, this.segment(features, guess), excess, this.rules);
  }

  private segment(features: Features, { prediction, familiarity }: Guess): Int32Array {
    const { segments } = this;
    const kind = kindOf(features);
    const metres = effortMetres(features, this.settings);
    const row = kind << 4;
    segments[1] = SMALL_FAMILY + kind;
    segments[2] = 2 * SMALL_FAMILY + row + halfOctave(Math.min(metres / 250, 180));
    segments[3] = 3 * SMALL_FAMILY + row + (hourBandOf(features[HOUR]) & 7);
    segments[4] = 4 * SMALL_FAMILY + row + (familiarity & 15);
    segments[5] = 5 * SMALL_FAMILY + row + (clamp(15 * Math.sqrt(prediction / metres), 0, 15) | 0);
    segments[6] = FIRST_PAIR + (join(join(originKey(features), destinationKey(features)), kind) & (PAIRS - 1));
    return segments;
  }
}
