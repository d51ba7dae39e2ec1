import { USUAL_PORTS } from '../../lib/stream/observability/listen.ts';
import { number, parsed, text, withDefault } from './setting.ts';

/** The resolved values are an `HttpOptions`. */
export function httpSettings(service: keyof typeof USUAL_PORTS) {
  const portAbout = `the HTTP port; 0 picks a free one (default: the first free one from ${USUAL_PORTS[service]})`;
  return {
    host: withDefault(text('ADDRESS', 'the address to listen on'), '127.0.0.1'),
    port: number('N', portAbout, { min: 0, max: 65_535, whole: true }),
    token: parsed('TOKEN', 'require this bearer token on all but the health routes', (token) => {
      if (!/^[\x21-\x7e]+$/.test(token)) throw new Error('printable ASCII characters without spaces');
      return token;
    }),
  };
}
