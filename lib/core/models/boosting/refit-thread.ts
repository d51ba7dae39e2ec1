import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../../../schemas/package-file.ts';
import { messageOf, TripcastError } from '../../../base/errors/tripcast-error.ts';
import type { Ensemble } from '../../trees/ensemble.ts';
import type { RefitJob } from './refit.ts';

const WORKER_OPTIONS = {
  // Flags such as --input-type are meant for the main script, and stop a worker from starting.
  execArgv: [],
  // A fit works in typed arrays, so the usual 48 MB for short-lived objects would be held for nothing.
  resourceLimits: { maxYoungGenerationSizeMb: 6 },
};

/** Runs one refit at a time, off the thread that predicts. */
export class RefitThread {
  private worker: Worker | null = null;

  async run(job: RefitJob): Promise<Ensemble> {
    this.worker ??= new Worker(packageFile('dist/lib/core/models/boosting/refit-worker.js'), WORKER_OPTIONS);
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
