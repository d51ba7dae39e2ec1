import { writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../client/index.ts';
import { obtainKafka } from '../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { runProgram } from '../../infra/launcher/programs.ts';
import { packageFile } from '../../schemas/package-file.ts';
import {
  privateServersProblem,
  QUICK_JAVA,
  startPrivateBroker,
  startPrivateRedis,
} from '../support/private-servers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeUnless, toolPath } from '../support/tools.ts';
import { eventually, startTripcast, tripcast } from '../support/tripcast-process.ts';
import { AUDIENCE, OAUTH_CLIENT, startTokenEndpoint } from './token-endpoint.ts';

/** The client's secret, or the start of any token. */
const SECRET = /Sesame|eyJ/;
const EXTENSIONS = { logicalCluster: 'lkc-1', identityPoolId: 'pool-2' };
const scratch = scratchFolder();
const javac = toolPath('javac');

/** At `oauth`, it checks each token's signature, audience and expiry, and ends a session when its token does. */
async function startOAuthBroker(keysUrl) {
  const { classPath } = await obtainKafka();
  const source = packageFile('test/secured/NeedsPool.java');
  await runProgram(javac, ['-J-XX:TieredStopAtLevel=1', '-proc:none', '-cp', classPath, '-d', scratch.folder, source]);
  const [port, controllerPort, oauth] = [await freePort(), await freePort(), await freePort()];
  const listeners = `PLAINTEXT://127.0.0.1:${port},OAUTH://127.0.0.1:${oauth}`;
  const mechanism = 'listener.name.oauth.oauthbearer';
  const properties = {
    listeners: `${listeners},CONTROLLER://127.0.0.1:${controllerPort}`,
    'advertised.listeners': listeners,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,OAUTH:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT',
    'sasl.enabled.mechanisms': 'OAUTHBEARER',
    'connections.max.reauth.ms': 3_600_000,
    'sasl.oauthbearer.jwks.endpoint.url': keysUrl,
    'sasl.oauthbearer.expected.audience': AUDIENCE,
    'sasl.oauthbearer.clock.skew.seconds': 0,
    [`${mechanism}.sasl.jaas.config`]: 'org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required;',
    [`${mechanism}.sasl.server.callback.handler.class`]: 'NeedsPool',
  };
  const javaOptions = [...QUICK_JAVA, `-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${keysUrl}`];
  const broker = await startPrivateBroker({
    port,
    controllerPort,
    properties,
    javaOptions,
    classPath: classPath + delimiter + scratch.folder,
  });
  return Object.assign(broker, { oauth: `127.0.0.1:${oauth}` });
}

const problem =
  javac === null ? 'it needs javac (apt-get install default-jdk-headless).' : await privateServersProblem();

describeUnless(problem, 'Kafka behind OAuth', () => {
  let [endpoint, broker, redis] = [];
  beforeAll(async () => {
    endpoint = await startTokenEndpoint();
    [broker, redis] = await Promise.all([startOAuthBroker(endpoint.keysUrl), startPrivateRedis()]);
    return () => Promise.all([broker.close(), redis.close(), endpoint.close()]);
  });

  const access = (changes = {}) => {
    const settings = {
      KAFKA: broker.oauth,
      REDIS: redis.url,
      KAFKA_OAUTH_URL: endpoint.url,
      KAFKA_OAUTH_CLIENT_ID: OAUTH_CLIENT.clientId,
      KAFKA_OAUTH_CLIENT_SECRET: OAUTH_CLIENT.clientSecret,
      KAFKA_OAUTH_SCOPE: AUDIENCE,
      KAFKA_OAUTH_EXTENSIONS: 'logicalCluster=lkc-1, identityPoolId=pool-2',
      ...changes,
    };
    return { env: Object.fromEntries(Object.entries(settings).map(([name, value]) => [`TRIPCAST_${name}`, value])) };
  };
  const byCommand = (KAFKA_OAUTH_COMMAND) => ({
    KAFKA_OAUTH_URL: '',
    KAFKA_OAUTH_CLIENT_ID: '',
    KAFKA_OAUTH_CLIENT_SECRET: '',
    KAFKA_OAUTH_SCOPE: '',
    KAFKA_OAUTH_COMMAND,
  });
  const library = (source, options = {}) =>
    connect({
      kafka: { brokers: [broker.oauth], sasl: { mechanism: 'oauthbearer', extensions: EXTENSIONS, ...source } },
      ...options,
    });

  it('predicts each trip once while tokens expire, and through an outage of their endpoint', async () => {
    const producer = await library({ token: async () => endpoint.issue() }, { create: true });
    onTestFinished(() => producer.close());
    writeFileSync(scratch.path('token'), `${endpoint.issue()}\n`);
    const tail = startTripcast(['tail', '--from-beginning'], access(byCommand(`cat "${scratch.path('token')}"`)));
    endpoint.lifetimeSeconds = 6;
    const earlier = endpoint.issued.length;
    const services = ['enrich', 'train'].map((verb) => startTripcast([verb, '--port', 0], access()));
    onTestFinished(() => Promise.all([tail, ...services].map((running) => running.stop('SIGKILL'))));
    const ids = [];
    const send = () => {
      ids.push(`trip-${ids.length}`);
      return producer.publish({ id: ids.at(-1), origin: 'a', destination: 'b' });
    };
    const predicted = () =>
      tail.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line).id);
    const caughtUp = () => eventually('every prediction', () => predicted().length >= ids.length);
    const sendUntil = (what, isDone) => eventually(what, async () => (await send()) ?? isDone());

    await send();
    await caughtUp();
    const { expiresAt } = endpoint.issued.at(-1);
    await sendUntil('the tokens in use to expire', () => Date.now() > expiresAt);
    await caughtUp();
    expect(endpoint.issued.length - earlier).toBeGreaterThanOrEqual(4);

    endpoint.isDown = true;
    const { expiresAt: lastExpiry } = endpoint.issued.at(-1);
    await sendUntil('the last token to expire', () => Date.now() > lastExpiry);
    const sentInTime = ids.length;
    await sendUntil('more trips to wait', () => ids.length > sentInTime + 10);
    expect(predicted().length).toBeLessThanOrEqual(sentInTime);
    Object.assign(endpoint, { isDown: false, lifetimeSeconds: 600 });
    await caughtUp();

    const ends = await Promise.all([tail, ...services].map((running) => running.stop()));
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(predicted().sort()).toEqual(ids.sort());
    expect(JSON.stringify(ends)).not.toMatch(SECRET);
  });

  it("takes the library's client credentials, also where the endpoint wants them in the form", async () => {
    endpoint.takesHeader = false;
    onTestFinished(() => void Object.assign(endpoint, { takesHeader: true }));
    const before = endpoint.issued.length;
    const connection = await library(
      { url: endpoint.url, ...OAUTH_CLIENT, scope: AUDIENCE },
      { name: 'form', create: true },
    );
    await connection.publish({ id: '1', origin: 'a', destination: 'b' }).finally(() => connection.close());
    expect(endpoint.issued.length - before).toBe(1);
  });

  it('gets another token when the broker refuses one, once one has worked', async () => {
    const tokens = [JSON.stringify({ access_token: endpoint.issue(), expires_in: 4 }), endpoint.issue('others')];
    let calls = 0;
    const connection = await library({ token: () => tokens[calls++] ?? endpoint.issue() }, { name: 'form' });
    onTestFinished(() => connection.close());
    await eventually(
      'a renewal',
      async () => (await connection.publish({ id: '2', origin: 'a', destination: 'b' })) ?? calls > 1,
    );
    // A reader opens connections of its own, which are offered the token that the broker refuses.
    const [ready, warnings] = [new AbortController(), []];
    await connection
      .rejects({ signal: ready.signal, onReady: () => ready.abort(), onWarning: (line) => warnings.push(line) })
      .next();
    expect([ready.signal.aborted, warnings, calls > 2]).toEqual([true, [], true]);
  });

  it.concurrent.each([
    ['a wrong secret', () => ({ KAFKA_OAUTH_CLIENT_SECRET: 'wrong-Sesame' }), /HTTP 401, invalid_client.*its secret/],
    ['a token for another audience', () => ({ KAFKA_OAUTH_SCOPE: 'others' }), /refused the OAuth token.*audience/],
    ['a missing extension', () => ({ KAFKA_OAUTH_EXTENSIONS: 'logicalCluster=lkc-1' }), /--kafka-oauth-extensions/],
    ['a port without OAuth', () => ({ KAFKA: broker.address }), /takes OAUTHBEARER/],
    ['a command that fails', () => byCommand('echo Sesame; echo Sesame >&2; exit 3'), /ended with status 3/],
  ])('answers %s with the fix, and without the secret', async (_mistake, changes, fix) => {
    const { status, stdout, stderr } = await tripcast(['enrich', '--port', 0], access(changes()));
    expect([status, stderr]).toEqual([1, expect.stringMatching(fix)]);
    expect(stdout + stderr).not.toMatch(SECRET);
  });
});
