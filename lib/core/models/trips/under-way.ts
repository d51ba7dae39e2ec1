import type { LearningSettings } from '../../settings/pipeline-settings.ts';
import { clamp } from '../clamp.ts';
import type { Estimate } from '../estimates.ts';

type Interval = Pick<Estimate, 'prediction' | 'low' | 'high'>;

type Limits = Pick<LearningSettings, 'coverage' | 'minDurationSeconds' | 'maxDurationSeconds'>;

export interface UnderWay extends Interval {
  /** `prediction` less the seconds that have passed. */
  readonly remaining: number;
}

/** Of a trip's misses, about this share falls under `low`. */
const UNDER_SHARE = 0.28;
/** The lower this is, the longer the tail beyond `high`. Measured in the interval's own reach, cities differ little. */
const TAIL_BEND = 1.5;
/** The tail is a guess, so an interval that rests on it alone aims at this share fewer misses. */
const TAIL_CAUTION = 0.35;
/** An interval that a duration limit has cut says too little of the spread. */
const LEAST_LOG_REACH = 0.05;
/** A trip that is near the longest duration, or past it, may still last this many times as long as it has. */
const OVERRUN = 1.25;

const logOdds = (share: number): number => Math.log((1 - share) / share);

/**
 * The whole duration of a trip that has lasted `elapsedSeconds`, from the answer at its start. It lays a distribution
 * through that answer's three numbers and cuts off what can no longer happen, so it suits every model and version.
 */
export function underWay(atStart: Interval, elapsedSeconds: number, limits: Limits): UnderWay {
  const { prediction, low, high } =
    elapsedSeconds < limits.minDurationSeconds ? atStart : cutOff(atStart, elapsedSeconds, limits);
  return { prediction, low, high, remaining: prediction - elapsedSeconds };
}

function cutOff(atStart: Interval, elapsedSeconds: number, limits: Limits): Interval {
  const { shareOver, secondsWith } = distributionOf(atStart, 1 - limits.coverage);
  const longest = Math.max(limits.maxDurationSeconds, OVERRUN * elapsedSeconds);
  const [left, beyond] = [shareOver(elapsedSeconds), shareOver(longest)];
  const misses = (1 - limits.coverage) * (1 - TAIL_CAUTION * (1 - left));
  const exceededBy = (share: number): number =>
    clamp(secondsWith(beyond + share * (left - beyond)), elapsedSeconds, longest);
  return {
    prediction: exceededBy(0.5),
    low: exceededBy(1 - UNDER_SHARE * misses),
    high: exceededBy((1 - UNDER_SHARE) * misses),
  };
}

/** The log odds of having ended grow in step with log seconds up to the median, and ever more slowly after it. */
function distributionOf({ prediction, low, high }: Interval, misses: number) {
  const slopeBelow = logOdds(UNDER_SHARE * misses) / Math.max(Math.log(prediction / low), LEAST_LOG_REACH);
  const bend = TAIL_BEND * Math.max(Math.log(high / prediction), LEAST_LOG_REACH);
  const slopeAbove = logOdds((1 - UNDER_SHARE) * misses) / Math.log1p(1 / TAIL_BEND);
  return {
    shareOver(seconds: number): number {
      const log = Math.log(seconds / prediction);
      return 1 / (1 + Math.exp(log < 0 ? slopeBelow * log : slopeAbove * Math.log1p(log / bend)));
    },
    secondsWith(shareOver: number): number {
      const odds = logOdds(shareOver);
      return prediction * Math.exp(odds < 0 ? odds / slopeBelow : bend * Math.expm1(odds / slopeAbove));
    },
  };
}
