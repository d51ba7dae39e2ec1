import { readFileSync } from 'node:fs';
import { GenericContainer, Wait } from 'testcontainers';
import { parse } from 'yaml';
import { freePort } from '../../infra/launcher/ports.ts';
import { packageFile } from '../../schemas/package-file.ts';

/** Kafka and Redis through testcontainers, with the images and settings that users get from the Compose file. */
export async function startContainers() {
  const { services } = parse(readFileSync(packageFile('infra/compose.yaml'), 'utf8'), { merge: true });
  // A broker must advertise its port before it starts, so the port is chosen here.
  const port = await freePort();
  const environment = Object.entries(services.kafka.environment).map(([name, value]) => [
    name,
    String(value).replace(/\$\{KAFKA_HOST_PORT[^}]*\}/, String(port)),
  ]);
  const [kafka, redis] = await Promise.all([
    new GenericContainer(services.kafka.image)
      .withHostname('kafka')
      .withEnvironment(Object.fromEntries(environment))
      .withExposedPorts({ container: 9092, host: port })
      .withWaitStrategy(Wait.forLogMessage('Kafka Server started'))
      .withStartupTimeout(180_000)
      .start(),
    new GenericContainer(services.redis.image)
      .withExposedPorts(6379)
      .withWaitStrategy(Wait.forLogMessage('Ready to accept connections'))
      .start(),
  ]);
  return {
    kafka: `127.0.0.1:${port}`,
    redis: `redis://127.0.0.1:${redis.getMappedPort(6379)}`,
    stop: () => Promise.all([kafka.stop(), redis.stop()]),
  };
}
