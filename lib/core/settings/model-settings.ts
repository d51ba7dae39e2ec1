// The settings that enrichment and the models see. They leave out `model`, whose names come from the table of models.
import type { StreamKind } from '../../../schemas/events.ts';

/** A column of a reading, or a trip attribute that the user opted into. */
export interface FeatureColumn {
  readonly name: string;
  readonly kind: 'number' | 'category';
  /** Set on the one category that tells the machines of a stream of readings apart. */
  readonly series?: true;
}

/** The settings that shape examples. */
export interface EnrichmentSettings {
  /** The column that readings predict; null for trips. */
  readonly target: string | null;
  readonly timezone: string;
  readonly features: readonly FeatureColumn[];
}

export interface DurationLimits {
  readonly minDurationSeconds: number;
  readonly maxDurationSeconds: number;
}

export interface ModelSettings extends EnrichmentSettings, DurationLimits {}

/** The stored settings have no field for the kind of stream, so this is the one place that works it out. */
export function streamKindOf({ target }: Pick<EnrichmentSettings, 'target'>): StreamKind {
  return target === null ? 'trips' : 'readings';
}
