// The most that fastify can do: a route that reads nothing and sends no body.
import { fastify } from 'fastify';

const app = fastify();
app.get('/predict', (_request, reply) => void reply.send());
process.stderr.write(`${await app.listen({ host: '127.0.0.1', port: 0 })}\n`);
process.on('SIGTERM', () => process.exit());
