import { configFor, DEFAULT_REPLICATION } from '../../../lib/stream/kafka/create-topics.ts';
import { aclsOf, USER_NAMES } from '../../../lib/stream/topics/service-rights.ts';
import { DEFAULT_PARTITIONS, topicPlans } from '../../../lib/stream/topics/topics.ts';
import { defineCommand } from '../../command.ts';
import { jsonSetting, printResult } from '../../output/print.ts';
import { type Plan, planScript } from '../../reports/plan-script.ts';
import { feedTopicSetting } from '../../settings/feed.ts';
import { pipelineOptionsOf, stackSettings, topicSettings } from '../../settings/stack.ts';

export default defineCommand({
  examples: ['tripcast pipeline plan --name bixi --partitions 8 > bixi.sh', 'tripcast pipeline plan --json'],
  settings: {
    topic: feedTopicSetting('also grant the rights on your own topic, which ingest reads'),
    ...topicSettings,
    ...stackSettings,
    ...jsonSetting,
  },
  async run({ settings }) {
    const { name, partitions = DEFAULT_PARTITIONS, replication = DEFAULT_REPLICATION } = settings;
    const options = pipelineOptionsOf(settings);
    const plan: Plan = {
      name,
      topics: topicPlans(name, partitions, options).map((each) => ({
        topic: each.topic,
        partitions: each.partitions,
        replication,
        config: configFor(each, replication),
      })),
      services: USER_NAMES.map((service) => ({
        service,
        principal: `User:${name}-${service}`,
        acls: aclsOf(name, service, settings.topic),
      })),
    };
    printResult(settings.json, plan, () => planScript(plan, options.kafka.brokers));
  },
});
