import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Evaluation, Notice, ScoreScope, SegmentScore, VersionInfo } from '../../../schemas/results.ts';
import type { Period } from '../monitor/period.ts';
import type { KindScore } from '../monitor/trip-kinds.ts';

export interface Forecast {
  readonly time: number;
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
}

export interface MapPlace {
  readonly id: string;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly trips: number;
  readonly mae: number | null;
  readonly isZone: boolean;
}

/** A square of `degrees` around its position. */
export interface MapCell {
  readonly latitude: number;
  readonly longitude: number;
  readonly degrees: number;
  readonly trips: number;
  readonly mae: number;
}

/** The paths count `step` degrees east and north from the corner. */
export interface ZoneShapes {
  readonly west: number;
  readonly south: number;
  readonly north: number;
  readonly step: number;
  readonly paths: readonly { readonly id: string; readonly path: string }[];
}

export interface MonitorState {
  readonly predictions: number;
  readonly outcomes: number;
  readonly latestPrediction: Forecast | null;
  /** Since the last outcome that was learned, and the event time that they span. */
  readonly unanswered: { readonly predictions: number; readonly spanMs: number };
  readonly hasRiders: boolean;
  readonly kinds: Readonly<Partial<Record<ScoreScope, KindScore>>>;
  readonly mainKind: ScoreScope;
  /** These cover the main kind alone. Lists run oldest first. */
  readonly cells: readonly MapCell[];
  readonly periods: Readonly<Record<'whole' | 'recent' | 'learning', readonly Period[]>>;
  readonly latestOutcomes: readonly (Forecast & { readonly actual: number })[];
  readonly residuals: readonly { readonly from: number; readonly to: number; readonly count: number }[];
  readonly evaluation: Evaluation | null;
  /** The RMSE of each model in each retained evaluation. */
  readonly evaluations: readonly { readonly time: number; readonly rmse: Readonly<Record<string, number>> }[];
  readonly versions: readonly VersionInfo[];
  readonly notices: readonly Notice[];
  readonly rejects: Readonly<Record<string, number>>;
  readonly predictionsPerSecond: readonly number[];
}

/** All that the page draws. A live page asks for it every second, and a report has it built in. */
export interface DashboardState extends MonitorState {
  readonly name: string;
  readonly label: string;
  readonly simulated: boolean;
  readonly settings: PipelineSettings | null;
  readonly serving: VersionInfo | null;
  readonly progress: number | null;
  readonly lag: Readonly<Record<string, number>> | null;
  readonly problems: readonly string[];
  readonly places: readonly MapPlace[];
  readonly zones: ZoneShapes | null;
  /** Of all outcomes, where the trainer is in this process. */
  readonly segments: readonly SegmentScore[] | null;
}
