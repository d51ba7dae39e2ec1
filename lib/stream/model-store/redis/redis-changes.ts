import type { Evaluation, Notice } from '../../../../schemas/results.ts';
import type { ModelStoreContent } from '../model-store-content.ts';
import type { Turnover, VersionStore } from '../version-store.ts';
import type { Write } from './redis-fence.ts';
import { REDIS_FORMAT } from './redis-layout.ts';

/** Parts go in steps of about this size, so that a refill does not hold up Redis's other clients. */
const STEP_BYTES = 2 ** 21;

/** What Redis is known to hold. */
export interface Held {
  readonly revision: number;
  /** How many of each. Which they are follows from the store and its turnover. */
  readonly versions: number;
  readonly parts: number;
  readonly evaluations: readonly Evaluation[];
  readonly notices: readonly Notice[] | null;
  /** What a new writer found. Parts are named by their content and can stay; all else may be of an earlier pipeline. */
  readonly foundParts?: readonly string[];
}

export function heldAtFirst(foundParts: readonly string[]): Held {
  return { revision: -1, versions: 0, parts: foundParts.length, evaluations: [], notices: null, foundParts };
}

/**
 * The steps from `held` to `content`. Only the last is seen by readers, and all that it names is there by then. If
 * they are not all written, start again from `heldAtFirst`.
 */
export function changesTo(
  content: ModelStoreContent,
  held: Held,
  writer: string,
  topicIds: readonly string[] = [],
): { steps: Write[][]; held: Held } {
  const { store, revision, evaluations, notices } = content;
  const turnover = store.takeTurnover();
  const { versions, parts } = held.foundParts ? turnoverFrom(held.foundParts, store) : turnover;
  const steps = partSteps(parts, store);
  const last = steps[steps.length - 1];
  if (held.foundParts) last.push(['DEL', 'versions'], ['DEL', 'manifests'], ['DEL', 'evaluations']);
  last.push(...versionWrites(versions, store), ...evaluationWrites(evaluations, held.evaluations));
  for (const id of parts) if (!store.parts.has(id)) last.push(['HDEL', 'parts', id]);
  const head = { serving: content.serving ?? '', pinned: Number(content.pinned), revision: `${writer}/${revision}` };
  if (notices !== held.notices) {
    last.push(['SET', 'notices', JSON.stringify(notices)], ['HSET', 'head', 'noticesRevision', head.revision]);
  }
  const fixed = held.foundParts && {
    format: REDIS_FORMAT,
    settings: JSON.stringify(content.settings),
    topics: topicIds.join(),
  };
  last.push(['HSET', 'head', ...Object.entries({ ...fixed, ...head }).flat()]);
  return { steps, held: { revision, versions: store.manifests.size, parts: store.parts.size, evaluations, notices } };
}

function turnoverFrom(foundParts: readonly string[], store: VersionStore): Turnover {
  const parts = new Set(store.parts.keys());
  for (const id of foundParts) if (!parts.delete(id)) parts.add(id);
  return { versions: new Set(store.manifests.keys()), parts };
}

function partSteps(ids: ReadonlySet<string>, store: VersionStore): Write[][] {
  const steps: Write[][] = [[]];
  let size = 0;
  for (const id of ids) {
    const bytes = store.parts.get(id);
    if (bytes === undefined) continue;
    if (size > STEP_BYTES) {
      steps.push([]);
      size = 0;
    }
    steps[steps.length - 1].push(['HSET', 'parts', id, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)]);
    size += bytes.length;
  }
  return steps;
}

function* versionWrites(versions: ReadonlySet<number>, store: VersionStore): Generator<Write> {
  for (const version of versions) {
    const manifest = store.manifests.get(version);
    if (manifest === undefined) {
      yield ['ZREMRANGEBYSCORE', 'versions', version, version];
      yield ['HDEL', 'manifests', version];
    } else {
      yield ['ZADD', 'versions', version, JSON.stringify(manifest.info)];
      yield ['HSET', 'manifests', version, JSON.stringify(manifest)];
    }
  }
}

function* evaluationWrites(wanted: readonly Evaluation[], held: readonly Evaluation[]): Generator<Write> {
  if (wanted === held) return;
  const [isWanted, isHeld] = [new Set(wanted), new Set(held)];
  for (const old of held) if (!isWanted.has(old)) yield ['ZREMRANGEBYSCORE', 'evaluations', old.number, old.number];
  for (const added of wanted)
    if (!isHeld.has(added)) yield ['ZADD', 'evaluations', added.number, JSON.stringify(added)];
}
