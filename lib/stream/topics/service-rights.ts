// The least rights with which each part works, where an admin has made the topics.
import type { Right } from '../kafka/rights.ts';
import { groupOf, type TopicRole } from './topics.ts';

export interface Acl {
  readonly resourceType: 'topic' | 'group' | 'transactional-id';
  readonly pattern: 'literal' | 'prefixed';
  readonly names: readonly string[];
  readonly operations: readonly Right[];
}

/** What a server or a library's model needs in order to enrich a question. */
const REFERENCE: readonly TopicRole[] = ['stations', 'routes', 'settings', 'attachments', 'schemas'];
const RESULTS: readonly TopicRole[] = ['predictions', 'outcomes', 'rejects'];
/** Whichever service starts first fixes these. */
const SET_UP: readonly TopicRole[] = ['settings', 'attachments', 'schemas'];

export const SERVED_ROLES: readonly TopicRole[] = [...REFERENCE, ...RESULTS];

/** Who each set of rights is for. */
export const USERS = {
  ingest: 'ingest',
  enrich: 'the enrichers',
  train: 'the trainers',
  replay: 'replay',
  serve: "the servers, and the library's followModel; it only reads",
  tail: "tail, and the library's readers, which also need Read on any group that they name; it only reads",
  publish: "the library's publish and publishTables, and your own producers",
  operate: 'the commands models, routes and pipeline check',
} as const;

export type User = keyof typeof USERS;
export const USER_NAMES = Object.keys(USERS) as User[];

/** `feedTopics` are the user's own topics, if ingest reads any. */
export function aclsOf(name: string, user: User, feedTopics: readonly string[] = []): Acl[] {
  const on = (resourceType: Acl['resourceType'], names: readonly string[], ...operations: Right[]): Acl => ({
    resourceType,
    pattern: names[0].endsWith('.') ? 'prefixed' : 'literal',
    names,
    operations,
  });
  const topics = (roles: readonly TopicRole[], ...operations: Right[]): Acl =>
    on(
      'topic',
      roles.map((role) => `${name}.${role}`),
      ...operations,
    );
  const checking = on('topic', [`${name}.`], 'Describe', 'DescribeConfigs');
  const ofFeed = (...operations: Right[]): Acl[] =>
    feedTopics.length === 0 ? [] : [{ resourceType: 'topic', pattern: 'literal', names: feedTopics, operations }];
  const [enrichers, trainers] = [groupOf(name, 'enricher'), groupOf(name, 'trainer')];
  return {
    ingest: [
      checking,
      ...ofFeed('Read'),
      topics([...SET_UP, 'feed'], 'Read', 'Write'),
      topics(['trips', 'readings', 'rejects'], 'Write'),
      on('group', [groupOf(name, 'ingest')], 'Read'),
      on('transactional-id', [`${name}.ingest.`], 'Write'),
    ],
    enrich: [
      checking,
      topics(['trips', 'readings', 'stations', 'routes', 'replays', 'feed'], 'Read'),
      topics([...SET_UP, 'progress'], 'Read', 'Write'),
      topics(['examples', 'rejects'], 'Write'),
      on('group', [enrichers], 'Read'),
      on('group', [trainers], 'Describe'),
      on('transactional-id', [`${name}.enricher.`], 'Write'),
    ],
    train: [
      checking,
      ...ofFeed('Describe'),
      topics(['commands', 'progress', 'feed'], 'Read'),
      topics([...REFERENCE, 'versions'], 'Read', 'Write'),
      topics(RESULTS, 'Write'),
      topics(['examples'], 'Read', 'Delete'),
      topics(['journal', 'snapshots'], 'Read', 'Write', 'Delete'),
      on('group', [trainers], 'Read'),
      on('transactional-id', [`${name}.trainer`, `${name}.snapshots`], 'Write'),
    ],
    replay: [
      checking,
      topics([...REFERENCE, 'replays'], 'Read', 'Write'),
      topics(['trips', 'readings'], 'Write'),
      on('transactional-id', [`${name}.replay`], 'Write'),
    ],
    serve: [
      topics(SERVED_ROLES, 'Read'),
      topics(['trips', 'readings', 'examples'], 'Describe'),
      on('group', [enrichers, trainers], 'Describe'),
    ],
    tail: [topics([...RESULTS, 'schemas'], 'Read')],
    publish: [
      topics(['trips', 'readings'], 'Write'),
      topics(['settings'], 'Read'),
      topics(['stations', 'routes', 'schemas'], 'Read', 'Write'),
    ],
    operate: [
      checking,
      topics([...REFERENCE, 'predictions'], 'Read'),
      topics(['commands', 'routes'], 'Write'),
      on('group', [trainers], 'Describe'),
    ],
  }[user];
}
