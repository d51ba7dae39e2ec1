import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/tripcast-process.ts';
import { FAULTS } from './faults.ts';

const ROUND_LIMIT_MS = 360_000;

/**
 * Plays one part of the city while its faults strike, and returns once its last trip is predicted and every fault is undone.
 * Gives the faults that struck, each with the longest pause in the predictions after it. A fault whose commit never
 * came does not strike, and is not counted.
 */
export async function playRound({ cluster, services, judge, name }, { part, play, faults }) {
  await services.untilReady();
  if (faults.some(({ kind }) => ['kafka', 'admin'].includes(FAULTS[kind].target))) await cluster.untilInSync();
  const activeTrainer = await services.activeTrainer();
  const replay = play();
  const predicted = () => judge.seen.predictions.findLast(({ time }) => time >= part.lastStart);
  const finished = eventually(`the last prediction of ${part.file}`, predicted, ROUND_LIMIT_MS);
  const scene = { ...cluster, ...services, name, activeTrainer, replay, finished };
  const [struck] = await Promise.all([Promise.all(faults.map((fault) => inject(fault, scene))), finished, replay.done]);
  return struck
    .filter(({ at }) => at !== null)
    .map(({ kind, at }) => ({ kind, alone: faults.length === 1, pauseMs: judge.longestPauseMs(at) }));
}

async function inject(fault, scene) {
  const pick = (items) => items[Math.floor(fault.choice * items.length)];
  let [at, undone] = [null, null];
  const over = scene.finished.catch(() => {});
  await scene.commits.trap({ writer: 'replay', step: 'begin' }, over, () => {});
  await sleep(fault.delayMs);
  await scene.commits.trap(fault, over, (link) => {
    at = performance.now();
    undone = FAULTS[fault.kind].strike({ ...scene, pick, link, writer: fault.writer });
  });
  await undone;
  return { kind: fault.kind, at };
}
