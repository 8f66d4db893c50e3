// The bytes of each member with all that only it holds: what would leave the file if the member were not saved.
// A forward data-flow analysis finds, for each record, the members that every path from a root to it goes through.
// Dominators cannot say that, since an object that many instances share through one member has no single parent.
import { IntColumn } from '../../../bytes/columns';
import { isPause, progress, type Task } from '../../../bytes/task';
import { propertyName } from '../../../dotnet/type-names';
import type { MemberRow } from '../../../size/report';
import type { ObjectGraph } from '../data/graph';
import type { RecordIndex } from '../records/record-index';
import type { Shape } from '../records/shapes';
import { Item, Slots } from '../records/slots';
import type { Census } from './census';
import { EMPTY_SET, MemberSets } from './member-sets';
import { Retention } from './retention';

const LABEL = 'Adding up members';
const NO_MEMBER = -1;
const UNREACHED = 0;

/** Largest first. */
export function* memberSizes(graph: ObjectGraph, census: Census, retention: Retention): Task<MemberRow[]> {
  const sizes = new MemberSizes(graph, census, retention);
  yield* sizes.findMembersOnEveryPath();
  yield* sizes.addRecords();
  return sizes.rows.sort((a, b) => b.bytes - a.bytes);
}

class MemberSizes {
  /** A member's number is its place here. */
  readonly rows: MemberRow[] = [];
  private readonly index: RecordIndex;
  private readonly numbersByName = new Map<string, number>();
  /** By shape, and then by slot. */
  private readonly memberNumbers: number[][];
  private readonly sets: MemberSets;
  /** By record, the set of the members that are on every path to it. */
  private readonly onEveryPath: Int32Array;
  private readonly slots: Slots;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly census: Census,
    private readonly retention: Retention,
  ) {
    this.index = graph.index;
    this.memberNumbers = this.index.shapes.all.map((shape) => this.addRows(shape));
    this.sets = new MemberSets(this.rows.length);
    this.onEveryPath = new Int32Array(this.index.count);
    this.slots = new Slots(this.index);
  }

  /** A worklist algorithm: a record is visited again whenever another path to it makes its set smaller. */
  *findMembersOnEveryPath(): Task<void> {
    const { index, onEveryPath, sets } = this;
    const { edges } = this.census;
    const isQueued = new Uint8Array(index.count);
    const queue = new IntColumn();
    for (let i = 0; i < index.streams.length; i++) {
      onEveryPath[index.streams.get(i)] = EMPTY_SET;
      queue.push(index.streams.get(i));
    }
    for (let next = 0, steps = 0; next < queue.length; next++) {
      const record = queue.get(next);
      const members = this.memberNumbers[index.shape(record).number];
      isQueued[record] = 0;
      for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++) {
        if (isPause(steps++)) yield progress(LABEL, steps, 2 * edges.targets.length);
        const member = memberAt(members, edges.slotOf(edge));
        const onThisPath = member === NO_MEMBER ? onEveryPath[record] : sets.with(onEveryPath[record], member);
        const target = edges.targets.get(edge);
        const before = onEveryPath[target];
        onEveryPath[target] = before === UNREACHED ? onThisPath : sets.intersection(before, onThisPath);
        if (onEveryPath[target] === before || isQueued[target] || !edges.hasEdgesFrom(target)) continue;
        isQueued[target] = 1;
        queue.push(target);
      }
    }
  }

  /** Adds each record's own bytes to the members that are on every path to it. */
  *addRecords(): Task<void> {
    const { index, onEveryPath, sets } = this;
    const bytesBySet = new Float64Array(sets.count);
    const lastByShape = new Map<Shape, { set: number; recursive: boolean[] | undefined }>();
    for (let record = 0; record < index.count; record++) {
      if (isPause(record)) yield progress(LABEL, index.count + record, 2 * index.count);
      const set = onEveryPath[record] || EMPTY_SET;
      bytesBySet[set] += this.retention.ownBytesOf(record);
      const shape = index.shape(record);
      const members = this.memberNumbers[shape.number];
      if (members.length === 0) continue;
      // Records of one class that follow each other mostly have the same set, so the last answer is kept.
      let last = lastByShape.get(shape);
      if (last?.set !== set) {
        const recursive = members.map((member) => member !== NO_MEMBER && sets.has(set, member));
        last = { set, recursive: recursive.includes(true) ? recursive : undefined };
        lastByShape.set(shape, last);
      }
      if (last.recursive) this.subtractCountedSlots(record, members, last.recursive);
      this.addSharedInPlace(record, members);
    }
    // A set is its head and a tail with a lower number, so one pass downwards gives its bytes to each of its members.
    for (let set = sets.count - 1; set > EMPTY_SET; set--) {
      this.rows[sets.headOf(set)].bytes += bytesBySet[set];
      bytesBySet[sets.tailOf(set)] += bytesBySet[set];
    }
  }

  /** A linked list's node is reached through `next` and also has a `next`, whose slot would otherwise count twice. */
  private subtractCountedSlots(record: number, members: number[], isCounted: boolean[]): void {
    const slots = this.slots.open(record);
    while (slots.next()) {
      if (slots.filled > 0 && slots.kind !== Item.Nested && isCounted[slots.slot])
        this.rows[members[slots.slot]].bytes -= slots.length;
    }
  }

  /** A string counts for the member in which it is written, even where another member refers to it too. */
  private addSharedInPlace(record: number, members: number[]): void {
    const { edges } = this.census;
    for (let edge = edges.first[record]; edge < edges.first[record + 1]; edge++) {
      const member = memberAt(members, edges.slotOf(edge));
      if (member === NO_MEMBER || edges.isReference(edge)) continue;
      const target = edges.targets.get(edge);
      if (!this.sets.has(this.onEveryPath[target] || EMPTY_SET, member))
        this.rows[member].bytes += this.retention.ownBytesOf(target);
    }
  }

  /** Gives the member in each slot. The fields in which a collection keeps its items are no members to its user. */
  private addRows(shape: Shape): number[] {
    if (shape.kind !== 'class' || shape.instances === 0) return [];
    const ownSlots = this.graph.collectionShape(shape)?.ownSlots;
    const listed = ownSlots && new Set(ownSlots);
    const { sites } = this.census.shapes[shape.number];
    // A protected field of a base class is written in two slots.
    return this.graph.twins.of(shape).map((firstSlot, slot) => {
      if (listed && !listed.has(slot)) return NO_MEMBER;
      const member = this.numberOf(shape, shape.members[firstSlot].name);
      if (slot === firstSlot) this.rows[member].count += shape.instances;
      this.rows[member].bytes += sites[slot].bytes - sites[slot].nestedBytes;
      return member;
    });
  }

  private numberOf({ name: type, shortName }: Shape, member: string): number {
    const key = JSON.stringify([type, member]);
    const known = this.numbersByName.get(key);
    if (known !== undefined) return known;
    this.numbersByName.set(key, this.rows.length);
    this.rows.push({ name: `${shortName}.${propertyName(member)}`, subject: { type, member }, count: 0, bytes: 0 });
    return this.rows.length - 1;
  }
}

/** An array has slots too, but no members. */
function memberAt(members: number[], slot: number): number {
  return slot < members.length ? members[slot] : NO_MEMBER;
}
