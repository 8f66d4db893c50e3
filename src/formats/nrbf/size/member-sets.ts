import { IntColumn } from '../../../bytes/columns';

/** A set's number is never 0, so that 0 can stand for "none yet" in an array of them. */
export const EMPTY_SET = 1;

/** A `Map` holds at most 16 million entries. Forgetting results only makes some equal sets be stored twice. */
const MAX_CACHED = 1 << 21;

/**
 * Sets of member numbers, as linked lists that share their tails: each set is an earlier set and one more member.
 * Millions of objects have only a few different sets, so each operation is cached.
 */
export class MemberSets {
  private readonly tails = new IntColumn();
  private readonly heads = new IntColumn();
  private readonly isInAnySet: Uint8Array;
  private readonly unions = new Map<number, number>();
  private readonly intersections = new Map<number, Map<number, number>>();
  private cachedIntersections = 0;

  constructor(private readonly memberCount: number) {
    this.isInAnySet = new Uint8Array(memberCount);
    this.tails.growTo(EMPTY_SET + 1);
    this.heads.growTo(EMPTY_SET + 1);
  }

  /** All sets have numbers below this. */
  get count(): number {
    return this.tails.length;
  }

  /** The set without the member that was added last. Its number is lower. */
  tailOf(set: number): number {
    return this.tails.get(set);
  }

  /** The member that was added last. */
  headOf(set: number): number {
    return this.heads.get(set);
  }

  has(set: number, member: number): boolean {
    if (!this.isInAnySet[member]) return false;
    for (let rest = set; rest !== EMPTY_SET; rest = this.tailOf(rest)) if (this.headOf(rest) === member) return true;
    return false;
  }

  with(set: number, member: number): number {
    const key = set * this.memberCount + member;
    const cached = this.unions.get(key);
    if (cached !== undefined) return cached;
    const union = this.has(set, member) ? set : this.create(set, member);
    if (this.unions.size === MAX_CACHED) this.unions.clear();
    this.unions.set(key, union);
    return union;
  }

  /** Gives `first` itself where `second` has all of its members. */
  intersection(first: number, second: number): number {
    if (first === second) return first;
    const cached = this.intersections.get(first)?.get(second);
    if (cached !== undefined) return cached;
    const allowed = new Set(this.membersOf(second));
    const members = this.membersOf(first);
    const kept = members.filter((member) => allowed.has(member));
    // `membersOf` lists the newest first, so adding from the right keeps the order.
    const result =
      kept.length === members.length ? first : kept.reduceRight((set, member) => this.with(set, member), EMPTY_SET);
    this.cachedIntersections++;
    if (this.cachedIntersections % MAX_CACHED === 0) this.intersections.clear();
    const results = this.intersections.get(first) ?? new Map<number, number>();
    results.set(second, result);
    this.intersections.set(first, results);
    return result;
  }

  private membersOf(set: number): number[] {
    const members: number[] = [];
    for (let rest = set; rest !== EMPTY_SET; rest = this.tailOf(rest)) members.push(this.headOf(rest));
    return members;
  }

  private create(tail: number, head: number): number {
    this.tails.push(tail);
    this.heads.push(head);
    this.isInAnySet[head] = 1;
    return this.count - 1;
  }
}
