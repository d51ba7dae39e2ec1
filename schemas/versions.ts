// A parameter version as it is stored, in Kafka, in Redis and in a model file.
import type { VersionInfo } from './results.ts';

export type ElementType = 'float64' | 'float32' | 'int32' | 'uint32' | 'uint16' | 'uint8';

/** An array of parameters: `length` zeros, with `parts` written over them in order. */
export interface StoredArray {
  readonly name: string;
  readonly element: ElementType;
  readonly length: number;
  readonly parts: readonly string[];
}

export interface VersionManifest {
  readonly type: 'VersionManifest';
  readonly info: VersionInfo;
  readonly model: string;
  /** The small parameters, as JSON. */
  readonly head: string;
  readonly arrays: readonly StoredArray[];
}

/** Changes to a stretch of one array. Versions share parts. */
export interface VersionPart {
  readonly type: 'VersionPart';
  /** A hash of `bytes`. */
  readonly id: string;
  readonly bytes: Uint8Array;
}

export type VersionRecord = VersionManifest | VersionPart;
