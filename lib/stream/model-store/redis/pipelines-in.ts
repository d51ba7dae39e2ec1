import { distance } from 'fastest-levenshtein';
import { isPipelineName } from '../../topics/topics.ts';
import type { RedisConnection } from './redis-connection.ts';
import { keysOf } from './redis-layout.ts';

/** The Redis may be shared, with millions of other keys. */
const MOST_KEYS_SEEN = 10_000;
const MOST_NAMED = 5;

/** Those of the pipelines with versions there whose names are nearest to `wanted`, as a hint. None where the user may not look. */
export async function pipelinesIn(connection: RedisConnection, wanted: string): Promise<string[]> {
  const [, keys] = await connection
    .use((redis) => redis.scan(0, 'MATCH', keysOf('*').manifests, 'COUNT', MOST_KEYS_SEEN))
    .catch((): [string, string[]] => ['0', []]);
  const names = keys.map((key) => key.slice(0, -keysOf('').manifests.length));
  return names
    .filter((name) => name !== wanted && isPipelineName(name))
    .sort((a, b) => distance(a, wanted) - distance(b, wanted))
    .slice(0, MOST_NAMED);
}
