// The entry point of the refit thread.
import { parentPort } from 'node:worker_threads';
import { type RefitJob, refit } from './refit.ts';

parentPort?.on('message', (job: RefitJob) => parentPort?.postMessage(refit(job)));
