import type { GroupScores, Score } from '../lib/core/evaluation/scoreboard.ts';
import type { Importance } from '../lib/core/explanation/importance.ts';
import type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
import type { ScoreScope, SegmentScore } from '../schemas/results.ts';
import type { TrainerSummary } from '../services/trainer/core/trainer.ts';
import type { Job } from './job.ts';

export interface BacktestReport {
  readonly settings: PipelineSettings;
  readonly simulated: boolean;
  /** `read` is `predicted` plus all `rejected`; `predicted` is `learned` plus all `unlearned`. */
  readonly rows: {
    readonly read: number;
    readonly predicted: number;
    readonly learned: number;
    readonly rejected: Readonly<Record<string, number>>;
    readonly unlearned: Readonly<Record<string, number>>;
  };
  /** What `scores` and `interval` cover: `headline`, unless no trip had two known places, or more were open or after the fact. */
  readonly scoreGroup: ScoreScope;
  /** By `served` and each baseline that predicted anything. */
  readonly scores: Readonly<Record<string, Score>>;
  /** The served model's MAE over each baseline's, on the examples that both predicted. */
  readonly relativeMae: Readonly<Record<string, number>>;
  readonly interval: { readonly coverage: number; readonly meanWidth: number };
  /** The same for the trips with an open destination, or null if none was scored. */
  readonly openDestination: Pick<BacktestReport, 'scores' | 'relativeMae' | 'interval'> | null;
  /** Readings that were predicted before anything was learned. They are learned, but no score counts them. */
  readonly coldStarts: number;
  readonly segments: readonly SegmentScore[];
  /** The version that serves at the end. */
  readonly version: number;
  readonly drifts: number;
  /** Where it was asked for, or a model was saved. */
  readonly importance?: Importance;
}

type Reported = Pick<Job, 'settings' | 'simulated'> & { readonly history: Pick<Job['history'], 'read' | 'rejected'> };

export function reportOf({ settings, simulated, history }: Reported, summary: TrainerSummary): BacktestReport {
  const { predicted, learned, unlearned, drifts, version, scores } = summary;
  return {
    settings,
    simulated,
    rows: { read: history.read, predicted, learned, rejected: history.rejected, unlearned },
    scoreGroup: scores.group,
    ...reported(scores),
    openDestination: scores.open && reported(scores.open),
    coldStarts: scores.coldStarts,
    segments: scores.segments,
    version,
    drifts,
  };
}

function reported({ models, relativeMae, coverage, meanWidth }: GroupScores) {
  return { scores: models, relativeMae, interval: { coverage, meanWidth } };
}
