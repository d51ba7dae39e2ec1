import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import { startThread } from '../../../base/start-thread.ts';
import type { Ensemble } from '../../trees/ensemble.ts';
import type { RefitJob } from './refit.ts';

const WORKER_OPTIONS = {
  // A fit works in typed arrays, so the usual 48 MB for short-lived objects would be held for nothing.
  resourceLimits: { maxYoungGenerationSizeMb: 6 },
};

/** Runs one refit at a time, off the thread that predicts. */
export class RefitThread {
  private worker: Worker | null = null;

  async run(job: RefitJob): Promise<Ensemble> {
    this.worker ??= startThread('lib/core/models/boosting/refit-worker', WORKER_OPTIONS);
    const { worker } = this;
    const answer = once(worker, 'message');
    worker.unref();
    worker.postMessage(job);
    try {
      return (await answer)[0];
    } catch (cause) {
      const message = `The trees could not be refitted: ${messageOf(cause)}. Start again, or use --model sgd.`;
      throw new TripcastError('environment', message, { cause });
    }
  }

  /** A refit keeps the process alive only once something waits for it. */
  keepAlive(waiting: boolean): void {
    if (waiting) this.worker?.ref();
    else this.worker?.unref();
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
    this.worker = null;
  }
}
