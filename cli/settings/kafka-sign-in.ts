import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { type KafkaOptions, type OAuthOptions, SASL_MECHANISMS } from '../../lib/stream/kafka/kafka-options.ts';
import { choice, parsed, text, type Values } from './setting.ts';

export const signInSettings = {
  kafkaSasl: choice(SASL_MECHANISMS, 'how to sign in to Kafka (default: plain, or oauthbearer with its flags)'),
  kafkaUsername: text('NAME', 'sign in to Kafka as this user'),
  kafkaPassword: text('PASSWORD', "that user's password; best given as TRIPCAST_KAFKA_PASSWORD"),
  kafkaOauthUrl: text('URL', 'sign in to Kafka with tokens from this OAuth token endpoint'),
  kafkaOauthClientId: text('ID', 'the client that asks for them'),
  kafkaOauthClientSecret: text('SECRET', 'its secret; best given as TRIPCAST_KAFKA_OAUTH_CLIENT_SECRET'),
  kafkaOauthScope: text('SCOPE', 'the scope to ask for'),
  kafkaOauthCommand: text('COMMAND', 'sign in to Kafka with tokens that this shell command prints'),
  kafkaOauthExtensions: parsed('NAME=VALUE[,…]', 'SASL extensions to send with a token', parseExtensions),
};

type SignInValues = Values<typeof signInSettings>;

export function saslOf(values: SignInValues): KafkaOptions['sasl'] {
  const { kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = values;
  const hasOAuthFlag = Object.entries(values).some(
    ([key, value]) => key.startsWith('kafkaOauth') && value !== undefined,
  );
  if (hasOAuthFlag && (mechanism ?? 'oauthbearer') !== 'oauthbearer') {
    throw new TripcastError('usage', `The --kafka-oauth flags do not go with --kafka-sasl ${mechanism}. Leave it out.`);
  }
  if (hasOAuthFlag || mechanism === 'oauthbearer') {
    if (username === undefined && password === undefined) return oauthOf(values);
    throw new TripcastError('usage', 'OAuth takes no --kafka-username or --kafka-password. Leave them out.');
  }
  if (username !== undefined && password !== undefined) return { mechanism: mechanism ?? 'plain', username, password };
  if (username === undefined && password === undefined && mechanism === undefined) return undefined;
  throw new TripcastError('usage', 'Signing in to Kafka needs both --kafka-username and --kafka-password.');
}

function oauthOf(values: SignInValues): OAuthOptions {
  const { kafkaOauthUrl: url, kafkaOauthClientId: clientId, kafkaOauthClientSecret: clientSecret } = values;
  const { kafkaOauthScope: scope, kafkaOauthCommand: command, kafkaOauthExtensions: extensions } = values;
  const mechanism = 'oauthbearer';
  if (command && !(url || clientId || clientSecret || scope)) return { mechanism, extensions, command };
  if (!command && url && clientId && clientSecret) return { mechanism, extensions, url, clientId, clientSecret, scope };
  throw new TripcastError(
    'usage',
    'OAuth needs either --kafka-oauth-url with --kafka-oauth-client-id and --kafka-oauth-client-secret, ' +
      'or --kafka-oauth-command alone.',
  );
}

function parseExtensions(list: string): Record<string, string> {
  return Object.fromEntries(
    list.split(',').map((pair) => {
      const match = /^([A-Za-z]+)=(.+)$/.exec(pair.trim());
      if (match === null) throw new Error('NAME=VALUE pairs with commas between, such as logicalCluster=lkc-1');
      return [match[1], match[2]];
    }),
  );
}
