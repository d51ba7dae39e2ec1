import { expect, it, onTestFinished } from 'vitest';
import { googleServer, KEY } from '../../lib/batch/routes/route-servers.ts';
import { cityOf, kafkaPipeline } from '../../support/kafka-pipeline.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { tripcastJson } from '../../support/tripcast-process.ts';

const { path } = scratchFolder();
const nameOf = ({ origin, destination }) => `${origin} ${destination}`;
const unrouted = (predictions) =>
  new Set(predictions.filter((each) => each.routeMetres === null && each.origin !== each.destination).map(nameOf));

describeWithStack('tripcast routes on a running pipeline', (stack) => {
  it('asks for the pairs that were predicted without a route, and later trips get the answers', async () => {
    const [city, server, running] = [
      await cityOf(1200, { model: 'sgd' }),
      await googleServer(),
      await kafkaPipeline(stack, onTestFinished),
    ];
    running.enricher();
    running.trainer();
    await running.replay(city.job(0, 600));
    await running.processed();
    const missing = unrouted(await running.read('predictions'));

    const flags = [
      '--from-pipeline',
      '--publish',
      '--google-url',
      server.url,
      '--google-key',
      KEY,
      '--max-elements',
      1000,
    ];
    const result = await tripcastJson([
      'routes',
      ...flags,
      '--out',
      path('routes.csv'),
      ...stack.flags(running.pipeline.name),
    ]);
    expect(missing.size).toBeGreaterThan(10);
    expect(result).toMatchObject({ elements: missing.size, published: missing.size });

    await running.replay(city.job(600, 1200));
    await running.processed();
    const later = (await running.read('predictions')).slice(600).filter((each) => missing.has(nameOf(each)));
    expect(later.length).toBeGreaterThan(10);
    expect([...unrouted(later)]).toEqual([]);
  });
});
