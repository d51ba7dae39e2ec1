// kafkajs's own admin calls throw at the first topic that fails, and drop the broker's message. These use its encoders
// and decoders, and give the whole reply.
import { errorOfCode, part } from './kafkajs.ts';
import type { BrokerRequests } from './kafkajs-types.ts';

export const CODES = {
  none: 0,
  unknownTopic: 3,
  topicDenied: 29,
  groupDenied: 30,
  clusterDenied: 31,
  topicExists: 36,
  invalidPartitions: 37,
  invalidReplication: 38,
  invalidConfig: 40,
  invalidRequest: 42,
  policyViolation: 44,
  unknownGroup: 69,
};

export interface TopicResult {
  readonly topic: string;
  readonly errorCode: number;
  readonly errorMessage?: string | null;
}

/** By the folder in which kafkajs keeps each. */
interface Replies {
  'createTopics/v3': { topicErrors: TopicResult[] };
  'createPartitions/v1': { topicErrors: TopicResult[] };
  'deleteTopics/v1': { topicErrors: TopicResult[] };
  'describeConfigs/v2': {
    resources: {
      resourceName: string;
      errorCode: number;
      configEntries: { configName: string; configValue: string | null }[];
    }[];
  };
  'describeGroups/v2': { groups: { errorCode: number; members: unknown[] }[] };
  'deleteGroups/v1': { results: { errorCode: number }[] };
}

export function ask<Kind extends keyof Replies>(broker: BrokerRequests, kind: Kind, fields: object) {
  const folder = `protocol/requests/${kind}`;
  return broker.connectionPool.send<Replies[Kind]>({
    request: part(`${folder}/request`)(fields),
    response: { decode: part(`${folder}/response`).decode, parse: async (reply) => reply },
  });
}

/** Any other error is thrown as kafkajs would, so that the cluster repeats the request or explains it. */
export function expectCodes(results: readonly { errorCode: number }[], ...expected: number[]): void {
  const other = results.find(({ errorCode }) => errorCode !== CODES.none && !expected.includes(errorCode));
  if (other) throw errorOfCode(other.errorCode);
}
