import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { GOOGLE_URL, GoogleRoutes } from '../../lib/batch/routes/google-routes.ts';
import { OsrmRoutes } from '../../lib/batch/routes/osrm-routes.ts';
import { type RouteProvider, TRAVEL_MODES } from '../../lib/batch/routes/route-provider.ts';
import { choice, number, parsed, type Values, withDefault } from './setting.ts';

export const providerSettings = {
  osrm: parsed('URL', 'ask this OSRM server, not Google', parseUrl),
  googleKey: parsed('KEY', "ask Google's Routes API with this key; best given as TRIPCAST_GOOGLE_KEY", parseKey),
  googleUrl: withDefault(parsed('URL', 'where that API is, or a proxy to it', parseGoogleUrl), GOOGLE_URL),
  mode: withDefault(choice(TRAVEL_MODES, 'how the trips are made'), 'bicycle'),
  maxElements: number('N', 'the spending cap: ask for at most this many pairs; Google needs it', {
    min: 1,
    whole: true,
  }),
  rate: number('N', 'elements a minute (default: 3000 for Google, no limit for OSRM)', { min: 1, whole: true }),
  retries: withDefault(number('N', 'times that a failed request is sent again', { min: 0, max: 100, whole: true }), 6),
};

export function providerOf({ osrm, googleKey, googleUrl, mode }: Values<typeof providerSettings>): RouteProvider {
  if (osrm !== undefined) return new OsrmRoutes({ url: osrm, mode });
  if (googleKey !== undefined) return new GoogleRoutes({ url: googleUrl, key: googleKey, mode });
  throw new TripcastError(
    'usage',
    'There is nobody to ask. Give --osrm URL, or a key in TRIPCAST_GOOGLE_KEY, or only count the pairs with --dry-run.',
  );
}

function parseUrl(url: string): string {
  if (!URL.canParse(url) || !/^https?:\/\//i.test(url)) throw new Error('an address such as http://127.0.0.1:5000');
  return url;
}

function parseGoogleUrl(url: string): string {
  const { protocol, hostname, username, search } = new URL(parseUrl(url));
  const isLocal = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  if (protocol !== 'https:' && !isLocal)
    throw new Error('an https address: over http the key could be read on the way');
  if (username !== '' || search !== '') throw new Error('an address with no user and no query');
  return url;
}

function parseKey(key: string): string {
  if (!/^[!-~]+$/.test(key.trim())) throw new Error('an API key, which has no spaces or accents');
  return key.trim();
}
