import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../infra/launcher/ports.ts';
import { runProgram } from '../../infra/launcher/programs.ts';
import { startPrivateBroker, startPrivateRedis } from '../support/private-servers.ts';

/** Both hold characters that must be escaped somewhere on their way. */
export const KAFKA_LOGIN = { username: 'rider', password: 'kafka-Sesame$%/:@1' };
export const REDIS_PASSWORD = 'redis-Sesame/#@:2';

/** A self-signed certificate for 127.0.0.1, and so its own authority. */
export async function makeCertificate(openssl, folder, name) {
  const [cert, key] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -addext subjectAltName=IP:127.0.0.1'.split(' ');
  await runProgram(openssl, [...request, '-subj', `/CN=${name}`, '-out', cert, '-keyout', key]);
  return { cert, key };
}

/** A broker with SASL over TLS at `sasl`, and client certificates at `mutual`. Its plain `address` is for checks. */
export async function startSecuredBroker(server, client) {
  const [port, controllerPort, sasl, mutual] = [await freePort(), await freePort(), await freePort(), await freePort()];
  const { username, password } = KAFKA_LOGIN;
  const inline = (file) => readFileSync(file, 'utf8').replaceAll('\n', ' ');
  const security = 'org.apache.kafka.common.security';
  const listeners = `PLAINTEXT://127.0.0.1:${port},SASL_SSL://127.0.0.1:${sasl},SSL://127.0.0.1:${mutual}`;
  const properties = {
    listeners: `${listeners},CONTROLLER://127.0.0.1:${controllerPort}`,
    'advertised.listeners': listeners,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL,CONTROLLER:PLAINTEXT',
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.key': inline(server.key),
    'ssl.keystore.certificate.chain': inline(server.cert),
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.certificates': inline(client.cert),
    'listener.name.ssl.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `${security}.plain.PlainLoginModule required user_${username}="${password}";`,
    'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': `${security}.scram.ScramLoginModule required;`,
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': `${security}.scram.ScramLoginModule required;`,
    // Hosted clusters end sessions. Clients renew theirs 10 s early, so here they sign in again every 2 s.
    'listener.name.sasl_ssl.connections.max.reauth.ms': 12_000,
  };
  const formatOptions = [256, 512].flatMap((bits) => [
    '--add-scram',
    `SCRAM-SHA-${bits}=[name=${username},password=${password}]`,
  ]);
  const broker = await startPrivateBroker({ port, controllerPort, properties, formatOptions });
  return Object.assign(broker, { sasl: `127.0.0.1:${sasl}`, mutual: `127.0.0.1:${mutual}` });
}

/** A Redis that wants a password. `tlsUrl(password)` is its TLS address; its plain `port` is for checks. */
export async function startSecuredRedis({ cert, key }) {
  const port = await freePort();
  const tls = ['--tls-port', String(port), '--tls-cert-file', cert, '--tls-key-file', key, '--tls-auth-clients', 'no'];
  const redis = await startPrivateRedis([...tls, '--requirepass', REDIS_PASSWORD, '--rdbcompression', 'no']);
  const tlsUrl = (password) => `rediss://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`;
  return Object.assign(redis, { tlsUrl });
}
