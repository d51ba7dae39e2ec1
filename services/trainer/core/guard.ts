import type { FeatureBuffer, Rows } from '../../../lib/core/features/feature-buffer.ts';
import { estimateColumns } from '../../../lib/core/models/estimates.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { versionInterval } from './cadence.ts';
import { type StreamRules, streamRulesOf } from './stream-rules.ts';

export interface GuardState {
  /** Outcomes since the last verdict, and the wild ones among them. */
  heard: number;
  wild: number;
  /** The fading share of wild outcomes. */
  share: number;
  /** Outcomes that have waited under the alarm; null while there is none. */
  held: number | null;
  /** False from the start, and after a lasting change, until outcomes have been calm. */
  isArmed: boolean;
}

/** `sift` is to learn all but the wild outcomes. */
export type Verdict = 'learn' | 'wait' | 'sift';

/** In outcomes. About 25 wild ones in a row raise the alarm. */
const MEMORY = 32;
/** The alarm is for a share of wild outcomes that is this much over the share that should miss the interval. */
const ALARM_EXCESS = 0.35;
/** A model that has learned less has no right to doubt its outcomes. */
const LEAST_LEARNED = 300;

/**
 * Keeps a bad stretch of outcomes from being served. While many outcomes are wild, none is learned. If that passes, the
 * wild ones never are; if it lasts, the world has changed and all are.
 */
export class Guard {
  readonly state: GuardState;
  readonly #rules: StreamRules;
  readonly #alarmShare: number;

  constructor(settings: PipelineSettings, state?: GuardState) {
    this.state = state ?? { heard: 0, wild: 0, share: 0, held: null, isArmed: false };
    this.#rules = streamRulesOf(settings);
    this.#alarmShare = 1 - settings.coverage + ALARM_EXCESS;
  }

  hear(buffer: FeatureBuffer, ends: Rows): void {
    const { prediction, low, high } = buffer.of(estimateColumns);
    const { isWild } = this.#rules;
    for (let index = 0; index < ends.length; index++) {
      const row = ends[index];
      if (isWild(buffer.actual[row], prediction[row], low[row], high[row])) this.state.wild++;
    }
    this.state.heard += ends.length;
  }

  withoutWild(buffer: FeatureBuffer, rows: Rows): Rows {
    const { prediction, low, high } = buffer.of(estimateColumns);
    return rows.filter((row) => !this.#rules.isWild(buffer.actual[row], prediction[row], low[row], high[row]));
  }

  /** On the outcomes that wait, when a version is due. */
  verdict(learned: number): Verdict {
    const { state } = this;
    const { heard, wild } = state;
    state.share += (wild - heard * state.share) / Math.max(heard, MEMORY);
    state.heard = state.wild = 0;
    const isCalm = state.share < this.#alarmShare / 2;
    if (state.held === null && !(state.isArmed && state.share > this.#alarmShare)) {
      state.isArmed ||= isCalm && learned >= LEAST_LEARNED;
      return 'learn';
    }
    state.held = (state.held ?? 0) + heard;
    if (!isCalm && state.held <= this.#rules.longestBadStretch + versionInterval(learned)) return 'wait';
    state.held = null;
    state.isArmed = isCalm;
    return isCalm ? 'sift' : 'learn';
  }
}
