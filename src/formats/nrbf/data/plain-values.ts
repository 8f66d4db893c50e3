import { bytesAt, distinctNames, list, valueBase } from '../../../data/make';
import { NO_ID, type Value, type ValueBase } from '../../../data/value';
import { propertyName } from '../../../dotnet/type-names';
import { isKnownScalar, whyNoScalar } from '../known/known-scalars';
import { isBookkeeping, isNamedAsCollection, type ReadableType, readableTypeOf } from '../known/known-types';
import type { Context } from '../known/reader';
import { arrayParts } from '../records/methods';
import { perShape, type Shape } from '../records/shapes';
import type { Findings } from './findings';
import type { ObjectGraph } from './graph';
import type { Held, HeldRecord } from './held';
import { Members, membersOf, wholeItemsOf } from './members';
import { CONTENT, type ShownMembers, RecordObject } from './record-object';
import { StoredValues } from './stored-values';
import { splitMember } from './twins';

/** Known types that wrap each other go no deeper than this in any real file. */
const MAX_WRAPPING = 8;
const CONTENT_NAME = 'Items';

/** The streams inside the byte arrays of one index. */
interface Inner {
  values: PlainValues;
  streamIn: Map<number, number>;
}

/** How the objects of one class are shown. */
interface ClassPlan {
  /** Reads an object as its known type. Absent for a class that is none. */
  read?: (held: HeldRecord, head: ValueBase) => Value | undefined;
  /** What an object shows where it is not read as a known type. */
  members: ShownMembers;
  /** For a subclass of a known type that adds members: those, and then the known type's content. */
  own?: ShownMembers;
}

/** The records of one index as users know them: known types read, inherited members once, and nested streams open. */
export class PlainValues extends StoredValues {
  private readonly plan = perShape((shape) => this.planFor(shape));
  /** By record, what its reader has cached through `Context.once`. */
  private readonly cache = new Map<number, unknown>();
  /** By record, why it cannot be read as its known type. */
  private readonly reasons = new Map<number, string>();
  private wrapping = 0;

  constructor(
    graph: ObjectGraph,
    layer: number,
    firstId: number,
    private readonly findings: Findings,
    private readonly inner?: Inner,
  ) {
    super(graph, layer, firstId);
  }

  protected override ofClass(held: HeldRecord): Value {
    const { read, members, own } = this.plan(this.index.shape(held.record));
    if (!read) return this.ofScalar(held) ?? new RecordObject(this, held, members);
    const head = this.headOf(held);
    const content = read(held, own ? valueBase(head, head.type) : head);
    if (content) return own ? new RecordObject(this, held, own, content) : content;
    const whole = new RecordObject(this, held, members);
    const reason = this.reasons.get(held.record) ?? 'its members are not the expected ones';
    whole.note = `shown as stored, since ${reason}`;
    this.findings.fellBack(whole, reason);
    return whole;
  }

  protected override ofArray(held: HeldRecord): Value {
    const stored = super.ofArray(held);
    if (stored.kind !== 'bytes') return stored;
    const root = this.nestedRoot(held);
    if (root?.kind === 'record' && this.inner) {
      const raw = (): Value => ({ ...stored, id: NO_ID, reference: undefined });
      return this.inner.values.of({ ...held, record: root.record, raw });
    }
    const items = stored.items?.();
    return items?.dimensions ? items : stored;
  }

  protected override ofMethod(held: HeldRecord): Value {
    const method = this.index.method(held.record);
    const { args, flags } = method;
    const members = this.inlineParts(held, method);
    const array = this.callArrayOf(held.record);
    const parts = wholeItemsOf(this.graph, array);
    const names = arrayParts(method);
    if (args) {
      const argAt = (i: number): Value => this.of({ kind: 'primitive', ...args[i] });
      members.push(['Args', list(valueBase(this.headOf(held)), args.length, argAt)]);
    }
    if (array && flags.includes('ArgsIsArray')) members.push(['Args', this.of(array)]);
    else if (parts?.count === names.length) names.forEach((name, i) => members.push([name, this.of(parts.at(i))]));
    else if (array) members.push(['CallArray', this.of(array)]);
    return this.message(held, members);
  }

  private nestedRoot(held?: Held): Held | undefined {
    const stream = held?.kind === 'record' ? this.inner?.streamIn.get(held.record) : undefined;
    return stream === undefined ? undefined : this.inner?.values.graph.root(stream);
  }

  private planFor(shape: Shape): ClassPlan {
    const firstTwins = this.graph.twins.of(shape);
    const fields = [...new Set(firstTwins)];
    const members = shownMembers(shape, fields, firstTwins);
    if (isKnownScalar(shape)) return { members, read: (held) => this.readScalar(held) };
    const known = readableTypeOf(this.graph, shape);
    const collection = this.graph.collectionShape(shape);
    if (!known && !collection) {
      // A collection with unexpected members is read all the same, so that the warning says why that fails.
      if (isNamedAsCollection(shape)) return { members, read: (held, head) => this.readCollection(held, head) };
      return { members };
    }
    const inherited = new Set(firstTwins.filter((_, slot) => isBookkeeping(shape, shape.members[slot].name, known)));
    const added = new Set(known || !collection ? fields : collection.ownSlots);
    const ownFields = fields.filter((slot) => added.has(slot) && !inherited.has(slot));
    // A basic collection, such as a List, is so common that its stored members get no row.
    const isBasic = !known && added.size === 0;
    const read = (held: HeldRecord, whole: ValueBase): Value | undefined => {
      const needsRaw = !isBasic && whole.id !== NO_ID && !whole.raw;
      const head = needsRaw ? { ...whole, raw: () => this.rawMembers(held) } : whole;
      return known ? this.readKnown(known, held, head) : this.readCollection(held, head);
    };
    const own = ownFields.length > 0 ? shownMembers(shape, [...ownFields, CONTENT], firstTwins) : undefined;
    return { read, members, own };
  }

  /** Keeps the first reason why the record cannot be read as its known type. */
  private mismatch(record: number, reason?: string): undefined {
    if (reason && !this.reasons.has(record)) this.reasons.set(record, reason);
    return undefined;
  }

  private readScalar(held: HeldRecord): Value | undefined {
    return this.ofScalar(held) ?? this.mismatch(held.record, whyNoScalar(new Members(this.graph, held.record)));
  }

  private readCollection({ record }: HeldRecord, head: ValueBase): Value | undefined {
    const content = this.graph.collection(record);
    return content ? this.collection(head, content) : this.mismatch(record, this.graph.whyNoCollection(record));
  }

  private readKnown({ read }: ReadableType, held: HeldRecord, head: ValueBase): Value | undefined {
    const { record } = held;
    if (this.wrapping === MAX_WRAPPING)
      return this.mismatch(record, `over ${MAX_WRAPPING} collections wrap each other here`);
    const idOf = (other: number): number => this.firstId + other;
    const context: Context = {
      head,
      idOf,
      mismatch: (reason) => this.mismatch(record, reason),
      report: (problem) => this.findings.add(problem),
      asMembers: () => new RecordObject(this, held, this.plan(this.index.shape(record)).members),
      of: (member) => this.of(member),
      collection: (content) => this.collection(head, content),
      bytes: (content, backingArray) =>
        bytesAt({ ...head, backingIds: [idOf(backingArray)] }, this.index.bytes, content),
      nested: (member) => this.inner && membersOf(this.inner.values.graph, this.nestedRoot(member)),
      once: <T>(compute: () => T): T => {
        if (!this.cache.has(record)) this.cache.set(record, compute());
        return this.cache.get(record) as T;
      },
    };
    this.wrapping++;
    try {
      const members = new Members(this.graph, record);
      return read(members, context) ?? this.mismatch(record, members.complaint);
    } finally {
      this.wrapping--;
    }
  }
}

/** An inherited field goes by its own name, unless an earlier field has that name. */
function shownMembers({ members }: Shape, slots: number[], firstTwins: number[]): ShownMembers {
  const taken = new Set<string>();
  const lastTwins = new Map(firstTwins.map((first, slot) => [first, slot]));
  // A base class's fields come last. Before them, a plus sign is part of a name that the class chose itself.
  const lastOwn = members.findLastIndex(({ name }) => splitMember(name).base === undefined);
  const names = slots.map((slot) => {
    const whole = slot === CONTENT ? CONTENT_NAME : propertyName(members[slot].name);
    const { field } = splitMember(whole);
    let name = slot < lastOwn || taken.has(field) ? whole : field;
    // Where a derived class hides a field, only the field's last twin has the name of the class that declares it.
    if (taken.has(name) && slot !== CONTENT) name = propertyName(members[lastTwins.get(slot) ?? slot].name);
    taken.add(name);
    return name;
  });
  return { names: distinctNames(names), slots };
}
