import { TripcastError } from '../../base/errors/tripcast-error.ts';

/** As Kafka's ACLs name them. Read, Write and Delete each include Describe. */
export type Right = 'Read' | 'Write' | 'Create' | 'Delete' | 'Describe' | 'DescribeConfigs';

/** The user lacks a right on some resources of one kind. */
export class MissingRight extends TripcastError {
  constructor(right: Right, kind: 'topic' | 'group', names: readonly string[], otherwise = '') {
    const resources = `${kind}${names.length > 1 ? 's' : ''} ${names.join(', ')}`;
    super(
      'environment',
      `Kafka refused a request: the user lacks the right ${right} on the ${resources}. Grant it${otherwise}.`,
    );
  }
}

/** Whether Kafka refused for want of a right. */
export const isDenial = (error: unknown): boolean =>
  error instanceof MissingRight || (error instanceof TripcastError && /AUTHORIZATION_FAILED/.test(error.message));

/** Null in place of what the user has no right to. */
export function unlessDenied<Value>(asking: Promise<Value>): Promise<Value | null> {
  return asking.catch((error) => (isDenial(error) ? null : Promise.reject(error)));
}
