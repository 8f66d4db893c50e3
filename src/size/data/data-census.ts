import type { Task } from '../../bytes/task';
import type { Data, Value } from '../../data/value';
import type { MemberRow, TypeRow } from '../report';
import { type Located, wholeBytesOf } from './value-size-tree';
import { Member, ValueWalk } from './value-walk';

/** Called for each text, list, map and object. One call may stand for `times` values that are alike. */
export type OnValue = (value: Value, times: number) => void;

/** A row, with the end of the last value that was counted in it. A value inside that one must not count again. */
interface Tally<Row> {
  row: Row;
  countedTo: number;
}

/** One pass over all values: their bytes by category, by type and by member. */
export class DataCensus {
  payloadBytes = 0;
  nameBytes = 0;
  private readonly types = new Map<string, Tally<TypeRow>>();
  private readonly members = new Map<Member, Tally<MemberRow>>();
  private readonly walk: ValueWalk;

  constructor(
    data: Data,
    private readonly onValue?: OnValue,
  ) {
    this.walk = new ValueWalk(data);
  }

  get hasUnnamedMembers(): boolean {
    return this.walk.hasUnnamed;
  }

  take(): Task<void> {
    return this.walk.run('Measuring', (located, member) => this.add(located, member));
  }

  /** The largest first. They are copies, so the caller may change them. */
  typeRows(): TypeRow[] {
    return largestFirst(this.types.values());
  }

  memberRows(): MemberRow[] {
    return largestFirst(this.members.values());
  }

  /** Returns whether the walk must visit the value's children. */
  private add({ value, parent }: Located, member: Member | undefined): boolean {
    if (value.kind === 'missing' || (value.kind === 'list' && value.isDerived)) return false;
    const bytes = wholeBytesOf(value);
    if (member) this.addMember(member, value, bytes);
    this.payloadBytes += payloadOf(value);
    // A scalar counts as part of what holds it.
    if (value.kind === 'scalar') return false;
    this.addInstances(value, 1, bytes, parent?.value);
    if (value.kind === 'object') this.nameBytes += value.nameBytes ?? 0;
    if (value.kind !== 'list' || !value.itemBytes || value.count === 0) return true;
    // The list knows the bytes of all its items, so the first one stands for the rest.
    const item = value.at(0);
    if (item.kind === 'scalar') this.payloadBytes += value.itemBytes();
    else this.addInstances(item, value.count, value.itemBytes(), value);
    return false;
  }

  private addMember(member: Member, { offset }: Value, bytes: number): void {
    let tally = this.members.get(member);
    if (!tally) {
      const { name } = member;
      tally = { row: { name, subject: { type: '', member: name }, count: 0, bytes: 0 }, countedTo: 0 };
      this.members.set(member, tally);
    }
    tally.row.count++;
    tally.row.bytes += takeUncounted(tally, offset, bytes);
  }

  private addInstances(value: Value, times: number, bytes: number, parent?: Value): void {
    this.onValue?.(value, times);
    const { name, shortName } = value.type;
    if (name === '') return;
    let tally = this.types.get(name);
    if (!tally) {
      const row = { name, shortName, subject: { type: name }, count: 0, bytes: 0, retainedBytes: 0, heapBytes: 0 };
      tally = { row, countedTo: 0 };
      this.types.set(name, tally);
    }
    tally.row.count += times;
    tally.row.bytes += bytes;
    tally.row.retainedBytes += takeUncounted(tally, value.offset, bytes);
    // A type's own bytes leave out the values inside it.
    const outer = parent && this.types.get(parent.type.name);
    if (outer) outer.row.bytes -= bytes;
  }
}

/** Marks a value's bytes as counted and returns them, or returns 0 if it lies inside a value that was counted. */
function takeUncounted(tally: Tally<unknown>, offset: number, bytes: number): number {
  if (offset < tally.countedTo) return 0;
  tally.countedTo = offset + bytes;
  return bytes;
}

function payloadOf(value: Value): number {
  if (value.kind === 'scalar') return value.form === 'null' ? 0 : value.length - (value.framingBytes ?? 0);
  if (value.kind === 'bytes') return value.content?.length ?? value.length;
  if (value.kind !== 'text') return 0;
  return typeof value.content === 'string' ? value.length : value.content.length;
}

function largestFirst<Row extends { bytes: number }>(tallies: Iterable<Tally<Row>>): Row[] {
  return Array.from(tallies, ({ row }) => ({ ...row })).sort((a, b) => b.bytes - a.bytes);
}
