import { expect, onTestFinished, test } from 'vitest';
import { GroupMember } from '../../../lib/stream/kafka/group-member.ts';
import { checkBacklog } from '../../../lib/stream/topics/backlog.ts';
import { standingOf } from '../../../lib/stream/topics/lag.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { describeWithStack } from '../../support/stack.ts';
import { eventually, tripcast } from '../../support/tripcast-process.ts';

describeWithStack('examples that no trainer takes', (stack) => {
  test('are told of by the enricher and by pipeline check, and are all predicted once a trainer comes', async () => {
    const kafka = await kafkaPipeline(stack, onTestFinished);
    const { cluster, name, topics } = kafka.pipeline;
    const enricher = kafka.enricher({ backlogIntervalMs: 50 });
    const overdue = async () => Number(/^tripcast_overdue_records\S* (.*)$/m.exec(await enricher.scrape())[1]);
    expect(await checkBacklog(kafka.pipeline)).toEqual({ overdue: 0, findings: [] });
    await kafka.replay((await cityOf(200, { model: 'line' })).job());
    await eventually('the metric', async () => (await overdue()) > 0);
    const missing = expect.stringContaining(`${topics.examples}: records wait for a trainer, and none is running`);
    expect(enricher.health.liveness()).toEqual({ ok: true, problems: {}, warnings: { enricher: missing } });
    expect(await tripcast(['pipeline', 'check', ...stack.flags(name)])).toMatchObject({ status: 1, stdout: missing });
    expect(kafka.log.filter((line) => line.includes('none is running'))).toHaveLength(1);
    await eventually("the dashboard's note", async () => (await standingOf(kafka.pipeline, 'enricher')).notes.length);

    const stuck = new GroupMember(cluster, { groupId: `${name}.trainer`, topics: [topics.commands], partitions: 1 });
    await eventually('a trainer that takes nothing', () => stuck.confirmed);
    const inMinutes = (minutes) => checkBacklog(kafka.pipeline, Date.now() + minutes * 60_000);
    expect(await inMinutes(5)).toEqual({ overdue: 0, findings: [] });
    expect((await inMinutes(11)).findings).toMatchObject([{ text: expect.stringContaining('over 10 minutes') }]);
    await stuck.leave();

    kafka.trainer();
    await kafka.processed();
    expect(await kafka.read('predictions')).toHaveLength(200);
    expect(await inMinutes(11)).toEqual({ overdue: 0, findings: [] });
    await eventually('the all-clear', async () => (await overdue()) === 0);
    expect(enricher.health.liveness()).toEqual({ ok: true, problems: {} });
  });
});
