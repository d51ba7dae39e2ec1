// What is remembered of one series: a row of a `SeriesTable`.
import { clamp } from '../clamp.ts';

/** Versions store these by position. An error is the outcome less the model's answer, and a miss is the size of the served one's. */
const FIELDS = [
  'outcomes',
  // Since the series last jumped.
  'steadyOutcomes',
  // Of the same outcome, in a row.
  'repeats',
  // The last outcome as it was told, believed or not.
  'told',
  // These five are of the latest reading whose outcome was believed. Its time is 0 where there is no clock.
  'time',
  'hourOfWeek',
  'outcome',
  'change',
  'error',
  // The rest are fading means.
  'level',
  'quickError',
  'slowError',
  'quickMiss',
  'slowMiss',
  // The size of a change, where there was one.
  'step',
  // From the latest reading with an outcome to the one that is predicted.
  'gapMs',
] as const;

export const SERIES = Object.fromEntries(FIELDS.map((name, at) => [name, at])) as Readonly<
  Record<(typeof FIELDS)[number], number>
>;
export const SERIES_FIELDS = FIELDS.length;

/** What each mean remembers, in outcomes. */
const [QUICK, SLOW, LEVEL] = [6, 50, 200];
/** A change of more than this many usual steps is a jump, after which the means of what came before are void. */
const JUMP_STEPS = 50;

const STUCK_REPEATS = 24;

export interface SeriesOutcome {
  readonly time: number;
  readonly hourOfWeek: number;
  readonly gapMs: number;
  readonly outcome: number;
  readonly error: number;
  readonly miss: number;
}

/** The most that one outcome may count for in a slow mean. */
export const reachOf = (series: Float64Array): number => JUMP_STEPS * series[SERIES.step] || Number.POSITIVE_INFINITY;

/** A sensor that is stuck shows nothing of how far off it will be once it moves. */
export const isStuck = (series: Float64Array): boolean => series[SERIES.repeats] >= STUCK_REPEATS;

export function remember(series: Float64Array, { time, hourOfWeek, gapMs, outcome, error, miss }: SeriesOutcome): void {
  const reach = reachOf(series);
  const change = series[SERIES.outcomes]++ > 0 ? outcome - series[SERIES.outcome] : 0;
  if (Math.abs(change) > reach) series[SERIES.steadyOutcomes] = 0;
  const [count, steady] = [series[SERIES.outcomes], ++series[SERIES.steadyOutcomes]];
  const fade = (field: number, value: number, memory: number): void => {
    series[field] += (value - series[field]) / memory;
  };
  fade(SERIES.level, outcome, Math.min(steady, LEVEL));
  fade(SERIES.quickError, error, Math.min(steady, QUICK));
  fade(SERIES.slowError, error, Math.min(steady, SLOW));
  series[SERIES.repeats] = change === 0 ? series[SERIES.repeats] + 1 : 0;
  if (!isStuck(series)) {
    fade(SERIES.quickMiss, Math.min(miss, reach), Math.min(count, QUICK));
    fade(SERIES.slowMiss, Math.min(miss, reach), Math.min(count, SLOW));
  }
  const step = Math.min(Math.abs(change), reach);
  if (step > 0) fade(SERIES.step, step, series[SERIES.step] > 0 ? Math.min(count - 1, SLOW) : 1);
  // A geometric mean, which a night without readings hardly moves.
  if (gapMs > 0)
    series[SERIES.gapMs] =
      (series[SERIES.gapMs] || gapMs) * (gapMs / (series[SERIES.gapMs] || gapMs)) ** (1 / clamp(count, 1, SLOW));
  // An outcome that was overtaken is not the latest. A negative gap says that the memory was ahead of the clock already.
  if (time < series[SERIES.time] && gapMs >= 0) return;
  series[SERIES.time] = time;
  series[SERIES.hourOfWeek] = Number.isNaN(hourOfWeek) ? -1 : hourOfWeek;
  series[SERIES.outcome] = outcome;
  series[SERIES.change] = steady > 1 ? change : 0;
  series[SERIES.error] = error;
}
