// The entry point of the thread that predicts and learns.
import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import { type LoopListener, PrequentialLoop } from '../core/prequential-loop.ts';
import type { Call, LoopStart, Reply, Request } from './messages.ts';

const port = parentPort as MessagePort;
const { settings, from, evaluates }: LoopStart = workerData;
const calls: Call[] = [];
const listener: LoopListener = {
  dropsVersions: true,
  runsBaselines: true,
  answered: (...answered) => calls.push({ answered }),
  versioned: (versioned) => calls.push({ versioned }),
  evaluated: evaluates ? (evaluated) => calls.push({ evaluated }) : undefined,
  noticed: (noticed) => calls.push({ noticed }),
};
const loop = new PrequentialLoop(settings, listener, from);
let buffer = new FeatureBuffer(settings, 0);

async function answer(request: Request): Promise<Reply> {
  if ('finishAt' in request) {
    loop.finish(request.finishAt);
    const { info, predictor } = loop.serving;
    const serving = { info, parameters: predictor.parameters };
    return {
      calls: calls.splice(0),
      predicted: loop.predicted,
      finished: { summary: loop.summary(), serving },
    };
  }
  const { capacity, buffer: memory } = request.buffer;
  if (capacity !== buffer.memory.capacity) buffer = new FeatureBuffer(settings, capacity, memory);
  for (const refit of loop.run(buffer, request.batch)) await refit;
  return { calls: calls.splice(0), predicted: loop.predicted };
}

for await (const [request] of on(port, 'message')) port.postMessage(await answer(request));
