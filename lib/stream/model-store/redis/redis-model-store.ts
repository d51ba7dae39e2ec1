import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Evaluation, Notice, VersionInfo } from '../../../../schemas/results.ts';
import type { VersionManifest } from '../../../../schemas/versions.ts';
import { TripcastError } from '../../../base/errors/tripcast-error.ts';
import type { PipelineSettings } from '../../../core/settings/pipeline-settings.ts';
import { type TroubleListener, troubleReporter } from '../trouble-reporter.ts';
import {
  type DecodedVersion,
  decodeOver,
  type GatheredVersion,
  gatherVersion,
  type LoadedVersion,
  partsNamed,
} from '../version-decoder.ts';
import { pipelinesIn } from './pipelines-in.ts';
import type { RedisConnection } from './redis-connection.ts';
import { keysOf, type ModelStoreKeys, parseStored, REDIS_FORMAT } from './redis-layout.ts';

const POLL_MS = 100;

export interface ModelStoreStatus {
  readonly settings: PipelineSettings;
  readonly serving: number | null;
  readonly pinned: boolean;
  /** Differs after any change. */
  readonly revision: string;
  /** Differs after a new notice. The first release wrote none, so there it is `revision`. */
  readonly noticesRevision: string;
  /** Of the pipeline whose trainer wrote it: see `topicIdsOf`. The first release wrote none. */
  readonly topicIds: readonly string[];
}

export interface ModelStoreUpdate {
  readonly status: ModelStoreStatus;
  /** The same object for as long as the same version serves. */
  readonly serving: LoadedVersion;
}

export interface ModelStoreWatch {
  readonly signal: AbortSignal;
  readonly onTrouble?: TroubleListener;
  /** A status that it turns down is offered again. */
  accepts?(status: ModelStoreStatus): boolean;
  /** The new version is written over the one before, so this must put it to use before it awaits anything. */
  onUpdate(update: ModelStoreUpdate): void | Promise<void>;
}

/** Reads a pipeline's versions, evaluations and notices from Redis. */
export class RedisModelStore {
  readonly #connection: RedisConnection;
  readonly #pipeline: string;
  readonly #keys: ModelStoreKeys;
  #last: DecodedVersion | null = null;

  constructor(connection: RedisConnection, pipeline: string) {
    this.#connection = connection;
    this.#pipeline = pipeline;
    this.#keys = keysOf(pipeline);
  }

  /** Null until a trainer has written. */
  async status(): Promise<ModelStoreStatus | null> {
    const head = await this.#connection.use((redis) => redis.hgetall(this.#keys.head));
    if (head.format === undefined) return null;
    if (Number(head.format) !== REDIS_FORMAT) {
      const message = `${this.#keys.head} in Redis has format ${head.format}; this tripcast reads ${REDIS_FORMAT}.`;
      throw new TripcastError('state', `${message} Upgrade it.`);
    }
    const serving = head.serving === '' ? null : Number(head.serving);
    return {
      settings: JSON.parse(head.settings),
      serving,
      pinned: head.pinned === '1',
      revision: head.revision,
      noticesRevision: head.noticesRevision ?? head.revision,
      topicIds: head.topics ? head.topics.split(',') : [],
    };
  }

  /** Those numbered above `after`, oldest first; with `latest`, only that many of the newest. */
  versions(after = -1, latest = -1): Promise<VersionInfo[]> {
    return this.#range(this.#keys.versions, after, latest);
  }

  evaluations(after = -1, latest = -1): Promise<Evaluation[]> {
    return this.#range(this.#keys.evaluations, after, latest);
  }

  async notices(): Promise<Notice[]> {
    return parseStored((await this.#connection.use((redis) => redis.get(this.#keys.notices))) ?? '[]');
  }

  /** Null if the version is not retained. Only the parts that the last one loaded did not have are fetched. */
  async load(version: number): Promise<LoadedVersion | null> {
    const last = this.#last;
    const gathered = await this.#gather(version, last);
    if (gathered === null) return null;
    this.#last = gathered === last ? last : decodeOver(gathered, null);
    return this.#last.loaded;
  }

  /** Whether Redis has this very version, and not one of that number from an earlier pipeline of the same name. */
  async holds({ info, head, arrays }: VersionManifest): Promise<boolean> {
    const held = parseStored<Partial<VersionManifest>>((await this.#manifestJson(info.version)) ?? '{}');
    return held.head === head && isDeepStrictEqual(held.arrays, arrays);
  }

  /** For a version that a person asked for. */
  async loadRetained(version: number): Promise<LoadedVersion> {
    const loaded = await this.load(version);
    if (loaded !== null) return loaded;
    const [newest] = await this.versions(-1, 1);
    const why = newest && version > newest.version ? `the newest is ${newest.version}` : 'it is not retained';
    const fix = 'See "tripcast models list --all".';
    throw new TripcastError('state', `Pipeline "${this.#pipeline}" has no version ${version}: ${why}. ${fix}`);
  }

  async noVersionYet(): Promise<TripcastError> {
    const others = await pipelinesIn(this.#connection, this.#pipeline);
    return new TripcastError(
      'state',
      `Redis at ${this.#connection.address} has no version of the pipeline "${this.#pipeline}". ` +
        (others.length > 0 ? `It has ${others.map((name) => `"${name}"`).join(', ')}. ` : '') +
        'Check --name and --redis, or start its trainer and send it a first event.',
    );
  }

  /** Calls back once a version serves, then after every change. It waits out an outage or a flush, and ends on abort. */
  async follow({ signal, onTrouble, accepts = () => true, onUpdate }: ModelStoreWatch): Promise<void> {
    const report = troubleReporter(onTrouble);
    let current = null as DecodedVersion | null;
    let revision = '';
    while (!signal.aborted) {
      let status: ModelStoreStatus | null = null;
      let next: GatheredVersion | null = null;
      try {
        status = await this.status();
        if (status?.serving && status.revision !== revision) next = await this.#gather(status.serving, current);
        report(null);
      } catch (error) {
        if (!signal.aborted) report(error);
      }
      if (status !== null && next !== null && accepts(status)) {
        if (next !== current) current = decodeOver(next, current);
        revision = status.revision;
        await onUpdate({ status, serving: current.loaded });
      }
      await sleep(POLL_MS, null, { signal }).catch(() => {});
    }
  }

  /** Null if no version serves. */
  async serving(): Promise<ModelStoreUpdate | null> {
    const status = await this.status();
    if (status === null || status.serving === null) return null;
    const serving = await this.load(status.serving);
    return serving && { status, serving };
  }

  /** Null if the version is not retained, and `earlier` itself if it is that very version. */
  async #gather(version: number, earlier: GatheredVersion | null): Promise<GatheredVersion | null> {
    const json = await this.#manifestJson(version);
    if (json === null) return null;
    const manifest = parseStored<VersionManifest>(json);
    if (isDeepStrictEqual(manifest, earlier?.manifest)) return earlier;
    const ids = [...partsNamed(manifest)].filter((id) => !earlier?.parts.has(id));
    const parts = ids.length === 0 ? [] : await this.#connection.use((r) => r.hmgetBuffer(this.#keys.parts, ...ids));
    const evictedMeanwhile = parts.includes(null) && (await this.#manifestJson(version)) === null;
    return evictedMeanwhile ? null : gatherVersion(manifest, (id) => parts[ids.indexOf(id)], earlier);
  }

  #manifestJson(version: number): Promise<string | null> {
    return this.#connection.use((redis) => redis.hget(this.#keys.manifests, String(version)));
  }

  async #range<Value>(key: string, after: number, latest: number): Promise<Value[]> {
    const newestFirst = await this.#connection.use((r) =>
      r.zrevrangebyscore(key, '+inf', `(${after}`, 'LIMIT', 0, latest),
    );
    return newestFirst.reverse().map((json) => parseStored<Value>(json));
  }
}
