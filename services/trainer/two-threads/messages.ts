import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { SheetMemory } from '../../../lib/core/models/sheet.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Evaluation, Notice, VersionInfo } from '../../../schemas/results.ts';
import type { ModellingSummary } from '../core/modelling.ts';
import type { Span } from '../core/span.ts';
import type { SavedVersion } from '../core/versions.ts';

export interface ModellingStart {
  readonly settings: PipelineSettings;
  readonly from?: ModelParameters;
  readonly evaluates: boolean;
}

/** Each has one `Reply`, in order. */
export type Request = { readonly span: Span; readonly sheet: SheetMemory } | { readonly finishAt: number };

/** A call of the modelling's sink. */
export type Call =
  | { readonly answered: readonly [from: number, to: number] }
  | { readonly versioned: VersionInfo }
  | { readonly evaluated: Evaluation }
  | { readonly noticed: Notice };

export interface Reply {
  readonly calls: readonly Call[];
  /** In all, so far. */
  readonly predicted: number;
  readonly finished?: { readonly summary: ModellingSummary; readonly serving: SavedVersion };
}
