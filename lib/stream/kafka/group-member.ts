import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, Request } from './cluster.ts';
import { faultType, KafkaFault } from './faults.ts';
import { MemberAssignment, MemberMetadata } from './protocol/kafkajs.ts';
import type { Joined } from './protocol/kafkajs-types.ts';
import { byTopic, type Position } from './records.ts';
import { assignSticky, type Claim } from './sticky-assignment.ts';

/** The shortest that a broker allows by default. A dead member is replaced after this and one heartbeat. */
const SESSION_TIMEOUT_MS = 6000;
const HEARTBEAT_MS = 500;
const JOIN_TIMEOUT_MS = 2 * SESSION_TIMEOUT_MS;
/** Brokers refuse a commit with over 4,096 by default. */
const MOST_NOTE_CHARACTERS = 500;
const LEAVE_TIMEOUT_MS = 1000;
/** Under the session timeout, so that it runs out before anyone else can be given our partitions. */
const LEASE_MS = 4000;

export interface GroupPlan {
  readonly groupId: string;
  /** A member gets the same partition numbers of each. */
  readonly topics: readonly string[];
  readonly partitions: number;
}

/** Membership of a consumer group, kept alive in the background. Emits `change` with each heartbeat and failure. */
export class GroupMember extends EventEmitter<{ change: [] }> {
  /** Kept through a rebalance: it is fencing that makes writes safe, and the group only shares out the work. */
  assigned: readonly number[] = [];
  /** Why the group cannot be reached, while it cannot. */
  trouble: unknown = null;
  readonly #cluster: Cluster;
  readonly #plan: GroupPlan;
  readonly #running: Promise<void>;
  readonly #leaving = new AbortController();
  #memberId = '';
  #generation = -1;
  #confirmedAt = -Infinity;

  constructor(cluster: Cluster, plan: GroupPlan) {
    super();
    this.#cluster = cluster.fork();
    this.#plan = plan;
    this.#running = this.#run();
  }

  /** False in a process that wakes from a freeze, until the group has said that `assigned` still holds. */
  get confirmed(): boolean {
    return performance.now() - this.#confirmedAt < LEASE_MS;
  }

  /** The `note` is kept beside each offset, for those who watch the group. */
  async commitOffsets(positions: readonly Position[], note = ''): Promise<void> {
    const topics = byTopic(
      positions.map((position) => ({ ...position, metadata: note.slice(0, MOST_NOTE_CHARACTERS) })),
    );
    await this.#send((broker) => broker.offsetCommit({ ...this.#identity(), topics }));
  }

  /** Says goodbye if that can be done quickly, so that the others need not wait for the session to time out. */
  async leave(): Promise<void> {
    this.#leaving.abort();
    const timer = setTimeout(() => this.#cluster.close(), LEAVE_TIMEOUT_MS);
    await this.#running;
    await this.#send((broker) => broker.leaveGroup(this.#identity())).catch(() => {});
    clearTimeout(timer);
    this.#cluster.close();
  }

  async #run(): Promise<void> {
    const { signal } = this.#leaving;
    for (let joined = false; !signal.aborted && !this.#cluster.signal.aborted; ) {
      try {
        if (!joined) await this.#join();
        joined = true;
        const sentAt = performance.now();
        await this.#send((broker) => broker.heartbeat(this.#identity()));
        this.#confirmedAt = sentAt;
        this.trouble = null;
      } catch (error) {
        if (this.#mustRejoin(error)) {
          joined = false;
          continue;
        }
        this.trouble = error;
      }
      this.emit('change');
      await sleep(HEARTBEAT_MS, undefined, { signal }).catch(() => {});
    }
  }

  #mustRejoin(error: unknown): boolean {
    const type = error instanceof KafkaFault ? faultType(error) : null;
    if (type === 'UNKNOWN_MEMBER_ID') {
      this.#memberId = '';
      this.assigned = [];
      this.#confirmedAt = -Infinity;
      this.emit('change');
    }
    return type === 'UNKNOWN_MEMBER_ID' || type === 'REBALANCE_IN_PROGRESS' || type === 'ILLEGAL_GENERATION';
  }

  async #join(): Promise<void> {
    const { topics, partitions } = this.#plan;
    const userData = Buffer.from(JSON.stringify({ owned: this.assigned, generation: this.#generation, partitions }));
    const metadata = MemberMetadata.encode({ version: 0, topics: [...topics], userData });
    const request = {
      ...this.#identity(),
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: SESSION_TIMEOUT_MS,
      groupProtocols: [{ name: 'tripcast-sticky-1', metadata }],
    };
    const joined = await this.#send((broker) => broker.joinGroup(request), JOIN_TIMEOUT_MS);
    this.#memberId = joined.memberId;
    const groupAssignment = joined.leaderId === joined.memberId ? this.#assign(joined) : [];
    const sync = { ...this.#identity(), generationId: joined.generationId, groupAssignment };
    const { memberAssignment } = await this.#send((broker) => broker.syncGroup(sync), JOIN_TIMEOUT_MS);
    this.#generation = joined.generationId;
    this.assigned = MemberAssignment.decode(memberAssignment)?.assignment[topics[0]] ?? [];
  }

  #assign({ members }: Joined): object[] {
    const claims: (Claim & { partitions?: number })[] = members.map(({ memberId, memberMetadata }) => ({
      ...JSON.parse(String(MemberMetadata.decode(memberMetadata)?.userData)),
      memberId,
    }));
    // A member may have seen added partitions before the leader has.
    const count = Math.max(...claims.map(({ partitions }) => partitions ?? this.#plan.partitions));
    return [...assignSticky(claims, count)].map(([memberId, partitions]) => {
      const assignment = Object.fromEntries(this.#plan.topics.map((topic) => [topic, partitions]));
      return { memberId, memberAssignment: MemberAssignment.encode({ version: 0, assignment, userData: Buffer.of() }) };
    });
  }

  #identity(): { groupId: string; memberId: string; groupGenerationId: number } {
    return { groupId: this.#plan.groupId, memberId: this.#memberId, groupGenerationId: this.#generation };
  }

  #send<Reply>(request: Request<Reply>, timeoutMs?: number): Promise<Reply> {
    return this.#cluster.sendToCoordinator('group', this.#plan.groupId, request, { timeoutMs, patienceMs: LEASE_MS });
  }
}
