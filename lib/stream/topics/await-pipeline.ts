import { setTimeout as sleep } from 'node:timers/promises';
import { NoSuchPipeline, openPipeline, type Pipeline, type PipelineOptions } from './pipeline.ts';
import type { TopicRole } from './topics.ts';

const LOOK_AGAIN_MS = 500;

export interface Waiting {
  readonly needs: readonly TopicRole[];
  readonly signal: AbortSignal;
  readonly patienceMs?: number;
  /** Called once, if the pipeline is not there yet. */
  onWaiting(line: string): void;
}

/** Opens a pipeline for reading, once someone else has created it. */
export async function awaitPipeline(options: PipelineOptions, waiting: Waiting): Promise<Pipeline> {
  const { needs, signal, patienceMs = Infinity } = waiting;
  const deadline = performance.now() + patienceMs;
  for (let first = true; ; first = false) {
    try {
      return await openPipeline(options, { create: false, needs, signal });
    } catch (error) {
      if (!(error instanceof NoSuchPipeline) || performance.now() > deadline) throw error;
      if (first) waiting.onWaiting(`Waiting for pipeline "${options.name}" to be created.`);
      await sleep(LOOK_AGAIN_MS, undefined, { signal });
    }
  }
}
