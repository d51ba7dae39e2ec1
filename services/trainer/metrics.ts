import { StreamMetrics } from '../../lib/stream/observability/stream-metrics.ts';
import { Tally } from '../../lib/stream/observability/tally.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';
import type { Evaluation, Notice, VersionInfo } from '../../schemas/results.ts';
import type { Oddity, SetAsideReason, TrainerListener } from './core/trainer-listener.ts';

export class TrainerMetrics extends StreamMetrics implements TrainerListener {
  /** False on a standby, which shows no version or score: they would be stale. */
  active = false;
  /** Null where there is no Redis to copy to. */
  redisUp: boolean | null = null;
  private predictions = 0;
  private learned = 0;
  private readonly setAsides: Record<SetAsideReason, number> = {
    repeated_start: 0,
    repeated_end: 0,
    end_without_start: 0,
    end_before_start: 0,
    duration_out_of_range: 0,
    other_destination: 0,
    expired: 0,
  };
  private readonly oddities: Record<Oddity, number> = { late: 0, clock_ahead: 0, end_arrived_first: 0 };
  private readonly versions = new Tally(['served', 'refused', 'held']);
  private readonly notices = new Tally(['drift', 'refused', 'pin', 'unpin', 'rollback']);
  private served: { version: number; sinceMs: number } | null = null;
  private evaluation: Evaluation | null = null;
  private damagedSnapshots = 0;

  constructor(telemetry: Telemetry) {
    super('trainer', telemetry);
    const { scope } = this;
    scope.gauge('trainer_active', '1 on the trainer at work, 0 on a standby.', () => Number(this.active));
    scope.gauge('redis_up', '1 while Redis answers.', () => (this.redisUp === null ? null : Number(this.redisUp)));
    scope.counter('predictions_total', 'Predictions made.', () => this.predictions);
    scope.counter('learned_total', 'Outcomes scored and learned.', () => this.learned);
    scope.counter('set_aside_total', 'Events not predicted, or not learned.', () => this.setAsides, 'reason');
    scope.counter('oddities_total', 'Odd events that were handled all the same.', () => this.oddities, 'kind');
    scope.counter('versions_total', 'Versions made.', () => this.versions.counts(), 'status');
    scope.counter('notices_total', 'Drift, refusals and operator commands.', () => this.notices.counts(), 'kind');
    scope.counter('damaged_snapshots_total', 'Snapshots passed over in recovery.', () => this.damagedSnapshots);
    this.declareServing();
    this.declareEvaluation();
  }

  predicted(): void {
    this.predictions++;
  }

  scored(): void {
    this.learned++;
  }

  /** In place of a call of `predicted` or `scored` for each. */
  committed(predictions: number, outcomes: number): void {
    this.predictions += predictions;
    this.learned += outcomes;
  }

  versioned({ version, status }: VersionInfo): void {
    this.versions.add(status);
    if (status === 'served') this.serving(version);
  }

  evaluated(evaluation: Evaluation): void {
    this.evaluation = evaluation;
  }

  noticed({ kind, version }: Notice): void {
    this.notices.add(kind);
    this.serving(version);
  }

  setAside(reason: SetAsideReason): void {
    this.setAsides[reason]++;
  }

  oddity(kind: Oddity): void {
    this.oddities[kind]++;
  }

  /** The listener's calls keep this up to date; after a recovery, call it. */
  serving(version: number): void {
    if (this.served?.version !== version) this.served = { version, sinceMs: performance.now() };
  }

  damagedSnapshot(): void {
    this.damagedSnapshots++;
  }

  private declareServing(): void {
    const served = () => (this.active ? this.served : null);
    this.scope.gauge('serving_version', 'The version that serves.', () => served()?.version ?? null);
    this.scope.gauge('serving_version_age_seconds', 'How long this process has served that version.', () => {
      const sinceMs = served()?.sinceMs;
      return sinceMs === undefined ? null : (performance.now() - sinceMs) / 1000;
    });
  }

  private declareEvaluation(): void {
    const gauge = (name: string, help: string, read: (of: Evaluation) => number | Record<string, number>, by = '') => {
      const latest = () => (this.active && this.evaluation ? read(this.evaluation) : null);
      this.scope.gauge(`evaluation_${name}`, `${help}, in the latest evaluation.`, latest, by);
    };
    const byModel = (score: 'loss' | 'mae' | 'rmse') => (evaluation: Evaluation) =>
      Object.fromEntries(Object.entries(evaluation.scores).map(([model, scores]) => [model, scores[score]]));
    gauge('loss', 'Half the mean squared error', byModel('loss'), 'model');
    gauge('mae', "Mean absolute error in the target's unit", byModel('mae'), 'model');
    gauge('rmse', "Root mean squared error in the target's unit", byModel('rmse'), 'model');
    gauge('mae_ratio', "The served model's MAE over a baseline's", ({ relativeMae }) => relativeMae, 'baseline');
    gauge('coverage_ratio', 'The share of outcomes inside their interval', ({ coverage }) => coverage);
  }
}
