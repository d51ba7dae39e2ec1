import { OPTIONAL_SETTINGS } from '../../lib/stream/kafka/create-topics.ts';
import { type Acl, USERS, type User } from '../../lib/stream/topics/service-rights.ts';

export interface Plan {
  readonly name: string;
  readonly topics: readonly {
    readonly topic: string;
    readonly partitions: number;
    readonly replication: number;
    readonly config: Readonly<Record<string, string | number | boolean>>;
  }[];
  readonly services: readonly { readonly service: User; readonly principal: string; readonly acls: readonly Acl[] }[];
}

/** A shell script for Kafka's own tools. Names and brokers are checked when they are parsed, and hold no quote. */
export function planScript({ name, topics, services }: Plan, brokers: readonly string[]): string {
  const lines = [
    '#!/bin/sh',
    `# The topics and ACLs of pipeline "${name}". Arguments, such as --command-config FILE, go to every command.`,
    'set -e',
    `BROKERS='${brokers.join(',')}'`,
    '',
    '# If your cluster refuses one of these settings, change it or leave it out:',
    `# ${OPTIONAL_SETTINGS.join(', ')}.`,
  ];
  const connect = '--bootstrap-server "$BROKERS" "$@"';
  for (const { topic, partitions, replication, config } of topics) {
    const shape = `--topic ${topic} --partitions ${partitions} --replication-factor ${replication}`;
    const settings = Object.entries(config).map(([setting, value]) => `--config ${setting}=${value}`);
    lines.push(`kafka-topics.sh ${connect} --create --if-not-exists ${shape} \\\n  ${settings.join(' ')}`);
  }
  lines.push('', '# Put your own users in place of these. One user may hold the rights of several.');
  for (const { service, principal, acls } of services) {
    lines.push('', `# For ${USERS[service]}.`, `PRINCIPAL='${principal}'`);
    for (const { resourceType, pattern, names, operations } of acls) {
      const rights = operations.map((operation) => `--operation ${operation}`).join(' ');
      const resources = names.map((each) => `--${resourceType} ${each}`).join(' ');
      const grant = `kafka-acls.sh ${connect} --add --allow-principal "$PRINCIPAL" ${rights}`;
      lines.push(`${grant} \\\n  --resource-pattern-type ${pattern} ${resources}`);
    }
  }
  return lines.join('\n');
}
