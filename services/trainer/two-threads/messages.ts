import type { BufferMemory } from '../../../lib/core/features/feature-buffer.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Evaluation, Notice, VersionInfo } from '../../../schemas/results.ts';
import type { MicroBatch } from '../core/micro-batch.ts';
import type { LoopSummary } from '../core/prequential-loop.ts';
import type { SavedVersion } from '../core/versions.ts';

export interface LoopStart {
  readonly settings: PipelineSettings;
  readonly from?: ModelParameters;
  /** See `LoopListener`. */
  readonly runsBaselines: boolean;
  readonly evaluates: boolean;
  readonly hearsVersions: boolean;
}

/** A feature buffer is sent with its first micro-batch only. */
interface SharedBuffer {
  readonly capacity: number;
  readonly memory: BufferMemory;
}

/** Each has one `Reply`, in order. */
export type Request =
  | { readonly kind: 'run'; readonly batch: MicroBatch; readonly newBuffer?: SharedBuffer }
  | { readonly kind: 'serving' }
  | { readonly kind: 'finish'; readonly time: number };

/** A call of the loop's listener. */
export type Call =
  | { readonly kind: 'answered'; readonly from: number; to: number }
  | { readonly kind: 'versioned'; readonly info: VersionInfo }
  | { readonly kind: 'evaluated'; readonly evaluation: Evaluation }
  | { readonly kind: 'noticed'; readonly notice: Notice };

export interface Reply {
  readonly calls: readonly Call[];
  /** In all, so far. */
  readonly predicted: number;
  readonly serving?: ModelParameters;
  readonly finished?: { readonly summary: LoopSummary; readonly serving: SavedVersion };
}
