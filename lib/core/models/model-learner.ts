import type { Features } from '../../../schemas/examples.ts';
import type { FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { BoostingLearner, type BoostingState } from './boosting/boosting-learner.ts';
import { FrozenModel } from './frozen-model.ts';
import type { IntervalState, Intervals } from './intervals/intervals.ts';
import type { Estimate, Learner, ModelParameters, Predictor } from './model.ts';
import type { PointLearner } from './point-model.ts';
import { LinearLearner, type LinearState } from './readings/linear-learner.ts';
import { SingleRow } from './single-row.ts';
import { intervalsFor, treeViewFor } from './stream-kind.ts';
import { LineLearner, type LineState } from './trips/distance-line.ts';
import { PaceLearner, type PaceState } from './trips/pace-learner.ts';

/** All that a learner knows. Its parts change it in place, so saving it is free. */
export interface LearnerState {
  readonly format: number;
  readonly online: { readonly line: LineState } | { readonly pace: PaceState } | { readonly linear: LinearState };
  readonly boosting: BoostingState | null;
  readonly intervals: IntervalState;
}

/** Every model is an online model, with or without trees over it, and intervals around the result. */
export class ModelLearner implements Learner {
  private readonly settings: PipelineSettings;
  private readonly state: LearnerState;
  private readonly online: PointLearner;
  private readonly boosting: BoostingLearner | null;
  private readonly intervals: Intervals;
  private single: SingleRow | null = null;

  constructor(settings: PipelineSettings, state: LearnerState) {
    this.settings = settings;
    this.state = state;
    this.online = onlineLearner(settings, state.online);
    this.boosting = state.boosting && new BoostingLearner(treeViewFor(settings), state.boosting);
    this.intervals = intervalsFor(settings);
  }

  get blocked(): Promise<void> | null {
    return this.boosting === null ? null : this.boosting.refits.blocked;
  }

  get capacity(): number {
    return this.boosting === null ? Number.POSITIVE_INFINITY : this.boosting.refits.capacity;
  }

  learn(features: Features, estimate: Estimate, actual: number): void {
    this.single ??= new SingleRow(this.settings);
    const { buffer, rows } = this.single.start(features).end(estimate, actual);
    this.learnRows(buffer, rows);
  }

  learnRows(buffer: FeatureBuffer, rows: Rows): void {
    this.online.learn(buffer, rows);
    this.intervals.learn(this.state.intervals, buffer, rows);
    this.boosting?.learn(buffer, rows);
  }

  freeze(unwanted?: ModelParameters): Predictor {
    const online = this.online.freeze(unwanted?.arrays);
    const { intervals } = this.state;
    const widths = { ...intervals, margins: intervals.margins.slice() };
    return new FrozenModel(this.settings, this.boosting?.freezeOver(online) ?? online, widths);
  }

  noticeDrift(): void {
    this.boosting?.refits.bringForward();
  }

  save(): LearnerState {
    return this.state;
  }

  async close(): Promise<void> {
    await this.boosting?.refits.close();
  }
}

function onlineLearner(settings: PipelineSettings, state: LearnerState['online']): PointLearner {
  if ('pace' in state) return new PaceLearner(settings, state.pace);
  return 'line' in state ? new LineLearner(settings, state.line) : new LinearLearner(settings, state.linear);
}
