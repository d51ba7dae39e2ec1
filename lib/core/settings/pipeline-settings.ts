import type { ModelName } from '../models/model-table.ts';
import type { DurationLimits, EnrichmentSettings, FeatureColumn } from './model-settings.ts';

export type { EnrichmentSettings, FeatureColumn, ModelName };

/** The settings that shape what is learned from examples. */
export interface LearningSettings extends DurationLimits {
  readonly model: ModelName;
  /** The share of outcomes that should fall between `low` and `high`. */
  readonly coverage: number;
  /** How long, in event time, a start waits for its end and a repeated event is recognised. */
  readonly expirySeconds: number;
  /** Finished examples in one full-batch evaluation. */
  readonly evaluationWindow: number;
  /** The event time after which what was learned is served. Without it, 300 for trips and 1 for readings. */
  readonly versionIntervalSeconds?: number | null;
}

/** Everything that shapes results. A pipeline keeps these for life. */
export interface PipelineSettings extends EnrichmentSettings, LearningSettings {}

export const DEFAULT_SETTINGS: PipelineSettings = {
  target: null,
  timezone: 'UTC',
  features: [],
  model: 'blend',
  coverage: 0.8,
  minDurationSeconds: 60,
  maxDurationSeconds: 7200,
  expirySeconds: 86_400,
  evaluationWindow: 20_000,
  versionIntervalSeconds: null,
};
