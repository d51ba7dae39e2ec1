import type { Enricher } from '../../lib/core/enrichment/enricher.ts';
import type { Predictor } from '../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import type { SegmentScore, VersionInfo } from '../../schemas/results.ts';

/** The pipeline as a server sees it, in this process or across Kafka and Redis. It is read anew on every request. */
export interface ServerSource {
  readonly name: string;
  /** What is being replayed, such as file names; may be empty. */
  readonly label: string;
  readonly simulated: boolean;
  /** These three are null until they are known. */
  readonly settings: PipelineSettings | null;
  readonly enricher: Enricher | null;
  readonly serving: { readonly info: VersionInfo; readonly predictor: Predictor } | null;
  /** The share of the input that has been replayed; null for a stream with no known end. */
  readonly progress: number | null;
  /** Input records that wait, by service. A pipeline in one process has no queue. */
  readonly lag?: Readonly<Record<string, number>> | null;
  /** The scores of all outcomes so far, which only a trainer in this process can give. */
  readonly segments?: readonly SegmentScore[];
  /** Sentences for the dashboard, such as that Redis does not answer. */
  readonly problems?: readonly string[];
}
