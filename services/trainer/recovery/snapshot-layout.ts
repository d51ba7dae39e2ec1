import type { SnapshotManifest } from '../../../schemas/internal/records.ts';

/** The partitions of the snapshots topic. */
export const MANIFESTS = 0;
export const CHUNKS = 1;

export type StoredBlock = Pick<SnapshotManifest, 'digest' | 'firstChunkOffset' | 'endChunkOffset'>;

/** What a manifest of format 2 points to. One of format 1 points to the whole state. */
export interface Contents {
  /** Of a `StateCopy`: its head, and then its blocks. */
  readonly parts: readonly StoredBlock[];
}
