import { counted } from '../../../lib/base/text/counted.ts';
import { checkBacklog } from '../../../lib/stream/topics/backlog.ts';
import { checkRights } from '../../../lib/stream/topics/check-rights.ts';
import { checkTopics, type Finding, lineOf, MISSING, NO_FEED } from '../../../lib/stream/topics/check-topics.ts';
import { NoSuchPipeline, openPipeline, type Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import { USER_NAMES } from '../../../lib/stream/topics/service-rights.ts';
import { problem } from '../../../lib/stream/topics/topic-rules.ts';
import type { TopicWishes } from '../../../lib/stream/topics/topics.ts';
import { defineCommand } from '../../command.ts';
import { jsonSetting, printResult } from '../../output/print.ts';
import { feedTopicSetting } from '../../settings/feed.ts';
import { choice } from '../../settings/setting.ts';
import { pipelineOptionsOf, stackSettings, topicSettings } from '../../settings/stack.ts';

const LABELS = { error: 'Error', warning: 'Warning', note: 'Note' };

export default defineCommand({
  examples: [
    'tripcast pipeline check --name bixi',
    'tripcast pipeline check --rights-of train --kafka-username trainer',
  ],
  settings: {
    rightsOf: choice(USER_NAMES, "in place of the topics, check that this Kafka user has that part's rights"),
    topic: feedTopicSetting('with --rights-of: your own topic, which ingest reads'),
    ...topicSettings,
    ...stackSettings,
    ...jsonSetting,
  },
  async run({ settings, signal }) {
    const { name, rightsOf } = settings;
    const options = pipelineOptionsOf(settings);
    const pipeline = await openPipeline(options, { create: false, needs: [], signal });
    const checking = rightsOf
      ? checkRights(pipeline.cluster, name, rightsOf, settings.topic)
      : topicFindings(pipeline, options);
    const findings = await checking.finally(() => pipeline.close());
    const ok = findings.every(({ severity }) => severity === 'note');
    const subject = rightsOf ? `The rights of this user for ${rightsOf}` : `The topics of pipeline "${name}"`;
    printResult(settings.json, { name, ok, findings }, () =>
      [
        ...findings.map((finding) => `${LABELS[finding.severity]}: ${lineOf(finding)}`),
        `${subject} are ${ok ? 'in order' : 'not as planned'}.`,
      ].join('\n'),
    );
    if (!ok) process.exitCode = 1;
  },
});

async function topicFindings(pipeline: Pipeline, wishes: TopicWishes): Promise<Finding[]> {
  const { name, partitions, topics } = pipeline;
  const findings = await checkTopics(pipeline, wishes);
  const missing = findings.flatMap(({ text, topics }) =>
    text === MISSING.text || text === NO_FEED.text ? topics : [],
  );
  if (missing.length === Object.keys(topics).length) throw new NoSuchPipeline(name);
  const isWhole = !findings.some(
    ({ severity, topics: named }) => severity === 'error' && named.includes(topics.examples),
  );
  if (isWhole) findings.push(...(await checkBacklog(pipeline)).findings);
  if (partitions === (wishes.partitions ?? partitions)) return findings;
  const text = `the pipeline has ${counted(partitions, 'partition')}, and keeps them. Leave out --partitions ${wishes.partitions}.`;
  return [{ ...problem('error', text), topics: [topics.examples] }, ...findings];
}
