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
}

const RULES: Readonly<Record<StreamKind, StreamRules>> = {
  trips: { flawOf: flawOfTrip, hasRelativeErrors: true, hasFirstGuess: true, hasSegments: true },
  readings: { flawOf: () => null, hasRelativeErrors: false, hasFirstGuess: false, hasSegments: false },
};

export const streamRulesOf = (settings: ModelSettings): StreamRules => RULES[streamKindOf(settings)];

function flawOfTrip(seconds: number, limits: DurationLimits): SetAsideReason | null {
  if (seconds < 0) return 'end_before_start';
  return seconds >= limits.minDurationSeconds && seconds <= limits.maxDurationSeconds ? null : 'duration_out_of_range';
}
