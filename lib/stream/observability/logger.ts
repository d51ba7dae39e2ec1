import { type Logger, pino } from 'pino';
import { messageOf } from '../../base/errors/tripcast-error.ts';

export type { Logger };

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

/** Logs to standard error: JSON lines for a collector, plain lines on a terminal. `TRIPCAST_LOG_LEVEL` filters. */
export function createLogger(service: string): Logger {
  const wanted = process.env.TRIPCAST_LOG_LEVEL?.toLowerCase() ?? '';
  return pino(
    {
      level: LEVELS.includes(wanted) ? wanted : 'info',
      base: { service },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      // A client library's error can carry its connection options or the command it sent, password included.
      serializers: { err: messageOf },
    },
    { write: (line) => void process.stderr.write(process.stderr.isTTY ? readableLine(line) : line) },
  );
}

function readableLine(json: string): string {
  const { time, level, service, msg = '', ...fields } = JSON.parse(json);
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const line = `${time.slice(11, 19)} ${service}${level === 'info' ? '' : ` ${level}`}: ${msg}${details.join('')}`;
  return `${line.replace(/\p{Cc}/gu, '\ufffd')}\n`;
}
