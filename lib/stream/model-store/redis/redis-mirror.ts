import { setTimeout as sleep } from 'node:timers/promises';
import type { ModelStoreContent } from '../model-store-content.ts';
import { type TroubleListener, troubleReporter } from '../trouble-reporter.ts';
import { changesTo, type Held, heldAtFirst } from './redis-changes.ts';
import type { RedisConnection } from './redis-connection.ts';
import { RedisFence } from './redis-fence.ts';
import { keysOf, type ModelStoreKeys } from './redis-layout.ts';

/** How often Redis is looked at for a flush, and tried again when it is down. */
const CHECK_MS = 500;
/** Versions that come faster than this go in one write. */
const PAUSE_MS = 20;

export interface MirrorOptions {
  /** Must reject if this trainer has been replaced. */
  confirmLeader(): Promise<void>;
  /** See `topicIdsOf`. */
  readonly topicIds?: readonly string[];
  readonly onTrouble?: TroubleListener;
}

/** Keeps Redis equal to a trainer's content, in the background. Nothing that happens to Redis holds the trainer up. */
export class RedisMirror {
  readonly #connection: RedisConnection;
  readonly #keys: ModelStoreKeys;
  readonly #content: ModelStoreContent;
  readonly #options: MirrorOptions;
  #copy: { readonly fence: RedisFence; held: Held } | null = null;
  #checkedAt = 0;
  #closed = false;
  #wake = (): void => {};

  constructor(connection: RedisConnection, pipeline: string, content: ModelStoreContent, options: MirrorOptions) {
    this.#connection = connection;
    this.#keys = keysOf(pipeline);
    this.#content = content;
    this.#options = options;
    void this.#run();
  }

  /** The content has changed: write it soon. */
  nudge(): void {
    if (!this.#isCurrent()) this.#wake();
  }

  /** True once Redis holds all of the content; false if the time runs out first. */
  async settled(timeoutMs: number): Promise<boolean> {
    const deadline = performance.now() + timeoutMs;
    while (!this.#isCurrent() && !this.#closed && performance.now() < deadline) {
      this.nudge();
      await sleep(PAUSE_MS);
    }
    return this.#isCurrent();
  }

  /** Sends nothing more. The connection stays open. */
  close(): void {
    this.#closed = true;
    this.#wake();
  }

  #isCurrent(): boolean {
    return this.#copy?.held.revision === this.#content.revision;
  }

  async #run(): Promise<void> {
    const report = troubleReporter(this.#options.onTrouble);
    while (!this.#closed) {
      let pauseMs = PAUSE_MS;
      try {
        await this.#bringUpToDate();
        report(null);
      } catch (error) {
        this.#copy = null;
        pauseMs = CHECK_MS;
        if (!this.#closed) report(error);
      }
      await sleep(pauseMs, null, { ref: false });
      if (this.#isCurrent() && !this.#closed) await this.#idle();
    }
  }

  #idle(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, CHECK_MS).unref();
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  async #bringUpToDate(): Promise<void> {
    if (performance.now() - this.#checkedAt >= CHECK_MS && !(await this.#isIntact())) this.#copy = null;
    if (this.#copy === null) await this.#claim();
    const copy = this.#copy;
    if (copy === null || this.#isCurrent()) return;
    const { steps, held } = changesTo(this.#content, copy.held, copy.fence.token, this.#options.topicIds);
    for (const step of steps) {
      if (!this.#closed && (await copy.fence.write(step))) continue;
      this.#copy = null;
      return;
    }
    copy.held = held;
  }

  async #claim(): Promise<void> {
    const fence = await RedisFence.claim(this.#connection, this.#keys, async () => {
      if (!this.#closed) await this.#options.confirmLeader();
      if (this.#closed) throw new Error('The mirror is closed.');
    });
    if (fence === null) return;
    this.#copy = { fence, held: heldAtFirst(await this.#connection.use((redis) => redis.hkeys(this.#keys.parts))) };
  }

  /** False after a flush, a restart from an older dump, another writer's claim, or the eviction of one key. */
  async #isIntact(): Promise<boolean> {
    if (this.#copy === null) return false;
    const { fence, held } = this.#copy;
    const { head, versions, manifests, parts, evaluations, notices } = this.#keys;
    const found = await this.#connection.use((redis) =>
      Promise.all([
        redis.hmget(head, 'writer', 'revision'),
        redis.zcard(versions),
        redis.hlen(manifests),
        redis.hlen(parts),
        redis.zcard(evaluations),
        redis.exists(notices),
      ]),
    );
    this.#checkedAt = performance.now();
    const sizes = [held.versions, held.versions, held.parts, held.evaluations.length, 1];
    return found.join() === [fence.token, `${fence.token}/${held.revision}`, ...sizes].join();
  }
}
