// The entry point of the thread that predicts and learns.
import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Sheet } from '../../../lib/core/models/sheet.ts';
import { Modelling, type ModellingSink } from '../core/modelling.ts';
import type { Call, ModellingStart, Reply, Request } from './messages.ts';

const port = parentPort as MessagePort;
const { settings, from, evaluates }: ModellingStart = workerData;
const calls: Call[] = [];
const sink: ModellingSink = {
  dropsVersions: true,
  runsBaselines: true,
  answered: (...answered) => calls.push({ answered }),
  versioned: (versioned) => calls.push({ versioned }),
  evaluated: evaluates ? (evaluated) => calls.push({ evaluated }) : undefined,
  noticed: (noticed) => calls.push({ noticed }),
};
const modelling = new Modelling(settings, sink, from);
let sheet = new Sheet(settings, 0);

async function answer(request: Request): Promise<Reply> {
  if ('finishAt' in request) {
    modelling.finish(request.finishAt);
    const { info, predictor } = modelling.serving;
    const serving = { info, parameters: predictor.parameters };
    return {
      calls: calls.splice(0),
      predicted: modelling.predicted,
      finished: { summary: modelling.summary(), serving },
    };
  }
  const { capacity, buffer } = request.sheet;
  if (capacity !== sheet.memory.capacity) sheet = new Sheet(settings, capacity, buffer);
  for (const refit of modelling.run(sheet, request.span)) await refit;
  return { calls: calls.splice(0), predicted: modelling.predicted };
}

for await (const [request] of on(port, 'message')) port.postMessage(await answer(request));
