import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export const OAUTH_CLIENT = { clientId: 'rider', clientSecret: 'oauth-Sesame+%/:4' };
export const AUDIENCE = 'kafka';

const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

/**
 * An identity provider with signed tokens, whose keys a broker fetches from `keysUrl`. A token's audience is the scope
 * that was asked for. Set `lifetimeSeconds`, `isDown` or `takesHeader` at any time.
 */
export async function startTokenEndpoint() {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: 'one', alg: 'RS256', use: 'sig' }];
  const endpoint = { lifetimeSeconds: 600, isDown: false, takesHeader: true, issued: [], failures: 0 };
  const issue = (aud = AUDIENCE) => {
    const iat = Math.ceil(Date.now() / 1000);
    const claims = {
      sub: OAUTH_CLIENT.clientId,
      aud,
      iat,
      exp: iat + endpoint.lifetimeSeconds,
      jti: `${endpoint.issued.length}`,
    };
    const signed = `${encoded({ alg: 'RS256', kid: 'one' })}.${encoded(claims)}`;
    const token = `${signed}.${sign('sha256', Buffer.from(signed), privateKey).toString('base64url')}`;
    endpoint.issued.push({ token, expiresAt: 1000 * claims.exp });
    return token;
  };
  const answer = async (request) => {
    if (request.url === '/keys') return [200, { keys }];
    if (endpoint.isDown) return [503, { failures: ++endpoint.failures }];
    const form = new URLSearchParams(await text(request));
    const login = endpoint.takesHeader
      ? atob(request.headers.authorization?.replace('Basic ', '') ?? '')
      : `${form.get('client_id')}:${form.get('client_secret')}`;
    if (login !== `${OAUTH_CLIENT.clientId}:${OAUTH_CLIENT.clientSecret}`) {
      return [401, { error: 'invalid_client', error_description: `Not ${form.get('client_secret')}` }];
    }
    if (form.get('grant_type') !== 'client_credentials') return [400, { error: 'unsupported_grant_type' }];
    return [200, { access_token: issue(form.get('scope') ?? 'nobody'), expires_in: endpoint.lifetimeSeconds }];
  };
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request);
    response.writeHead(status, { 'content-type': 'application/json', connection: 'close' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(endpoint, {
    issue,
    url: `${origin}/token`,
    keysUrl: `${origin}/keys`,
    close: () => server.close(),
  });
}
