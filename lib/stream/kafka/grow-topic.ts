import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import { offsetsOf, partitionsOf } from './offsets.ts';
import { ask, CODES, expectCodes } from './protocol/admin-requests.ts';
import { MissingRight } from './rights.ts';

/** A broker hears of new partitions a moment after the controller has made them. */
const LOOKS = 100;
const LOOK_MS = 50;

/** Adds partitions until the topic has `count`. False if it had as many. Safe to call from many processes at once. */
export async function growTopic(cluster: Cluster, topic: string, count: number): Promise<boolean> {
  const present = () => partitionsOf(cluster, topic, 0);
  if ((await present()).length >= count) return false;
  const [{ errorCode }] = await cluster.retry(() =>
    cluster.sendToAny(async (broker) => {
      const request = { topicPartitions: [{ topic, count }], timeout: 5000 };
      const { topicErrors } = await ask(broker, 'createPartitions/v1', request);
      expectCodes(topicErrors, CODES.invalidPartitions, CODES.topicDenied);
      return topicErrors;
    }),
  );
  if (errorCode === CODES.topicDenied) {
    throw new MissingRight('Alter', 'topic', [topic], `, or have an admin raise its partitions to ${count}`);
  }
  for (let look = 0; look < LOOKS && (await present()).length < count; look++) await sleep(LOOK_MS);
  await offsetsOf(cluster, await present(), 'end');
  return true;
}
