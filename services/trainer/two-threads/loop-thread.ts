import { on } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { type ErrorCode, TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { startThread } from '../../../lib/base/start-thread.ts';
import type { LoopStart, Reply, Request } from './messages.ts';

/**
 * The thread that predicts and learns. It can load its code while the files are still being read, which takes about
 * 0.2 s off a backtest.
 */
export class LoopThread {
  readonly #worker: Worker;
  readonly #replies: AsyncIterator<Reply[]>;

  constructor(signal?: AbortSignal) {
    signal?.throwIfAborted();
    this.#worker = startThread('services/trainer/two-threads/loop-worker');
    this.#replies = on(this.#worker, 'message', { signal });
  }

  /** The first message is the start, and all others are requests. */
  send(message: LoopStart | Request): void {
    this.#worker.postMessage(message);
  }

  async reply(): Promise<Reply> {
    return (await this.#replies.next().catch(rethrow)).value[0];
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
    await this.#replies.return?.();
  }
}

/** An error keeps its fields between threads, but not its class. */
function rethrow(error: Error & { code?: ErrorCode }): never {
  throw error.name === 'TripcastError' && error.code ? new TripcastError(error.code, error.message) : error;
}
