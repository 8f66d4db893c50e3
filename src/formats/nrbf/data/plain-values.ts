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
import { CONTENT, type MemberLayout, RecordObject } from './record-object';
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

/** The records of one index as users know them: with the known types, inherited members once, and nested streams open. */
export class PlainValues extends StoredValues {
  private readonly plan = perShape((shape) => this.planFor(shape));
  private readonly kept = new Map<number, unknown>();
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
    if (args)
      members.push([
        'Args',
        list(valueBase(this.headOf(held)), args.length, (i) => this.of({ kind: 'primitive', ...args[i] })),
      ]);
    if (array && flags.includes('ArgsIsArray')) members.push(['Args', this.of(array)]);
    else if (parts?.count === names.length) names.forEach((name, i) => members.push([name, this.of(parts.at(i))]));
    else if (array) members.push(['CallArray', this.of(array)]);
    return this.message(held, members);
  }

  private nestedRoot(held?: Held): Held | undefined {
    const stream = held?.kind === 'record' ? this.inner?.streamIn.get(held.record) : undefined;
    return stream === undefined ? undefined : this.inner?.values.graph.root(stream);
  }

  /** How the objects of a shape are read, what members they show otherwise, and those that a subclass adds. */
  private planFor(shape: Shape): {
    read?: (held: HeldRecord, head: ValueBase) => Value | undefined;
    members: MemberLayout;
    own?: MemberLayout;
  } {
    const firsts = this.graph.twins.of(shape);
    const fields = [...new Set(firsts)];
    const members = memberLayout(shape, fields, firsts);
    const [known, collection] = [readableTypeOf(this.graph, shape), this.graph.collectionShape(shape)];
    if (isKnownScalar(shape)) return { members, read: (held) => this.readScalar(held) };
    if (!known && !collection && isNamedAsCollection(shape))
      return { members, read: (held, head) => this.readCollection(held, head) };
    if (!known && !collection) return { members };
    const inherited = new Set(firsts.filter((_, slot) => isBookkeeping(shape, shape.members[slot].name, known)));
    const added = new Set(known || !collection ? fields : collection.ownSlots);
    const ownFields = fields.filter((slot) => added.has(slot) && !inherited.has(slot));
    const isBasic = !known && added.size === 0;
    const read = (held: HeldRecord, whole: ValueBase): Value | undefined => {
      const head = isBasic || whole.id === NO_ID || whole.raw ? whole : { ...whole, raw: () => this.rawMembers(held) };
      return known ? this.readKnown(known, held, head) : this.readCollection(held, head);
    };
    return {
      read,
      members,
      own: ownFields.length > 0 ? memberLayout(shape, [...ownFields, CONTENT], firsts) : undefined,
    };
  }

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
    const idOf = (carrier: number): number => this.firstId + carrier;
    const context: Context = {
      head,
      idOf,
      mismatch: (reason) => this.mismatch(record, reason),
      report: (problem) => this.findings.add(problem),
      asMembers: () => new RecordObject(this, held, this.plan(this.index.shape(record)).members),
      of: (member) => this.of(member),
      collection: (content) => this.collection(head, content),
      bytes: (content, carrier) => bytesAt({ ...head, backingIds: [idOf(carrier)] }, this.index.bytes, content),
      nested: (member) => this.inner && membersOf(this.inner.values.graph, this.nestedRoot(member)),
      once: <T>(compute: () => T): T => {
        if (!this.kept.has(record)) this.kept.set(record, compute());
        return this.kept.get(record) as T;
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
function memberLayout({ members }: Shape, slots: number[], firsts: number[]): MemberLayout {
  const taken = new Set<string>();
  const lastTwins = new Map(firsts.map((first, slot) => [first, slot]));
  // A base class's fields come last. Before them, a plus sign is part of a name that the class chose itself.
  const lastOwn = members.findLastIndex(({ name }) => splitMember(name).base === undefined);
  const names = slots.map((slot) => {
    const whole = slot === CONTENT ? CONTENT_NAME : propertyName(members[slot].name);
    const { field } = splitMember(whole);
    const own = slot < lastOwn || taken.has(field) ? whole : field;
    // Of a field that a derived class hides, only its last twin says whose it is.
    const name = taken.has(own) && slot !== CONTENT ? propertyName(members[lastTwins.get(slot) ?? slot].name) : own;
    taken.add(name);
    return name;
  });
  return { names: distinctNames(names), slots };
}
