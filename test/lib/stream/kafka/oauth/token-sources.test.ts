import { expect, it } from 'vitest';
import { freePort } from '../../../../../infra/launcher/ports.ts';
import { tokenSourceOf } from '../../../../../lib/stream/kafka/oauth/token-sources.ts';

const obtain = (source) => tokenSourceOf({ mechanism: 'oauthbearer', ...source }).obtain();

it.each([
  ['a bare token', 'abc-_=\n', { value: 'abc-_=', lifetimeMs: null }],
  ['a token response', '{"access_token":"abc","expires_in":300}', { value: 'abc', lifetimeMs: 300_000 }],
  ['one with its seconds in quotes', '{"access_token":"abc","expires_in":"60"}', { value: 'abc', lifetimeMs: 60_000 }],
])('reads %s', async (_, text, token) => {
  expect(await obtain({ token: () => text })).toEqual(token);
});

it('reads the expiry of a JSON Web Token', async () => {
  const token = () => `a.${Buffer.from('{"exp":4102444800}').toString('base64url')}.b`;
  expect(new Date(Date.now() + (await obtain({ token })).lifetimeMs + 60_000).toISOString()).toMatch(/^2100-01-01/);
});

it.each(['', 'Please log in', '{"error":"no"}', '<html>', 'a\x01b=c', undefined])(
  'takes %j for no token',
  async (text) => {
    await expect(obtain({ token: () => text })).rejects.toThrow('gave something other than a token');
  },
);

it('says that an endpoint does not answer, and keeps its query out of its name', async () => {
  const url = `http://127.0.0.1:${await freePort()}/token`;
  const source = tokenSourceOf({
    mechanism: 'oauthbearer',
    url: `${url}?key=hush`,
    clientId: 'a',
    clientSecret: 'hush',
  });
  expect(source.title).toBe(`The token endpoint ${url}`);
  await expect(source.obtain()).rejects.toThrow(/^does not answer \(connect ECONNREFUSED/);
});

it.each([
  [{}, /needs "url"/],
  [{ url: 'login.example.com', clientId: 'a', clientSecret: 'b' }, /must be a URL/],
  [{ url: 'https://:hush@login.example.com', clientId: 'a', clientSecret: 'b' }, /no user in it/],
])('refuses the options %j', (source, message) => {
  expect(() => tokenSourceOf({ mechanism: 'oauthbearer', ...source })).toThrow(message);
});
