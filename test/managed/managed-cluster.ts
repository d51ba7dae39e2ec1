import { delimiter } from 'node:path';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { obtainKafka } from '../../infra/launcher/kafka-jars.ts';
import { freePort } from '../../infra/launcher/ports.ts';
import { runProgram } from '../../infra/launcher/programs.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { startPrivateBroker } from '../support/private-servers.ts';

export const PASSWORD = 'sesame';

/**
 * A broker with a create-topic policy and ACLs. Whoever comes to its `address` is the admin, and `users` sign in at
 * `sasl` with no rights yet. `addBroker` starts a second node.
 */
export async function startManagedBroker(javac, folder, users) {
  const source = packageFile('test/managed/HostedPolicy.java');
  const { classPath } = await obtainKafka();
  await runProgram(javac, ['-J-XX:TieredStopAtLevel=1', '-proc:none', '-cp', classPath, '-d', folder, source]);
  const [port, controllerPort, sasl] = [await freePort(), await freePort(), await freePort()];
  const listeners = `PLAINTEXT://127.0.0.1:${port},SASL_PLAINTEXT://127.0.0.1:${sasl}`;
  const logins = users.map((user) => `user_${user}="${PASSWORD}"`).join(' ');
  const properties = {
    listeners: `${listeners},CONTROLLER://127.0.0.1:${controllerPort}`,
    'advertised.listeners': listeners,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT',
    'sasl.enabled.mechanisms': 'PLAIN',
    'listener.name.sasl_plaintext.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required ${logins};`,
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'super.users': 'User:ANONYMOUS',
    'create.topic.policy.class.name': 'HostedPolicy',
  };
  const broker = await startPrivateBroker({
    port,
    controllerPort,
    properties,
    classPath: classPath + delimiter + folder,
  });
  async function addBroker() {
    const own = await freePort();
    const node = { 'process.roles': 'broker', 'node.id': 2, listeners: `PLAINTEXT://127.0.0.1:${own}` };
    return startPrivateBroker({ port: own, controllerPort, properties: node });
  }
  return Object.assign(broker, { sasl: `127.0.0.1:${sasl}`, addBroker });
}

const constant = (word) => word.replace(/(?<=[a-z])(?=[A-Z])|-/g, '_').toUpperCase();

/** `acls` are as in a plan. */
export function grant(admin, user, acls) {
  const acl = acls.flatMap(({ resourceType, pattern, names, operations }) =>
    names.flatMap((resourceName) =>
      operations.map((operation) => ({
        resourceType: AclResourceTypes[constant(resourceType)],
        resourceName,
        resourcePatternType: ResourcePatternTypes[constant(pattern)],
        principal: `User:${user}`,
        host: '*',
        operation: AclOperationTypes[constant(operation)],
        permissionType: AclPermissionTypes.ALLOW,
      })),
    ),
  );
  return admin.createAcls({ acl });
}

/** Does what Kafka's own tools would do with the script that `pipeline plan` prints. */
export async function applyPlan(admin, script) {
  const topics = [];
  let user = null;
  for (const line of script.replaceAll('\\\n', '').split('\n')) {
    const all = (flag) => [...line.matchAll(new RegExp(`--${flag} (\\S+)`, 'g'))].map((match) => match[1]);
    user = /^PRINCIPAL='User:(.*)'$/.exec(line)?.[1] ?? user;
    if (line.startsWith('kafka-topics.sh')) {
      topics.push({
        topic: all('topic')[0],
        numPartitions: Number(all('partitions')),
        replicationFactor: Number(all('replication-factor')),
        configEntries: all('config').map((entry) => ({ name: entry.split('=')[0], value: entry.split('=')[1] })),
      });
    }
    if (line.startsWith('kafka-acls.sh')) {
      const [[pattern], operations] = [all('resource-pattern-type'), all('operation')];
      const kinds = ['topic', 'group', 'transactional-id'];
      const acls = kinds.map((resourceType) => ({ resourceType, pattern, names: all(resourceType), operations }));
      await grant(admin, user, acls);
    }
  }
  await admin.createTopics({ topics, waitForLeaders: false });
}
