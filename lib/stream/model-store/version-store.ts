import type { VersionInfo } from '../../../schemas/results.ts';
import type { VersionManifest, VersionPart } from '../../../schemas/versions.ts';
import { byteLengthOf } from './parameter-words.ts';
import { alwaysKept, DEFAULT_RETENTION, keptBy, MODEL_SIZES, PLANS, type Retention } from './retention.ts';
import { decodeVersion, type LoadedVersion, partsNamed } from './version-decoder.ts';

/** A full store is thinned to this share of its bounds, so that it need not be thinned for each version. */
const THINNED_SHARE = 7 / 8;

export interface Evicted {
  readonly versions: number[];
  readonly parts: string[];
}

/** Versions and parts that came or went. One that did both is left out. */
export interface Turnover {
  readonly versions: Set<number>;
  readonly parts: Set<string>;
}

/** The retained versions, with each part held once however many of them name it. */
export class VersionStore {
  readonly #retention: Retention;
  readonly #manifests = new Map<number, VersionManifest>();
  readonly #parts = new Map<string, Uint8Array>();
  readonly #uses = new Map<string, number>();
  #bytes = 0;
  #modelBytes = 0;
  #turnover: Turnover = { versions: new Set(), parts: new Set() };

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
    const ids = [...partsNamed(manifest)];
    const lacking = ids.find((id) => !this.#parts.has(id) && !parts.has(id));
    if (lacking !== undefined) throw new Error(`Version ${version} names the part ${lacking}, which was never added.`);
    for (const id of ids) {
      this.#uses.set(id, (this.#uses.get(id) ?? 0) + 1);
      const part = parts.get(id);
      if (part === undefined || this.#parts.has(id)) continue;
      this.#parts.set(id, part.bytes);
      this.#bytes += part.bytes.length;
      toggle(this.#turnover.parts, id);
    }
    this.#manifests.set(version, manifest);
    this.#bytes += bytesOf(manifest);
    this.#modelBytes = manifest.arrays.reduce((sum, array) => sum + byteLengthOf(array), 0);
    toggle(this.#turnover.versions, version);
  }

  /** If the store is full, drops versions by one plan after another, the oldest first, and never `serving`. */
  thin(serving: number | null): Evicted {
    const evicted: Evicted = { versions: [], parts: [] };
    if (this.#fullness <= 1) return evicted;
    const dropUntil = (fullness: number, kept: ReadonlySet<number>): void => {
      for (const manifest of this.#manifests.values()) {
        const { version } = manifest.info;
        if (this.#fullness <= fullness) return;
        if (version !== serving && !kept.has(version)) this.#drop(manifest, evicted);
      }
    };
    for (const plan of PLANS) if (this.#fullness > THINNED_SHARE) dropUntil(THINNED_SHARE, keptBy(plan, this.infos()));
    dropUntil(1, new Set(alwaysKept(this.infos())));
    return evicted;
  }

  /** Since the last call. */
  takeTurnover(): Turnover {
    const turnover = this.#turnover;
    this.#turnover = { versions: new Set(), parts: new Set() };
    return turnover;
  }

  load(version: number): LoadedVersion | null {
    const manifest = this.#manifests.get(version);
    return manifest === undefined ? null : decodeVersion(manifest, (id) => this.#parts.get(id));
  }

  infos(): VersionInfo[] {
    return [...this.#manifests.values()].map(({ info }) => info);
  }

  /** 1 at the nearer of its bounds. */
  get #fullness(): number {
    const { versions, bytes } = this.#retention;
    return Math.max(this.#manifests.size / versions, this.#bytes / Math.max(bytes, MODEL_SIZES * this.#modelBytes));
  }

  #drop(manifest: VersionManifest, evicted: Evicted): void {
    const { version } = manifest.info;
    this.#manifests.delete(version);
    this.#bytes -= bytesOf(manifest);
    toggle(this.#turnover.versions, version);
    evicted.versions.push(version);
    for (const id of partsNamed(manifest)) if (this.#release(id)) evicted.parts.push(id);
  }

  /** True if no version names the part any more. */
  #release(id: string): boolean {
    const uses = (this.#uses.get(id) ?? 0) - 1;
    this.#uses.set(id, uses);
    if (uses > 0) return false;
    this.#bytes -= this.#parts.get(id)?.length ?? 0;
    this.#uses.delete(id);
    toggle(this.#turnover.parts, id);
    return this.#parts.delete(id);
  }
}

function toggle<Item>(set: Set<Item>, item: Item): void {
  if (!set.delete(item)) set.add(item);
}

/** About its size as JSON. */
function bytesOf({ head, arrays }: VersionManifest): number {
  return arrays.reduce((sum, { parts }) => sum + 70 + 19 * parts.length, 200 + head.length);
}
