// The entry point of the thread that predicts and learns.
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { type LoopListener, PrequentialLoop } from '../core/prequential-loop.ts';
import { trainerBuffer } from '../core/trainer-buffer.ts';
import type { Call, LoopStart, Reply, Request } from './messages.ts';

const port = parentPort as MessagePort;
const messages = on(port, 'message');
const [{ settings, from, runsBaselines, evaluates, hearsVersions }]: LoopStart[] = (await messages.next()).value;
const calls: Call[] = [];
const listener: LoopListener = {
  runsBaselines,
  answered(from, to) {
    const last = calls.at(-1);
    if (last?.kind === 'answered') last.to = to;
    else calls.push({ kind: 'answered', from, to });
  },
  versioned: hearsVersions ? (info) => calls.push({ kind: 'versioned', info }) : undefined,
  evaluated: evaluates ? (evaluation) => calls.push({ kind: 'evaluated', evaluation }) : undefined,
  noticed: (notice) => calls.push({ kind: 'noticed', notice }),
};
const loop = new PrequentialLoop(settings, listener, from);
let buffer = trainerBuffer(settings, 0);

async function answer(request: Request): Promise<Reply> {
  switch (request.kind) {
    case 'run':
      if (request.newBuffer) buffer = trainerBuffer(settings, request.newBuffer.capacity, request.newBuffer.memory);
      for (const refit of loop.run(buffer, request.batch)) await refit;
      return { calls: calls.splice(0), predicted: loop.predicted };
    case 'serving':
      return { calls: [], predicted: loop.predicted, serving: loop.serving.predictor.parameters };
    case 'finish': {
      loop.finish(request.time);
      const { info, predictor } = loop.serving;
      const finished = { summary: loop.summary(), serving: { info, parameters: predictor.parameters } };
      return { calls: calls.splice(0), predicted: loop.predicted, finished };
    }
  }
}

for await (const [request] of messages) port.postMessage(await answer(request));
