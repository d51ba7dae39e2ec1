// When things happen, always by a count of finished examples or by event time: the wall clock and fetch sizes have no say.
import { clamp } from '../../../lib/core/models/clamp.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { MicroBatch } from './micro-batch.ts';
import { streamRulesOf } from './stream-rules.ts';

/** Only readings get versions by count before this, as they have no first guess. */
export const INFANCY = 16;

/** The most examples from one version to the next: few while the model is young, and a bounded number later. */
export function versionInterval(learned: number): number {
  return clamp(Math.round(learned * 0.006), Math.min(learned, INFANCY), 8192);
}

/** Unseen examples on which new trees are tried before they may serve. */
export function trialLength(learned: number): number {
  return clamp(Math.round(versionInterval(learned) / 8), 8, 128);
}

/** The stream's time at the last version, and the time of the event that made it due. Null before the first. */
export interface VersionClockState {
  time: number | null;
  eventTime: number;
}

/**
 * Says when enough event time has passed for a version. It heeds an event's own time, as the stream's lags seven live
 * events behind, which may be hours. It heeds the stream's too, so that one clock that is far ahead cannot stop it.
 */
export class VersionClock {
  readonly state: VersionClockState;
  readonly #intervalMs: number;

  constructor(settings: PipelineSettings, state?: VersionClockState) {
    this.state = state ?? { time: null, eventTime: 0 };
    this.#intervalMs = 1000 * (settings.versionIntervalSeconds ?? streamRulesOf(settings).versionIntervalSeconds);
  }

  isDue({ clockTimes, eventTimes }: MicroBatch, at: number): boolean {
    const { time, eventTime } = this.state;
    const intervalMs = this.#intervalMs;
    return time === null || eventTimes[at] - eventTime >= intervalMs || Math.abs(clockTimes[at] - time) >= intervalMs;
  }

  restart(time: number, eventTime: number): void {
    this.state.time = time;
    this.state.eventTime = eventTime;
  }
}

/** The evidence that drift needs. A version's bias lasts until the next one mends it, and is no drift. */
export function driftPatience(learned: number): number {
  return versionInterval(learned) / 8;
}

/** Examples from one full-batch evaluation to the next. Windows overlap, so that every example is in one. */
export function evaluationInterval(learned: number, window: number): number {
  return clamp(Math.round(learned * 0.1), 50, window / 2);
}
