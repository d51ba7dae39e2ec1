import { TimeZone } from '../../../../lib/base/time/time-zone.ts';
import { UNDATED_BEFORE_MS } from '../../../../lib/core/features/features.ts';
import { streamKindOf } from '../../../../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../../../../lib/core/settings/pipeline-settings.ts';
import type { StreamKind } from '../../../../schemas/events.ts';
import { type Period, sumOf } from '../../monitor/period.ts';
import type { DashboardState } from '../dashboard-state.ts';
import { count, figure, timeTick } from './format.ts';

export type Range = 'whole' | 'recent';

const LOCAL_CLOCK = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });

/** The state, with the words, units and time axis that suit its kind of stream. */
export class View {
  readonly state: DashboardState;
  readonly settings: PipelineSettings;
  readonly live: boolean;
  /** Also the word for what it holds. */
  readonly things: StreamKind;
  readonly trips: boolean;
  /** The latest event time. */
  readonly now: number;
  readonly dated: boolean;
  /** The chosen range, each period summed with those just before it: single periods are too noisy to read. */
  readonly rolling: readonly Period[];
  private readonly zone: TimeZone;

  constructor(state: DashboardState, settings: PipelineSettings, live: boolean, range: Range) {
    this.state = state;
    this.settings = settings;
    this.live = live;
    this.things = streamKindOf(settings);
    this.trips = this.things === 'trips';
    this.now = Math.max(state.latestPrediction?.time ?? 0, state.periods.whole.at(-1)?.time ?? 0);
    this.dated = this.trips || this.now >= UNDATED_BEFORE_MS;
    this.rolling = rollingSums(state.periods[range]);
    this.zone = new TimeZone(settings.timezone);
  }

  get timeAxis() {
    return this.dated
      ? ({ type: 'utc', label: null, tickFormat: timeTick } as const)
      : ({ type: 'linear', label: 'Reading' } as const);
  }

  /** A position on `timeAxis`: the pipeline's local clock, or the reading's number. */
  position(time: number): number {
    return this.dated ? time + this.zone.offsetMs(time) : time / 1000 + 1;
  }

  when(time: number): string {
    return this.dated ? LOCAL_CLOCK.format(this.position(time)) : `reading ${count(this.position(time))}`;
  }

  amount(value: number): string {
    return this.trips ? `${count(value)} s` : figure(value);
  }
}

function rollingSums(periods: readonly Period[]): Period[] {
  const span = Math.min(16, Math.ceil(periods.length / 3));
  const sums = periods.map((_, at) => ({
    ...sumOf(periods.slice(Math.max(0, at + 1 - span), at + 1)),
    time: steadyTime(periods, at),
  }));
  return sums.slice(Math.min(2, span - 1));
}

/** The median among its neighbours, so that one event from a wrong clock does not stretch the time axis. */
function steadyTime(periods: readonly Period[], at: number): number {
  const times = periods.slice(Math.max(0, at - 1), at + 2).map(({ time }) => time);
  return times.length < 3 ? periods[at].time : times.sort((a, b) => a - b)[1];
}
