// Publishes two stations and one trip between them.
//   TRIPCAST_KAFKA=127.0.0.1:9092 npx tsx examples/producer.ts
import { randomUUID } from 'node:crypto';
import { connect } from 'tripcast';

const pipeline = await connect({
  kafka: process.env.TRIPCAST_KAFKA ?? '127.0.0.1:9092',
  name: process.env.TRIPCAST_NAME,
  schemaRegistry: process.env.TRIPCAST_SCHEMA_REGISTRY,
  create: true,
});

await pipeline.publishTables({
  stations: [
    { id: 'mill-lane', name: 'Mill Lane', latitude: 45.5088, longitude: -73.5542 },
    { id: 'north-park', name: 'North Park', latitude: 45.5231, longitude: -73.5817 },
  ],
});

// The trip is predicted when its start arrives, and learned from when its end does.
const id = randomUUID();
const tenMinutesAgo = new Date(Date.now() - 600_000);
await pipeline.publish({
  type: 'TripStarted',
  id,
  time: tenMinutesAgo,
  origin: 'mill-lane',
  destination: 'north-park',
  rider: 'member',
});
await pipeline.publish({ type: 'TripEnded', id });

await pipeline.close();
console.log(`Published trip ${id}`);
