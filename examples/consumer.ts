// Prints each prediction. Stop it with Ctrl-C and start it again: it resumes where it stopped.
//   TRIPCAST_KAFKA=127.0.0.1:9092 npx tsx examples/consumer.ts
import { connect } from 'tripcast';

const pipeline = await connect({
  kafka: process.env.TRIPCAST_KAFKA ?? '127.0.0.1:9092',
  name: process.env.TRIPCAST_NAME,
  schemaRegistry: process.env.TRIPCAST_SCHEMA_REGISTRY,
});

const stop = new AbortController();
process.once('SIGINT', () => stop.abort());
process.once('SIGTERM', () => stop.abort());

const predictions = pipeline.predictions({ group: 'example-consumer', from: 'beginning', signal: stop.signal });
for await (const { id, prediction, low, high, version } of predictions) {
  console.log(`${id}: ${prediction.toFixed(0)} (${low.toFixed(0)} to ${high.toFixed(0)}), version ${version}`);
}

await pipeline.close();
