import type { VersionInfo } from '../../../schemas/results.ts';
import type { VersionManifest, VersionPart } from '../../../schemas/versions.ts';
import { decodeVersion, type LoadedVersion, partsNeeded } from './version-decoder.ts';

export interface Retention {
  readonly versions: number;
  readonly bytes: number;
}

const DEFAULT_RETENTION: Retention = { versions: 2000, bytes: 32 * 2 ** 20 };

export interface Evicted {
  readonly versions: number[];
  readonly parts: string[];
}

/** The retained versions, with each part held once however many of them name it. */
export class VersionStore {
  readonly #retention: Retention;
  readonly #manifests = new Map<number, VersionManifest>();
  readonly #parts = new Map<string, Uint8Array>();
  readonly #uses = new Map<string, number>();
  #bytes = 0;

  constructor(retention: Retention = DEFAULT_RETENTION) {
    this.#retention = retention;
  }

  /** Oldest first. */
  get manifests(): ReadonlyMap<number, VersionManifest> {
    return this.#manifests;
  }

  get parts(): ReadonlyMap<string, Uint8Array> {
    return this.#parts;
  }

  /** Versions come in order. One that is here already is passed over, and so is a part that it does not name. */
  add(manifest: VersionManifest, parts: ReadonlyMap<string, VersionPart>): void {
    const { version } = manifest.info;
    if (this.#manifests.has(version)) return;
    const ids = partsNeeded(manifest);
    const lacking = ids.find((id) => !this.#parts.has(id) && !parts.has(id));
    if (lacking !== undefined) throw new Error(`Version ${version} names the part ${lacking}, which was never added.`);
    for (const id of ids) {
      this.#uses.set(id, (this.#uses.get(id) ?? 0) + 1);
      const part = parts.get(id);
      if (part === undefined || this.#parts.has(id)) continue;
      this.#parts.set(id, part.bytes);
      this.#bytes += part.bytes.length;
    }
    this.#manifests.set(version, manifest);
    this.#bytes += bytesOf(manifest);
  }

  /** Drops the oldest versions until the rest fit, but never one of `kept`. */
  evict(kept: readonly (number | null)[]): Evicted {
    const evicted: Evicted = { versions: [], parts: [] };
    for (const [version, manifest] of this.#manifests) {
      if (this.#manifests.size <= this.#retention.versions && this.#bytes <= this.#retention.bytes) break;
      if (kept.includes(version)) continue;
      this.#manifests.delete(version);
      this.#bytes -= bytesOf(manifest);
      evicted.versions.push(version);
      evicted.parts.push(...partsNeeded(manifest).filter((id) => this.#release(id)));
    }
    return evicted;
  }

  load(version: number): LoadedVersion | null {
    const manifest = this.#manifests.get(version);
    return manifest === undefined ? null : decodeVersion(manifest, (id) => this.#parts.get(id));
  }

  infos(): VersionInfo[] {
    return [...this.#manifests.values()].map(({ info }) => info);
  }

  servedBefore(version: number): number | null {
    return servedBefore(this.infos(), version);
  }

  /** True if no version names the part any more. */
  #release(id: string): boolean {
    const uses = (this.#uses.get(id) ?? 0) - 1;
    this.#uses.set(id, uses);
    if (uses > 0) return false;
    this.#bytes -= this.#parts.get(id)?.length ?? 0;
    this.#uses.delete(id);
    return this.#parts.delete(id);
  }
}

/** Where a rollback from `version` goes: the latest older version that passed its trial and was served. */
export function servedBefore(infos: readonly VersionInfo[], version: number): number | null {
  return infos.findLast((info) => info.version < version && info.status === 'served')?.version ?? null;
}

/** About its size as JSON. */
function bytesOf({ head, arrays }: VersionManifest): number {
  return arrays.reduce((sum, { parts }) => sum + 70 + 19 * parts.length, 200 + head.length);
}
