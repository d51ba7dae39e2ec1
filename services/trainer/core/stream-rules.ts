import { type DurationLimits, type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { StreamKind } from '../../../schemas/events.ts';
import type { SetAsideReason } from './trainer-listener.ts';

/** How the trainer treats one kind of stream. */
export interface StreamRules {
  /** Why an outcome cannot be learned, or null. */
  flawOf(actual: number, limits: DurationLimits): SetAsideReason | null;
  /** Drift is judged by errors as a share of the prediction, or long trips would drown the others. */
  readonly hasRelativeErrors: boolean;
  /** Before its first outcome, a model of readings cannot even know their scale. */
  readonly hasFirstGuess: boolean;
  readonly hasSegments: boolean;
  /** The default of `--version-interval`. */
  readonly versionIntervalSeconds: number;
  /** Whether an outcome is so far from what was served that a run of such is more likely a fault than news. */
  isWild(actual: number, prediction: number, low: number, high: number): boolean;
  /** In outcomes, beside those between two versions. A run of wild ones that lasts longer is believed. */
  readonly longestBadStretch: number;
}

const RULES: Readonly<Record<StreamKind, StreamRules>> = {
  trips: {
    flawOf: flawOfTrip,
    hasRelativeErrors: true,
    hasFirstGuess: true,
    hasSegments: true,
    versionIntervalSeconds: 300,
    isWild: (actual, prediction, low, high) =>
      actual > Math.max(high, 2 * prediction) || actual < Math.min(low, prediction / 2),
    longestBadStretch: 500,
  },
  readings: {
    flawOf: () => null,
    hasRelativeErrors: false,
    hasFirstGuess: false,
    hasSegments: false,
    versionIntervalSeconds: 1,
    isWild: (actual, prediction, low, high) => Math.abs(actual - prediction) > 4 * (high - low),
    longestBadStretch: 24,
  },
};

export const streamRulesOf = (settings: ModelSettings): StreamRules => RULES[streamKindOf(settings)];

function flawOfTrip(seconds: number, limits: DurationLimits): SetAsideReason | null {
  if (seconds < 0) return 'end_before_start';
  return seconds >= limits.minDurationSeconds && seconds <= limits.maxDurationSeconds ? null : 'duration_out_of_range';
}
