import { expect, it } from 'vitest';
import { parseRedisUrl } from '../../../../../lib/stream/model-store/redis/redis-url.ts';

it("takes apart a URL of Sentinels, with their login apart from the primary's", () => {
  const url = 'rediss+sentinel://me:a%2Fb@one,[::1]:5000/my%20city/2?sentinelUsername=you&sentinelPassword=c+d%26';
  expect(parseRedisUrl(url)).toEqual({
    address: 'one:26379,[::1]:5000/my%20city',
    servers: [
      { host: 'one', port: 26379 },
      { host: '::1', port: 5000 },
    ],
    db: 2,
    username: 'me',
    password: 'a/b',
    isTls: true,
    sentinel: { name: 'my city', username: 'you', password: 'c+d&' },
  });
});

it.each([
  'redis+sentinel://:hush@one',
  'redis+sentinel://:hush@one,/city',
  'redis+sentinel://:hush@one/city/x',
  'redis+sentinel://:hush/hush@one/city',
  'redis+sentinel://me:1/hush?sentinelPassword=@one/city',
  'redis+sentinel://one/city?password=hush',
  'redis+sentinel://one/city?sentinelPassword=hush&hush',
  'redis+sentinel://one/city?sentinelPassword=hush#hush',
])('refuses %s without quoting it', (url) => {
  expect(() => parseRedisUrl(url)).toThrow(/^--redis must be a URL(?!.*hush)/);
});
