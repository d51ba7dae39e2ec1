import { Tally } from '../../../lib/stream/observability/tally.ts';
import type { Evaluation, Notice, ScoredOutcome, ScoreScope, VersionInfo } from '../../../schemas/results.ts';
import type { Forecast, MonitorState } from '../dashboard/dashboard-state.ts';
import { KindCharts } from './kind-charts.ts';
import type { PlaceErrors } from './place-errors.ts';
import { Ring } from './ring.ts';
import { Throughput } from './throughput.ts';
import { TripKinds } from './trip-kinds.ts';
import { VersionOutline } from './version-outline.ts';

export const KEPT_EVALUATIONS = 200;
const NO_SILENCE = { predictions: 0, spanMs: 0 };

/** What the dashboard knows of a pipeline, in bounded memory. It can stand as a trainer's listener. */
export class Monitor {
  private predictions = 0;
  private outcomes = 0;
  private unanswered = { predictions: 0, firstTime: 0 };
  /** Null unless the outcomes are read apart from the predictions: see `suspectSilence`. */
  private silence: MonitorState['unanswered'] | null = null;
  private lastOutcomeTime = Number.NEGATIVE_INFINITY;
  private hasRiders = false;
  /** A server that joins a pipeline later has no learning curve to show. */
  private sawBirth = false;
  private latestPrediction: Forecast | null = null;
  private evaluation: Evaluation | null = null;
  private readonly kinds = new TripKinds();
  private readonly chartsByKind = new Map<ScoreScope, KindCharts>();
  private readonly evaluations = new Ring<MonitorState['evaluations'][number]>(KEPT_EVALUATIONS);
  private readonly versions = new VersionOutline();
  private readonly notices = new Ring<Notice>(100);
  private readonly rejects = new Tally();
  private readonly throughput = new Throughput();

  /** The latest event time seen, or null. */
  get time(): number | null {
    return this.latestPrediction?.time ?? this.charts().timeline.time;
  }

  get places(): PlaceErrors {
    return this.charts().places;
  }

  predicted(prediction: Forecast): void {
    this.predictions++;
    // The two topics are read apart, so a prediction may come after outcomes that followed it.
    const isAnswered = prediction.time < this.lastOutcomeTime;
    if (!isAnswered && this.unanswered.predictions++ === 0) this.unanswered.firstTime = prediction.time;
    this.latestPrediction = prediction;
  }

  scored(outcome: ScoredOutcome): void {
    this.outcomes++;
    this.unanswered.predictions = 0;
    this.silence &&= NO_SILENCE;
    this.lastOutcomeTime = outcome.outcomeTime;
    this.hasRiders ||= outcome.rider !== 'unknown';
    this.sawBirth ||= outcome.version === 1;
    this.charts(this.kinds.add(outcome)).add(outcome);
  }

  /**
   * For a reader whose outcomes may lag behind its predictions. From the first call on, predictions count as unanswered
   * only once the function that it returns is called, to say that no outcome was on its way.
   */
  suspectSilence(): () => void {
    this.silence ??= NO_SILENCE;
    const [suspected, outcomes] = [this.unansweredNow(), this.outcomes];
    return () => {
      if (this.outcomes === outcomes) this.silence = suspected;
    };
  }

  versioned(info: VersionInfo): void {
    this.versions.add(info);
  }

  evaluated(evaluation: Evaluation): void {
    this.evaluation = evaluation;
    const rmse = Object.entries(evaluation.scores).flatMap(([model, { n, rmse }]) => (n > 0 ? [[model, rmse]] : []));
    this.evaluations.push({ time: evaluation.time, rmse: Object.fromEntries(rmse) });
  }

  noticed(notice: Notice): void {
    // A refusal shows in its version's status, and many of them would push drift and rollbacks out.
    if (notice.kind !== 'refused') this.notices.push(notice);
  }

  setAside(reason: string): void {
    this.rejects.add(reason);
  }

  rejected(reason: string, count = 1): void {
    if (count > 0) this.rejects.add(reason, count);
  }

  /** Call it once a second. */
  sampleThroughput(nowMs: number): void {
    this.throughput.sample(this.predictions, nowMs);
  }

  state(): MonitorState {
    const { predictions, outcomes, latestPrediction, evaluation } = this;
    const { timeline, learning, latestOutcomes, residuals, cells } = this.charts();
    return {
      predictions,
      outcomes,
      latestPrediction: latestPrediction && forecastOf(latestPrediction),
      unanswered: this.silence ?? this.unansweredNow(),
      hasRiders: this.hasRiders,
      kinds: this.kinds.scores,
      mainKind: this.kinds.main,
      cells: cells.list(),
      periods: { ...timeline.periods(), learning: this.sawBirth ? learning.periods : [] },
      latestOutcomes: latestOutcomes.toArray().map((outcome) => ({ ...forecastOf(outcome), actual: outcome.actual })),
      residuals: residuals.bins(),
      evaluation,
      evaluations: this.evaluations.toArray(),
      versions: this.versions.list(),
      notices: this.notices.toArray(),
      rejects: this.rejects.counts(),
      predictionsPerSecond: this.throughput.perSecond(),
    };
  }

  private unansweredNow(): MonitorState['unanswered'] {
    const { predictions, firstTime } = this.unanswered;
    return { predictions, spanMs: (this.latestPrediction?.time ?? 0) - firstTime };
  }

  private charts(kind = this.kinds.main): KindCharts {
    if (!this.chartsByKind.has(kind)) this.chartsByKind.set(kind, new KindCharts());
    return this.chartsByKind.get(kind) as KindCharts;
  }
}

/** Leaves out ids and places: a report that is passed around should not say who rode where. */
function forecastOf({ time, prediction, low, high }: Forecast): Forecast {
  return { time, prediction, low, high };
}
