import { expect, it } from 'vitest';
import { saslOf, signInSettings } from '../../../cli/settings/kafka-sign-in.ts';

it.each([
  [{ kafkaSasl: 'oauthbearer' }, /needs either --kafka-oauth-url/],
  [{ kafkaOauthUrl: 'u', kafkaOauthClientId: 'i' }, /needs either --kafka-oauth-url/],
  [{ kafkaOauthCommand: 'c', kafkaOauthUrl: 'u' }, /--kafka-oauth-command alone/],
  [{ kafkaOauthCommand: 'c', kafkaSasl: 'plain' }, /do not go with --kafka-sasl plain/],
  [{ kafkaOauthCommand: 'c', kafkaUsername: 'me' }, /takes no --kafka-username/],
  [{ kafkaUsername: 'me' }, /needs both/],
])('refuses %j', (values, message) => {
  expect(() => saslOf(values)).toThrow(message);
});

it('refuses an extension with no value', () => {
  expect(() => signInSettings.kafkaOauthExtensions.parse(['a=1,b'])).toThrow('NAME=VALUE pairs');
});
