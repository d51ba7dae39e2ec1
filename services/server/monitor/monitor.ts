import { Tally } from '../../../lib/stream/observability/tally.ts';
import type { Evaluation, Notice, ScoredOutcome, VersionInfo } from '../../../schemas/results.ts';
import type { Forecast, MonitorState } from '../dashboard/dashboard-state.ts';
import { LearningCurve } from './learning-curve.ts';
import { PlaceErrors } from './place-errors.ts';
import { Residuals } from './residuals.ts';
import { Ring } from './ring.ts';
import { Throughput } from './throughput.ts';
import { Timeline } from './timeline.ts';

export const KEPT_VERSIONS = 40;
export const KEPT_EVALUATIONS = 200;

/** What the dashboard knows of a pipeline, in bounded memory. It can stand as a trainer's listener. */
export class Monitor {
  readonly places = new PlaceErrors();
  private predictions = 0;
  private outcomes = 0;
  /** Outcomes by what they could be shown as: usual, open, or after the fact. */
  private readonly candidates = [0, 0, 0];
  private latestPrediction: Forecast | null = null;
  private evaluation: Evaluation | null = null;
  private readonly timeline = new Timeline();
  private readonly learning = new LearningCurve();
  private readonly residuals = new Residuals();
  private readonly latestOutcomes = new Ring<ScoredOutcome>(600);
  private readonly evaluations = new Ring<MonitorState['evaluations'][number]>(KEPT_EVALUATIONS);
  private readonly versions = new Ring<VersionInfo>(KEPT_VERSIONS);
  private readonly notices = new Ring<Notice>(100);
  private readonly rejects = new Tally();
  private readonly throughput = new Throughput();

  /** The latest event time seen, or null. */
  get time(): number | null {
    return this.latestPrediction?.time ?? this.timeline.time;
  }

  predicted(prediction: Forecast): void {
    this.predictions++;
    this.latestPrediction = prediction;
  }

  scored(outcome: ScoredOutcome): void {
    this.outcomes++;
    if (!this.isShown(outcome)) return;
    this.timeline.add(outcome);
    this.learning.add(outcome);
    this.residuals.add(outcome.actual, outcome.prediction);
    this.latestOutcomes.push(outcome);
    this.places.add(outcome.origin, outcome.error);
  }

  versioned(info: VersionInfo): void {
    this.versions.push(info);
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
    return {
      predictions,
      outcomes,
      latestPrediction: latestPrediction && forecastOf(latestPrediction),
      periods: { ...this.timeline.periods(), learning: this.learning.periods },
      latestOutcomes: this.latestOutcomes
        .toArray()
        .map((outcome) => ({ ...forecastOf(outcome), actual: outcome.actual })),
      residuals: this.residuals.bins(),
      evaluation,
      evaluations: this.evaluations.toArray(),
      versions: this.versions.toArray(),
      notices: this.notices.toArray(),
      rejects: this.rejects.counts(),
      predictionsPerSecond: this.throughput.perSecond(),
    };
  }

  /** The three kinds are scored apart, so the charts follow the one that the pipeline has had most of. */
  private isShown({ group, openDestination, afterTheFact }: ScoredOutcome): boolean {
    if (group !== 'headline' && !openDestination) return false;
    const kind = afterTheFact ? 2 : openDestination ? 1 : 0;
    return ++this.candidates[kind] === Math.max(...this.candidates);
  }
}

/** Leaves out ids and places: a report that is passed around should not say who rode where. */
function forecastOf({ time, prediction, low, high }: Forecast): Forecast {
  return { time, prediction, low, high };
}
