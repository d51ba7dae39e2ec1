import { createHash, timingSafeEqual } from 'node:crypto';

/** A browser cannot send a bearer token when it opens a page, so it is asked for the token as a password. */
export const CHALLENGES = ['Bearer realm="tripcast"', 'Basic realm="tripcast: any name, the token as password"'];

export const UNAUTHORIZED = { error: 'unauthorized', message: 'Send the header "Authorization: Bearer TOKEN".' };

/** Gives a test of an Authorization header. With no token, everyone passes. */
export function tokenCheck(token: string | undefined): (authorization: string | undefined) => boolean {
  if (token === undefined) return () => true;
  const expected = digest(token);
  return (authorization = '') => timingSafeEqual(digest(offeredToken(authorization)), expected);
}

function offeredToken(authorization: string): string {
  const [, scheme, credentials = ''] = /^(bearer|basic) +(.*)$/i.exec(authorization) ?? [];
  if (scheme?.toLowerCase() !== 'basic') return credentials;
  const pair = Buffer.from(credentials, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
