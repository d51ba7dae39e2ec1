export const MODEL_NAMES = ['line', 'sgd', 'trees', 'blend'] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

/** A column of a reading, or a trip attribute that the user opted into. */
export interface FeatureColumn {
  readonly name: string;
  readonly kind: 'number' | 'category';
}

/** The settings that shape examples. */
export interface EnrichmentSettings {
  /** The column that readings predict; null for trips. */
  readonly target: string | null;
  readonly timezone: string;
  readonly features: readonly FeatureColumn[];
}

/** The settings that shape what is learned from examples. */
export interface LearningSettings {
  readonly model: ModelName;
  /** The share of outcomes that should fall between `low` and `high`. */
  readonly coverage: number;
  readonly minDurationSeconds: number;
  readonly maxDurationSeconds: number;
  /** How long, in event time, a start waits for its end and a repeated event is recognised. */
  readonly expirySeconds: number;
  /** Finished examples in one full-batch evaluation. */
  readonly evaluationWindow: number;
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
};
