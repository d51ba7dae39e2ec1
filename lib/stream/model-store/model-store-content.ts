import type { Evaluation, Notice } from '../../../schemas/results.ts';
import type { VersionManifest, VersionPart } from '../../../schemas/versions.ts';
import type { PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import type { Retention } from './retention.ts';
import type { EncodedVersion } from './version-encoder.ts';
import { type Evicted, VersionStore } from './version-store.ts';

const KEPT_EVALUATIONS = 500;
/** Counted by kind, so that a run of refusals does not push the pins out of the log. */
const KEPT_NOTICES = 100;

export interface RestoredContent {
  readonly manifests: readonly VersionManifest[];
  readonly parts: readonly VersionPart[];
  readonly evaluations: readonly Evaluation[];
  /** Oldest first. */
  readonly notices: readonly Notice[];
  readonly serving: number | null;
  readonly pinned: boolean;
}

/** All that Redis should hold of a pipeline, within bounds. Add to it only what Kafka has committed. */
export class ModelStoreContent {
  readonly settings: PipelineSettings;
  readonly store: VersionStore;
  serving: number | null = null;
  pinned = false;
  /** Oldest first. Both lists are replaced when they change, never altered. */
  evaluations: readonly Evaluation[] = [];
  notices: readonly Notice[] = [];
  /** Grows with every change. */
  revision = 0;

  constructor(settings: PipelineSettings, restored?: RestoredContent, retention?: Retention) {
    this.settings = settings;
    this.store = new VersionStore(retention);
    if (restored === undefined) return;
    const parts = byId(restored.parts);
    for (const manifest of restored.manifests.toSorted((a, b) => a.info.version - b.info.version)) {
      this.store.add(manifest, parts);
    }
    for (const evaluation of restored.evaluations.toSorted((a, b) => a.number - b.number))
      this.addEvaluation(evaluation);
    for (const notice of restored.notices) this.addNotice(notice);
    this.serving = restored.serving;
    this.pinned = restored.pinned;
  }

  addVersion({ manifest, newParts }: EncodedVersion): Evicted {
    const { version, status } = manifest.info;
    this.store.add(manifest, byId(newParts));
    if (status === 'served') this.serving = version;
    this.revision++;
    return this.store.thin(this.serving);
  }

  addEvaluation(evaluation: Evaluation): void {
    const earlier = this.evaluations.filter(({ number }) => number < evaluation.number);
    this.evaluations = [...earlier, evaluation].slice(-KEPT_EVALUATIONS);
    this.revision++;
  }

  addNotice(notice: Notice): void {
    const alike = this.notices.filter(({ kind }) => kind === notice.kind);
    const dropped = alike.length < KEPT_NOTICES ? null : alike[0];
    this.notices = [...this.notices.filter((earlier) => earlier !== dropped), notice];
    if (notice.kind === 'pin' || notice.kind === 'rollback' || notice.kind === 'unpin') {
      this.serving = notice.version;
      this.pinned = notice.kind !== 'unpin';
    }
    this.revision++;
  }
}

function byId(parts: readonly VersionPart[]): Map<string, VersionPart> {
  return new Map(parts.map((part) => [part.id, part]));
}
