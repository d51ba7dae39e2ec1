import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { StackRequest } from '../../infra/launcher/local-stack.ts';
import { jsonSetting, note } from '../output/print.ts';
import { parsed, text, type Values } from './setting.ts';

export const localStackSettings = {
  kafka: localAddress('', 'of the local Kafka (default: port 9092, or a free one)'),
  redis: localAddress('redis://', 'of the local Redis (default: port 6379, or a free one)'),
  name: text('NAME', 'has no effect here: one stack holds every pipeline'),
  stackFolder: text('FOLDER', "holds the stack's state, logs and data (default: ~/.local/state/tripcast/stack)"),
  ...jsonSetting,
};

export function stackRequestOf(values: Values<typeof localStackSettings>, signal: AbortSignal): StackRequest {
  const stateHome = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  const folder = resolve(values.stackFolder ?? join(stateHome, 'tripcast', 'stack'));
  return { folder, ports: { kafka: values.kafka, redis: values.redis }, say: note, signal };
}

/** Gives the port. */
function localAddress(scheme: string, about: string) {
  const form = `${scheme}127.0.0.1:PORT`;
  return parsed(form, `address ${about}`, (address) => {
    const port = Number(new RegExp(`^${scheme}(?:127\\.0\\.0\\.1|localhost):(\\d+)/?$`).exec(address)?.[1]);
    if (port >= 1 && port <= 65_535) return port;
    throw new Error(`${form} here, as the local stack listens on loopback only`);
  });
}
