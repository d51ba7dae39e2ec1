import type { TopicPlan } from '../kafka/create-topics.ts';

export const DEFAULT_PARTITIONS = 4;
export const DEFAULT_RETENTION_HOURS = 168;

/** What a user may ask of a pipeline's topics. It applies when they are created, and they are checked against it. */
export interface TopicWishes {
  readonly partitions?: number | undefined;
  /** Of the predictions and the outcomes. Those that exist with fewer are given more. */
  readonly resultPartitions?: number | undefined;
  readonly replication?: number | undefined;
  readonly retentionHours?: number | undefined;
}

const MIB = 1024 * 1024;
const FOREVER = { 'retention.ms': -1, 'retention.bytes': -1 };
/** The trainer deletes what its snapshots cover. Disk is freed a segment at a time, so segments are small. */
const TRIMMED = { ...FOREVER, 'segment.bytes': 16 * MIB };
const COMPACTED = { 'cleanup.policy': 'compact', 'segment.bytes': 4 * MIB, 'delete.retention.ms': 600_000 };

/** Every topic of a pipeline, by role: its partitions and its configuration. */
function layout(partitions: number, { resultPartitions = 1, retentionHours = DEFAULT_RETENTION_HOURS }: TopicWishes) {
  const retained = { 'retention.ms': Number.isFinite(retentionHours) ? Math.round(retentionHours * 3_600_000) : -1 };
  return {
    trips: [partitions, retained],
    readings: [partitions, retained],
    stations: [1, FOREVER],
    routes: [1, FOREVER],
    predictions: [resultPartitions, retained],
    outcomes: [resultPartitions, retained],
    // One for each share of the enrichers' and of ingest's work, and the last for the trainer.
    rejects: [partitions + 1, retained],
    schemas: [1, COMPACTED],
    settings: [1, FOREVER],
    attachments: [1, FOREVER],
    commands: [1, FOREVER],
    replays: [1, COMPACTED],
    progress: [partitions, COMPACTED],
    // Ingest's places in the user's own topics, a share to a partition. The last says which topics those are.
    feed: [partitions + 1, COMPACTED],
    examples: [partitions, TRIMMED],
    journal: [1, TRIMMED],
    // Manifests, and their chunks.
    snapshots: [2, TRIMMED],
    versions: [1, { ...COMPACTED, 'segment.bytes': 16 * MIB }],
  } as const;
}

export type TopicRole = keyof ReturnType<typeof layout>;
export type Topics = Readonly<Record<TopicRole, string>>;

/** The topics whose records are keyed by id over `resultPartitions`. */
export const RESULT_ROLES: readonly TopicRole[] = ['predictions', 'outcomes'];

export function topicsOf(name: string): Topics {
  return Object.fromEntries(Object.keys(layout(1, {})).map((role) => [role, `${name}.${role}`])) as Topics;
}

export interface RolePlan extends TopicPlan {
  readonly role: TopicRole;
}

export function topicPlans(name: string, partitions: number, wishes: TopicWishes = {}): RolePlan[] {
  return Object.entries(layout(partitions, wishes)).map(([role, [count, config]]) => ({
    role: role as TopicRole,
    topic: `${name}.${role}`,
    partitions: count,
    config: { 'cleanup.policy': 'delete', ...config },
  }));
}

/** The services that work in a consumer group. */
export const GROUP_SERVICES = ['enricher', 'trainer', 'ingest'] as const;
export type GroupService = (typeof GROUP_SERVICES)[number];

export const groupOf = (name: string, service: GroupService): string => `${name}.${service}`;

/** No dot, so that one pipeline's topics can never be another's. */
export const isPipelineName = (name: string): boolean => /^[A-Za-z0-9][\w-]{0,99}$/.test(name);
