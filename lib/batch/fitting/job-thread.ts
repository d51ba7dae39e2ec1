import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorCode, TripcastError } from '../../base/errors/tripcast-error.ts';
import { type FinalFit, type Job, runJob } from './jobs.ts';

export type ThreadMessage =
  | { readonly progress: number }
  | { readonly result: number | FinalFit }
  | { readonly refusal: { readonly code: ErrorCode; readonly message: string } };

const post = (message: ThreadMessage): void => parentPort?.postMessage(message);

parentPort?.on('message', (job: Job) => {
  try {
    post({ result: runJob(workerData, job, (progress) => post({ progress })) });
  } catch (error) {
    // An error loses its class on the way between threads.
    if (!(error instanceof TripcastError)) throw error;
    post({ refusal: { code: error.code, message: error.message } });
  }
});
