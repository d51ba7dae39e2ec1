import { on } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { startThread } from '../../base/start-thread.ts';
import type { ThreadMessage } from './job-thread.ts';
import { type Job, type JobResult, runJob, type Workbench } from './jobs.ts';

export interface PoolOptions {
  /** 0 does the work on the calling thread. */
  readonly threads: number;
  /** Gets the share of one job that was just done. */
  readonly onProgress: (share: number) => void;
  readonly signal?: AbortSignal;
}

/** Runs jobs side by side. A job's result does not depend on the thread that took it. */
export class JobPool {
  private readonly bench: Workbench;
  private readonly options: PoolOptions;
  private readonly workers: Worker[] = [];

  constructor(bench: Workbench, options: PoolOptions) {
    this.bench = bench;
    this.options = options;
  }

  async run<J extends Job>(jobs: readonly J[]): Promise<JobResult<J>[]> {
    const { threads, onProgress } = this.options;
    if (threads === 0) return jobs.map((job) => runJob(this.bench, job, onProgress) as JobResult<J>);
    while (this.workers.length < Math.min(threads, jobs.length)) {
      this.workers.push(startThread('lib/batch/fitting/job-thread', { workerData: this.bench }));
    }
    const results: unknown[] = [];
    const waiting = jobs.entries();
    const work = async (worker: Worker): Promise<void> => {
      for (const [index, job] of waiting) results[index] = await this.runOn(worker, job);
    };
    await Promise.all(this.workers.map(work));
    return results as JobResult<J>[];
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private async runOn(worker: Worker, job: Job): Promise<unknown> {
    worker.postMessage(job);
    const messages = on(worker, 'message', { signal: this.options.signal }) as AsyncIterable<[ThreadMessage]>;
    for await (const [message] of messages) {
      if ('result' in message) return message.result;
      if ('refusal' in message) throw new TripcastError(message.refusal.code, message.refusal.message);
      this.options.onProgress(message.progress);
    }
  }
}
