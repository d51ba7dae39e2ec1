import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** The real registry named by TRIPCAST_TEST_SCHEMA_REGISTRY, else a stand-in. */
export async function startSchemaRegistry() {
  const url = process.env.TRIPCAST_TEST_SCHEMA_REGISTRY;
  return url ? { url, close: () => {} } : startStandInRegistry();
}

/** Follows Confluent's REST API. `override(request)` may give a `[status, body]` of its own. */
export async function startStandInRegistry(override = (_request) => null) {
  const schemas = [];
  const subjects = new Map();
  const answer = async (request) => {
    const [, kind, name, last] = request.url.split('/').map(decodeURIComponent);
    if (kind === 'schemas') {
      const schema = schemas[Number(last) - 1];
      return schema ? [200, { schema }] : [404, { error_code: 40403, message: 'Schema not found' }];
    }
    if (name === undefined) return [200, [...subjects.keys()]];
    const { schema } = await json(request);
    if (last === 'versions') {
      if (!schemas.includes(schema)) schemas.push(schema);
      subjects.set(name, [...(subjects.get(name) ?? []), schema]);
    }
    if (subjects.get(name)?.includes(schema)) return [200, { id: schemas.indexOf(schema) + 1 }];
    return [404, { error_code: subjects.has(name) ? 40403 : 40401, message: 'Not found' }];
  };
  const server = createServer(async (request, response) => {
    const [status, body] = override(request) ?? (await answer(request));
    response.writeHead(status, { 'content-type': 'application/vnd.schemaregistry.v1+json', connection: 'close' });
    response.end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
