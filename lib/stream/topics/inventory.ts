// The pipelines that a cluster holds, and what of each is running.

import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '../../base/text/counted.ts';
import type { Cluster } from '../kafka/cluster.ts';
import { describeTopics } from '../kafka/describe-topics.ts';
import { countMembers } from '../kafka/remove.ts';
import { unlessDenied } from '../kafka/rights.ts';
import type { Pipeline } from './pipeline.ts';
import { readReplays } from './replay-log.ts';
import { GROUP_SERVICES, groupOf, isPipelineName, topicsOf } from './topics.ts';

export interface Listed {
  readonly name: string;
  readonly topics: number;
  /** Of the topic that has fewest. */
  readonly replication: number;
  /** Null where the user may not see the group. */
  readonly enrichers: number | null;
  readonly trainers: number | null;
}

/** A stranger may well have a topic `fleet.trips`, but hardly all of these. */
const TELLING_ROLES = ['settings', 'examples', 'journal'] as const;
const REPLAY_WATCH_MS = 5000;
const REPLAY_POLL_MS = 250;

export async function listPipelines(cluster: Cluster): Promise<Listed[]> {
  const { shapes } = await describeTopics(cluster);
  const names = [...new Set([...shapes.keys()].map((topic) => topic.split('.')[0]))]
    .filter((name) => isPipelineName(name) && TELLING_ROLES.every((role) => shapes.has(`${name}.${role}`)))
    .sort();
  const listed: Listed[] = [];
  for (const name of names) {
    const copies = Object.values(topicsOf(name)).flatMap((topic) => shapes.get(topic)?.copies ?? []);
    const enrichers = await unlessDenied(countMembers(cluster, groupOf(name, 'enricher')));
    const trainers = await unlessDenied(countMembers(cluster, groupOf(name, 'trainer')));
    listed.push({ name, topics: copies.length, replication: Math.min(...copies), enrichers, trainers });
  }
  return listed;
}

/** Those of its topics that exist. None unless one of the services' own does: `NAME.trips` alone may be a stranger's. */
export async function topicsHeld(cluster: Cluster, name: string): Promise<string[]> {
  const topics = topicsOf(name);
  const { shapes } = await describeTopics(cluster, Object.values(topics));
  const isOurs = TELLING_ROLES.some((role) => shapes.has(topics[role]));
  return isOurs ? Object.values(topics).filter((topic) => shapes.has(topic)) : [];
}

/** Such as `2 enrichers`. `held` are the topics that exist. A server leaves no trace in Kafka, and is not found. */
export async function runningServices(pipeline: Pipeline, held: readonly string[]): Promise<string[]> {
  const running: string[] = [];
  for (const service of GROUP_SERVICES) {
    const members = await countMembers(pipeline.cluster, groupOf(pipeline.name, service));
    if (members > 0) running.push(counted(members, service));
  }
  if (running.length > 0 || !held.includes(pipeline.topics.replays)) return running;
  return (await isReplaying(pipeline)) ? ['a replay'] : [];
}

/** A replay is in no group. An unfinished one may have been stopped, so it has to be seen writing. */
async function isReplaying(pipeline: Pipeline): Promise<boolean> {
  const last = async () => (await readReplays(pipeline)).at(-1);
  const before = await last();
  if (before?.finished !== false) return false;
  for (const deadline = performance.now() + REPLAY_WATCH_MS; performance.now() < deadline; ) {
    await sleep(REPLAY_POLL_MS, undefined, { signal: pipeline.cluster.signal });
    if ((await last())?.chunk !== before.chunk) return true;
  }
  return false;
}
