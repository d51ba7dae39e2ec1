import { expect, onTestFinished, test } from 'vitest';
import { RegistryClient } from '../../../lib/stream/schema-registry/registry-client.ts';
import { claimSettings } from '../../../lib/stream/topics/stored-settings.ts';
import { confluentFrame } from '../../../schemas/avro/framing.ts';
import { shippedSchema } from '../../../schemas/avro/schema.ts';
import { kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { started } from '../../support/sample-records.ts';
import { startStandInRegistry } from '../../support/schema-registry.ts';
import { describeWithStack } from '../../support/stack.ts';

const { text, type } = shippedSchema('trip-started');
const DENIED = [403, { error_code: 40301, message: 'User is denied operation Read' }];

describeWithStack('the enricher, when a Schema Registry refuses', (stack) => {
  test('rejects the records of one id, but stops rather than reject any if it is refused altogether', async () => {
    let isDenied = (_path) => false;
    const { url, close } = await startStandInRegistry((request) => (isDenied(request.url) ? DENIED : null));
    onTestFinished(close);
    const kafka = await kafkaPipeline(stack, onTestFinished, { partitions: 1, schemaRegistry: url });
    await claimSettings(kafka.pipeline, { model: 'line' });
    const ids = {};
    for (const writer of ['hidden', 'open', 'later']) {
      const schema = JSON.parse(text);
      schema.fields.push({ name: writer, type: ['string', 'null'], default: null });
      ids[writer] = await new RegistryClient(url).register(writer, JSON.stringify(schema));
    }
    const tripOf = (id) =>
      Buffer.concat([confluentFrame(ids[id]), type.toBuffer({ ...started, id, sequence: null }), Buffer.of(2)]);
    isDenied = (path) => path === `/schemas/ids/${ids.hidden}`;
    const [enricher] = [kafka.enricher(), kafka.trainer()];
    await kafka.send('trips', [tripOf('hidden'), tripOf('open')]);
    await kafka.processed();

    isDenied = () => true;
    await kafka.send('trips', [tripOf('later')]);
    await expect(enricher.ended).rejects.toThrow(/nor any other .*Check the user and password/);
    isDenied = () => false;
    kafka.enricher();
    await expect
      .poll(async () => (await kafka.read('predictions')).map(({ id }) => id), { timeout: 60_000 })
      .toEqual(['open', 'later']);
    expect(await kafka.read('rejects')).toMatchObject([
      { reason: 'unknown_schema', offset: 0, original: tripOf('hidden') },
    ]);
  });
});
