import { TripcastError } from '../../base/errors/tripcast-error.ts';

/** As Kafka's ACLs name them. Read, Write, Delete and Alter each include Describe. */
export type Right = 'Read' | 'Write' | 'Create' | 'Delete' | 'Alter' | 'Describe' | 'DescribeConfigs';

type Resource = 'topic' | 'group' | 'transactional_id';

/** The rights that a request needs, by the kind of resource, so that a refusal can name them. */
export type Needs = Partial<Record<Resource, readonly [right: Right, name: string]>>;

/** The user lacks a right on some resources of one kind. */
export class MissingRight extends TripcastError {
  constructor(right: Right, kind: Resource, names: readonly string[], advice = '') {
    const resources = `${kind.replace('_', ' ')}${names.length > 1 ? 's' : ''} ${names.join(', ')}`;
    super(
      'environment',
      `Kafka refused a request: the user lacks the right ${right} on the ${resources}. Grant it${advice}.`,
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
