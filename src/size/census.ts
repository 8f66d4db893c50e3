import { IntColumn } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';
import { describe } from '../decoders/fields';
import { listOf, type Role, ROLES } from '../decoders/node';
import { Primitive } from '../decoders/nrbf/primitives';
import { recordFields } from '../decoders/nrbf/record-fields';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { Head, RecordType } from '../decoders/nrbf/record-types';
import { packedWidth, type Shape } from '../decoders/nrbf/shapes';
import { Item, Slots } from '../decoders/nrbf/slots';
import { walk } from '../decoders/walk';
import type { ObjectGraph } from '../dotnet/graph';
import { STRING_BUILDER } from '../dotnet/heap/known-classes';
import { REFERENCE, type Storage, type StorageResolver } from '../dotnet/heap/storage';
import { LengthTally } from './length-tally';
import { noBytes } from './report';
import { StringCensus } from './string-census';

/** A member with no more distinct strings than this could be an enum. */
const FEW_VALUES = 16;

export const enum Flag {
  /** A struct stored inside its holder. */
  Inline = 1,
  /** An array that a collection keeps its items in. */
  Backing = 2,
  /** A backing array that is garbage once the collection is rebuilt. */
  Carrier = 4,
  Held = 8,
  Shared = 16,
}

class MemberTally {
  bytes = 0;
  /** The strings written in this member, while they have few distinct values. */
  strings? = { distinct: new Set<number>(), lengths: new LengthTally(), bytes: 0, count: 0 };
}

class ShapeTally {
  bytes = 0;
  /** Records that spell the shape out, and the first of them. */
  described = 0;
  firstDescribed = -1;
  /** Instances that are objects of their own on the heap. */
  onHeap = 0;
  shared = 0;
  /** For an array type: its elements in all, and those that refer to an object of exactly the element type. */
  elements = 0;
  exactReferences = 0;
  readonly members: MemberTally[];

  constructor(
    shape: Shape,
    readonly storages: Storage[],
  ) {
    this.members = shape.members.map(() => new MemberTally());
  }
}

export interface BoxTally {
  count: number;
  bytes: number;
  /** Object arrays that hold nothing but boxes of this type: their boxes, and their elements. */
  inUniformArrays: number;
  uniformElements: number;
}

/** The object graph as adjacency lists. The edges of record r are those from `first[r]` up to `first[r + 1]`. */
export interface Edges {
  first: Int32Array;
  targets: IntColumn;
  slots: IntColumn;
}

/** One pass over every value of an NRBF file. Nothing in it depends on a runtime. */
export class Census {
  readonly categories = noBytes();
  readonly shapes: ShapeTally[];
  /** By primitive type. */
  readonly boxes: BoxTally[] = Array.from({ length: Primitive.Null }, () => ({
    count: 0,
    bytes: 0,
    inUniformArrays: 0,
    uniformElements: 0,
  }));
  readonly strings: StringCensus;
  readonly edges: Edges;
  /** Each record's bytes, without the records inside it. */
  private ownBytes: Float64Array;
  readonly flags: Uint8Array;
  readonly arrays = new IntColumn();
  /** Known collections, and StringBuilders. */
  readonly collections = new IntColumn();
  sharedObjects = 0;
  extraReferences = 0;
  /** Library records in streams after the first. */
  laterLibraryBytes = 0;
  private readonly index: RecordIndex;
  private stream = -1;
  private readonly arrayBoxes = { count: 0, primitive: Primitive.None, isUniform: true };

  constructor(
    private readonly graph: ObjectGraph,
    storage: StorageResolver,
  ) {
    const index = (this.index = graph.index);
    this.shapes = index.shapes.all.map((shape) => new ShapeTally(shape, storage.slots(shape)));
    this.strings = new StringCensus(index);
    this.edges = { first: new Int32Array(index.count + 1), targets: new IntColumn(), slots: new IntColumn() };
    this.ownBytes = new Float64Array(index.count + 1);
    this.flags = new Uint8Array(index.count);
  }

  *take(): Task<void> {
    const { index, edges } = this;
    const slots = new Slots(index);
    for (let record = 0, steps = 0; record < index.count; record++) {
      edges.first[record] = edges.targets.length;
      const shape = index.shape(record);
      if (shape.kind === 'string') continue; // Its holder has counted it.
      this.begin(record, slots.open(record));
      while (!this.items(record, slots)) yield progress('Measuring', record, index.count);
      this.end(record, shape);
      if (isPause(steps++)) yield progress('Measuring', record, index.count);
    }
    edges.first[index.count] = edges.targets.length;
    this.strings.dropHashes();
    this.addDescriptions();
    this.categories.other = index.bytes.length - ROLES.reduce((sum, role) => sum + this.categories[role], 0);
  }

  /** Hands the array over, since a copy would cost eight bytes a record. */
  takeOwnBytes(): Float64Array {
    const { ownBytes } = this;
    this.ownBytes = new Float64Array(0);
    return ownBytes;
  }

  private begin(record: number, slots: Slots): void {
    const { index, categories } = this;
    const { shape } = slots;
    const tally = this.shapes[shape.number];
    const offset = index.offset(record);
    this.ownBytes[record] = slots.end - offset;
    if (shape.kind === 'class' && index.type(record) === RecordType.ClassWithId) {
      categories.framing++;
      categories.references += 4;
      categories.typeMetadata += 4;
    } else if (shape.kind === 'method' || shape.kind === 'external') {
      addRoles(categories, this.rolesIn(offset, slots.end), 1);
    } else if (tally.described++ === 0) tally.firstDescribed = record;
    if (shape.kind === 'stream') this.stream++;
    if (shape.kind === 'stream' || shape.kind === 'method') {
      const root =
        shape.kind === 'stream' ? index.root(this.stream) : index.find(this.stream, index.rootId(this.stream));
      if (root >= 0) this.hold(root, 0);
    } else if (shape.kind === 'array') {
      this.arrays.push(record);
      tally.elements += index.elementCount(record);
      this.arrayBoxes.count = 0;
      this.arrayBoxes.isUniform = true;
    }
  }

  /** Returns false where a long array needs another turn. */
  private items(record: number, slots: Slots): boolean {
    const { categories } = this;
    const { shape } = slots;
    const tally = this.shapes[shape.number];
    if (packedWidth(shape) > 0 || shape.element.primitive === Primitive.Char) {
      categories.payload += slots.end - slots.start;
      return true;
    }
    const isClass = shape.kind === 'class';
    while (slots.next()) {
      const { length } = slots;
      const member = isClass && slots.filled > 0 ? tally.members[slots.slot] : undefined;
      if (member) member.bytes += length;
      switch (slots.kind) {
        case Item.Bare:
          this.addPrimitive(slots, length);
          break;
        case Item.Boxed:
          this.addBoxed(slots, tally.storages[isClass ? slots.slot : 0]);
          break;
        case Item.Nulls:
          categories.framing += length;
          break;
        case Item.Reference:
          this.addReference(slots, tally);
          break;
        case Item.Nested:
          this.ownBytes[record] -= length;
          this.addNested(slots, tally.storages[isClass ? slots.slot : 0], member);
          break;
        case Item.Aside:
          this.addAside(slots);
      }
      if (isPause(slots.item)) return false;
    }
    return true;
  }

  private end(record: number, shape: Shape): void {
    const tally = this.shapes[shape.number];
    tally.bytes += this.ownBytes[record];
    if (shape.kind === 'class') {
      if (!(this.flags[record] & Flag.Inline)) tally.onHeap++;
      if (this.graph.collectionShape(shape)) this.addCollection(record);
      else if (shape.name === STRING_BUILDER) this.collections.push(record);
    } else if (
      shape.kind === 'array' &&
      this.arrayBoxes.isUniform &&
      this.arrayBoxes.count > 0 &&
      !(this.flags[record] & Flag.Carrier)
    ) {
      const boxes = this.boxes[this.arrayBoxes.primitive];
      boxes.inUniformArrays += this.arrayBoxes.count;
      boxes.uniformElements += this.index.elementCount(record);
    }
  }

  private addPrimitive(slots: Slots, length: number): void {
    const prefix = slots.primitive !== Primitive.Decimal ? 0 : length > 128 ? 2 : 1;
    this.categories.framing += prefix;
    this.categories.payload += length - prefix;
  }

  private addBoxed(slots: Slots, storage: Storage): void {
    const { primitive, length } = slots;
    this.categories.framing++;
    this.categories.typeMetadata++;
    this.addPrimitive(slots, length - Head.Boxed);
    if (storage !== REFERENCE) return; // A Nullable.
    this.boxes[primitive].count++;
    this.boxes[primitive].bytes += length;
    this.shapes[slots.shape.number].bytes -= length;
    const { arrayBoxes } = this;
    if (arrayBoxes.count++ > 0 && arrayBoxes.primitive !== primitive) arrayBoxes.isUniform = false;
    arrayBoxes.primitive = primitive;
  }

  private addReference(slots: Slots, tally: ShapeTally): void {
    this.categories.framing++;
    this.categories.references += 4;
    this.arrayBoxes.isUniform = false;
    const target = slots.target();
    if (target < 0) return;
    this.hold(target, slots.slot);
    if (slots.shape.kind === 'array' && this.index.shape(target).name === slots.shape.element.typeName)
      tally.exactReferences++;
  }

  private addNested(slots: Slots, storage: Storage | undefined, member?: MemberTally): void {
    const { nested } = slots;
    const { kind } = this.index.shape(nested);
    this.arrayBoxes.isUniform = false;
    if (slots.shape.kind !== 'stream') this.hold(nested, slots.slot);
    if (kind === 'string') this.addString(nested, slots.offset, slots.length, member);
    else if (kind === 'class' && storage && storage !== REFERENCE) this.flags[nested] |= Flag.Inline;
  }

  private addString(record: number, offset: number, recordLength: number, member?: MemberTally): void {
    const { categories, index } = this;
    const length =
      index.bytes.u8(offset + Head.String) < 0x80 ? recordLength - Head.String - 1 : index.text(record).length;
    categories.payload += length;
    categories.references += 4;
    categories.framing += recordLength - length - 4;
    this.ownBytes[record] = recordLength;
    this.shapes[index.shapes.string.number].bytes += recordLength;
    const original = this.strings.add(record, offset + recordLength - length, length, recordLength, this.stream);
    if (!member?.strings) return;
    const { strings } = member;
    strings.count++;
    strings.bytes += recordLength;
    if (this.strings.units > 0) strings.lengths.add(this.strings.units);
    if (strings.distinct.add(original).size > FEW_VALUES) member.strings = undefined;
  }

  private addAside({ offset, length }: Slots): void {
    const isLibrary = this.index.bytes.u8(offset) === RecordType.BinaryLibrary;
    const index = !isLibrary && length > 1 ? 4 : 0;
    this.categories.framing++;
    this.categories.references += index;
    this.categories.typeMetadata += length - 1 - index;
    if (isLibrary && this.stream > 0) this.laterLibraryBytes += length;
  }

  private addCollection(record: number): void {
    const parts = this.graph.collectionParts(record);
    if (!parts) return;
    this.collections.push(record);
    for (const array of parts.arrays) this.flags[array] |= Flag.Backing | (parts.shape.spec.rebuilt ? Flag.Carrier : 0);
  }

  private hold(target: number, slot: number): void {
    const { flags } = this;
    this.edges.targets.push(target);
    this.edges.slots.push(slot);
    if (flags[target] & Flag.Held) {
      this.extraReferences++;
      if (!(flags[target] & Flag.Shared)) {
        this.sharedObjects++;
        this.shapes[this.index.shape(target).number].shared++;
      }
      flags[target] |= Flag.Shared;
    }
    flags[target] |= Flag.Held;
  }

  /** Every record that spells out one shape divides the same way, so the tree's own fields are asked once. */
  private addDescriptions(): void {
    const slots = new Slots(this.index);
    for (const { described, firstDescribed } of this.shapes) {
      if (described > 0)
        addRoles(
          this.categories,
          this.rolesIn(this.index.offset(firstDescribed), slots.open(firstDescribed).start),
          described,
        );
    }
  }

  private rolesIn(offset: number, end: number): Record<Role, number> {
    const roles = noBytes();
    for (const { node, closed } of walk(listOf(describe(this.index.bytes, offset, end, recordFields))))
      if (closed) roles[node.role] += node.length;
    return roles;
  }
}

function addRoles(total: Record<Role, number>, more: Record<Role, number>, times: number): void {
  for (const role of ROLES) total[role] += more[role] * times;
}
