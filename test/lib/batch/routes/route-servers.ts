import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const KEY = 'test-key-0123';

/** A server on loopback that closes with the test. `answer` gives `{status, headers, body}`, or null to hang up. */
export async function localServer(answer) {
  const server = createServer(async (request, response) => {
    const reply = await answer(request, await text(request));
    if (reply === null) return response.destroy();
    const { status = 200, headers = {}, body } = reply;
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** The error of a streaming method comes inside an array. */
export const googleError = (code, status, message) => ({ status: code, body: [{ error: { code, message, status } }] });

/**
 * computeRouteMatrix as Google documents it: elements in any order, with zeros and unasked fields left out. A way is
 * 100 km per degree of latitude, ridden at 5 m/s, and none leads north of 80°. `tamper(reply, n)` may change a reply.
 */
export async function googleServer(tamper = (reply) => reply) {
  const requests = [];
  const url = await localServer((request, body) => {
    const asked = JSON.parse(body);
    requests.push(asked);
    return tamper(
      refusalOf(request, asked) ?? { body: matrix(asked, request.headers['x-goog-fieldmask'].split(',')) },
      requests.length,
    );
  });
  return {
    url,
    requests,
    sizes: () => requests.map(({ origins, destinations }) => origins.length * destinations.length),
  };
}

function refusalOf({ method, url, headers }, { origins, destinations, travelMode, routingPreference }) {
  const invalid = (message) => googleError(400, 'INVALID_ARGUMENT', message);
  if (method !== 'POST' || url !== '/distanceMatrix/v2:computeRouteMatrix') return { status: 404, body: '<html>' };
  if (headers['x-goog-api-key'] !== KEY) return invalid(`API key ${headers['x-goog-api-key']} not valid.`);
  if (!headers['x-goog-fieldmask']) return invalid('FieldMask is a required parameter.');
  if (origins.length * destinations.length > 625) return invalid('Too many elements.');
  if (!['BICYCLE', 'DRIVE', 'WALK', 'TWO_WHEELER'].includes(travelMode)) return invalid('Unknown travel mode.');
  return routingPreference && travelMode === 'BICYCLE' ? invalid('Routing preference cannot be set.') : null;
}

function matrix({ origins, destinations }, mask) {
  const latitude = ({ waypoint }) => waypoint.location.latLng.latitude;
  const elements = origins.flatMap((from, originIndex) =>
    destinations.map((to, destinationIndex) => {
      const distanceMeters = Math.round(100_000 * Math.abs(latitude(to) - latitude(from)));
      const way =
        latitude(to) > 80
          ? { condition: 'ROUTE_NOT_FOUND' }
          : { condition: 'ROUTE_EXISTS', distanceMeters, duration: `${distanceMeters / 5}s` };
      const fields = Object.entries({ originIndex, destinationIndex, status: {}, ...way });
      return Object.fromEntries(fields.filter(([name, value]) => mask.includes(name) && value !== 0));
    }),
  );
  return elements.reverse();
}
