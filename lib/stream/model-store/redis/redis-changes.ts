import type { Evaluation, Notice } from '../../../../schemas/results.ts';
import type { ModelStoreContent } from '../model-store-content.ts';
import type { Write } from './redis-fence.ts';
import { REDIS_FORMAT } from './redis-layout.ts';

/** Parts go in steps of about this size, so that a refill does not hold up Redis's other clients. */
const STEP_BYTES = 2 ** 21;

/** What Redis is known to hold. */
export interface Held {
  readonly revision: number;
  readonly versions: ReadonlySet<number>;
  readonly parts: ReadonlySet<string>;
  readonly evaluations: readonly Evaluation[];
  readonly notices: readonly Notice[] | null;
}

/** For a new writer. Parts are named by their content and can stay; all else may be from another life of the pipeline. */
export function heldAtFirst(parts: readonly string[]): Held {
  return { revision: -1, versions: new Set(), parts: new Set(parts), evaluations: [], notices: null };
}

/** The steps from `held` to `content`. Only the last is seen by readers, and all that it names is there by then. */
export function changesTo(
  content: ModelStoreContent,
  held: Held,
  writer: string,
  topicIds: readonly string[] = [],
): { steps: Write[][]; held: Held } {
  const { store, revision, evaluations, notices } = content;
  const steps = partSteps(store.parts, held.parts);
  const last = steps[steps.length - 1];
  if (held.revision < 0) last.push(['DEL', 'versions'], ['DEL', 'manifests'], ['DEL', 'evaluations']);
  last.push(...versionWrites(content, held), ...evaluationWrites(evaluations, held.evaluations));
  for (const id of held.parts) if (!store.parts.has(id)) last.push(['HDEL', 'parts', id]);
  if (notices !== held.notices) last.push(['SET', 'notices', JSON.stringify(notices)]);
  const head = {
    format: REDIS_FORMAT,
    settings: JSON.stringify(content.settings),
    serving: content.serving ?? '',
    pinned: Number(content.pinned),
    revision: `${writer}/${revision}`,
    topics: topicIds.join(),
  };
  last.push(['HSET', 'head', ...Object.entries(head).flat()]);
  const versions = new Set(store.manifests.keys());
  return { steps, held: { revision, versions, parts: new Set(store.parts.keys()), evaluations, notices } };
}

function partSteps(parts: ReadonlyMap<string, Uint8Array>, held: ReadonlySet<string>): Write[][] {
  const steps: Write[][] = [[]];
  let size = 0;
  for (const [id, bytes] of parts) {
    if (held.has(id)) continue;
    if (size > STEP_BYTES) {
      steps.push([]);
      size = 0;
    }
    steps[steps.length - 1].push(['HSET', 'parts', id, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)]);
    size += bytes.length;
  }
  return steps;
}

function* versionWrites({ store }: ModelStoreContent, held: Held): Generator<Write> {
  for (const [version, manifest] of store.manifests) {
    if (held.versions.has(version)) continue;
    yield ['ZADD', 'versions', version, JSON.stringify(manifest.info)];
    yield ['HSET', 'manifests', version, JSON.stringify(manifest)];
  }
  for (const version of held.versions) {
    if (store.manifests.has(version)) continue;
    yield ['ZREMRANGEBYSCORE', 'versions', version, version];
    yield ['HDEL', 'manifests', version];
  }
}

function* evaluationWrites(wanted: readonly Evaluation[], held: readonly Evaluation[]): Generator<Write> {
  if (wanted === held) return;
  const [isWanted, isHeld] = [new Set(wanted), new Set(held)];
  for (const old of held) if (!isWanted.has(old)) yield ['ZREMRANGEBYSCORE', 'evaluations', old.number, old.number];
  for (const added of wanted)
    if (!isHeld.has(added)) yield ['ZADD', 'evaluations', added.number, JSON.stringify(added)];
}
