import { IntColumn } from '../../../bytes/columns';
import { isPause, progress, type Task } from '../../../bytes/task';
import { describe } from '../../../decode/fields';
import { listOf, type Role, ROLES } from '../../../decode/node';
import { walk } from '../../../decode/walk';
import { REFERENCE, type Storage } from '../../../dotnet/heap/storage';
import { Primitive, PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import type { ByteCounts } from '../../../size/graph/dominator-tree';
import { Edges } from '../../../size/graph/edges';
import { noBytes } from '../../../size/report';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import { loaderOf } from '../heap/loaders';
import type { StreamStorage } from '../heap/stream-storage';
import { recordFields } from '../records/record-fields';
import type { RecordIndex } from '../records/record-index';
import { RecordType } from '../records/record-types';
import { packedWidth, perShape, type Shape } from '../records/shapes';
import { Item, Slots } from '../records/slots';
import { type Ownership, ownerships } from './ownership';
import { StringCensus } from './string-census';
import { type BoxArray, ShapeTally, type Site, SiteStrings } from './tallies';

export const enum Flag {
  /** A struct stored inside its parent. */
  Inline = 1,
  /** An array that a collection keeps its items in. */
  Backing = 2,
  /** A backing array that is garbage once the collection is rebuilt. */
  Temporary = 4,
  /** At least one edge leads to it. */
  Reached = 8,
  /** More than one edge leads to it. */
  Shared = 16,
  /** Part of the inside of a class that the user cannot change. */
  Foreign = 32,
  /** The keys of a sorted list. */
  Keys = 64,
  /** A known collection, with no fields that a subclass adds. */
  Collection = 128,
}

/** An object id, or a library's index, is an Int32. */
const ID_BYTES = 4;
/** A length prefix below this is one byte long, [MS-NRBF] 2.1.1.6. */
const ONE_BYTE_PREFIX_LIMIT = 0x80;

/** The head of a ClassWithId record: its type, its own id, and the id of the record that describes its class. */
const CLASS_WITH_ID: Record<Role, number> = { ...noBytes(), framing: 1, references: ID_BYTES, typeMetadata: ID_BYTES };

/** One pass over every value of an NRBF file. Nothing in it depends on a runtime. */
export class Census {
  readonly categories = noBytes();
  readonly shapes: ShapeTally[];
  /** By primitive type. */
  readonly boxes = Array.from({ length: Primitive.Null }, () => ({ count: 0, bytes: 0 }));
  readonly boxArrays: BoxArray[] = [];
  readonly ownership: (shape: Shape) => Ownership;
  readonly strings: StringCensus;
  readonly edges: Edges;
  /** Each record's bytes, without the records inside it. */
  private ownBytes: ByteCounts;
  readonly flags: Uint8Array;
  readonly arrays = new IntColumn();
  readonly collections = new IntColumn();
  /** Objects that serialize themselves, and rebuild parts such as a hash table's buckets on loading. */
  readonly rebuilt = new IntColumn();
  sharedObjects = 0;
  extraReferences = 0;
  /** Library records in streams after the first. */
  laterLibraryBytes = 0;
  private readonly index: RecordIndex;
  private stream = -1;
  private classWithIdRecords = 0;
  private isInForeign = false;
  /** The boxes in the array that is being read. It is uniform while it has only boxes of one type, and nulls. */
  private readonly arrayBoxes = { boxes: 0, boxBytes: 0, primitive: Primitive.None, isUniform: true };
  private readonly loaderOf = perShape((shape) => loaderOf(this.graph, shape));

  constructor(
    private readonly graph: ObjectGraph,
    storage: StreamStorage,
  ) {
    const { index } = graph;
    this.index = index;
    this.shapes = index.shapes.all.map((shape) => new ShapeTally(shape, storage.slots(shape)));
    this.ownership = ownerships(graph);
    this.strings = new StringCensus(index);
    this.edges = new Edges(index.count);
    const fitsIn32Bits = index.bytes.length < 2 ** 32;
    this.ownBytes = fitsIn32Bits ? new Uint32Array(index.count + 1) : new Float64Array(index.count + 1);
    this.flags = new Uint8Array(index.count);
  }

  *take(): Task<void> {
    const { index, edges } = this;
    const slots = new Slots(index);
    for (let record = 0, steps = 0; record < index.count; record++) {
      edges.first[record] = edges.targets.length;
      const shape = index.shape(record);
      if (shape.kind === 'string') continue; // It was counted as an item of its parent.
      if (shape.isFixed && this.isWholeClassWithId(record, shape)) {
        this.addFixed(record, shape);
      } else {
        this.beginRecord(record, slots.open(record));
        while (!this.addItems(record, slots)) yield progress('Measuring', record, index.count);
      }
      this.endRecord(record, shape);
      if (isPause(steps++)) yield progress('Measuring', record, index.count);
    }
    edges.first[index.count] = edges.targets.length;
    this.strings.dropHashes();
    this.addDescriptions();
    this.addFixedRecords();
    addRoles(this.categories, CLASS_WITH_ID, this.classWithIdRecords);
  }

  /** Absent for an array that the user cannot change: a temporary one, a sorted list's keys, or a foreign class's. */
  siteOf(record: number, slot: number): Site | undefined {
    const shape = this.index.shape(record);
    if (shape.kind === 'array' && this.flags[record] & (Flag.Temporary | Flag.Keys | Flag.Foreign)) return undefined;
    return this.shapes[shape.number].sites[shape.kind === 'array' ? 0 : slot];
  }

  /** Hands the array over, since a copy would double it. */
  takeOwnBytes(): ByteCounts {
    const { ownBytes } = this;
    this.ownBytes = new Float64Array(0);
    return ownBytes;
  }

  private isWholeClassWithId(record: number, shape: Shape): boolean {
    const { index } = this;
    return (
      index.length(record) === HeadLength.ClassWithId + shape.runBytes[0] &&
      index.type(record) === RecordType.ClassWithId
    );
  }

  /** Such records of one class all have the same bytes in each role, so `addFixedRecords` adds them up at the end. */
  private addFixed(record: number, shape: Shape): void {
    this.ownBytes[record] = HeadLength.ClassWithId + shape.runBytes[0];
    this.shapes[shape.number].fixed++;
  }

  private addFixedRecords(): void {
    for (const { number, bare, runBytes, isFixed } of this.index.shapes.all) {
      if (!isFixed) continue;
      const { fixed, sites } = this.shapes[number];
      this.classWithIdRecords += fixed;
      this.categories.payload += fixed * runBytes[0];
      for (const [slot, site] of sites.entries()) site.bytes += fixed * PRIMITIVE_WIDTHS[bare[slot]];
    }
  }

  private beginRecord(record: number, slots: Slots): void {
    const { index, categories } = this;
    const { shape } = slots;
    const tally = this.shapes[shape.number];
    const offset = index.offset(record);
    this.ownBytes[record] = slots.end - offset;
    this.isInForeign = (this.flags[record] & Flag.Foreign) !== 0 || this.ownership(shape) === 'foreign';
    if (shape.kind === 'class' && index.type(record) === RecordType.ClassWithId) {
      this.classWithIdRecords++;
    } else if (shape.kind === 'method' || shape.kind === 'external') {
      addRoles(categories, this.rolesIn(offset, slots.end), 1);
    } else {
      if (tally.described === 0) tally.firstDescribed = record;
      tally.described++;
    }
    if (shape.kind === 'stream') this.stream++;
    if (shape.kind === 'stream' || shape.kind === 'method') {
      const root =
        shape.kind === 'stream' ? index.root(this.stream) : index.find(this.stream, index.rootId(this.stream));
      if (root >= 0) this.addEdge(root, 0, true);
    } else if (shape.kind === 'array') {
      this.arrays.push(record);
      if (this.siteOf(record, 0)) tally.lengths.add(index.elementCount(record));
      this.arrayBoxes.boxes = 0;
      this.arrayBoxes.boxBytes = 0;
      this.arrayBoxes.isUniform = true;
    }
  }

  /** Returns false to let the task pause in a long array. The next call goes on from there. */
  private addItems(record: number, slots: Slots): boolean {
    const { categories } = this;
    const { shape } = slots;
    const tally = this.shapes[shape.number];
    if (packedWidth(shape) > 0 || shape.element.primitive === Primitive.Char) {
      categories.payload += slots.end - slots.start;
      return true;
    }
    const isClass = shape.kind === 'class';
    const elementSite = shape.kind === 'array' ? this.siteOf(record, 0) : undefined;
    while (slots.next()) {
      const { length } = slots;
      let site: Site | undefined;
      if (slots.filled !== 0) site = isClass ? tally.sites[slots.slot] : elementSite;
      if (site) site.bytes += length;
      switch (slots.kind) {
        case Item.Bare:
          this.addPrimitive(slots, length);
          break;
        case Item.Boxed:
          this.addBoxed(slots, tally.storages[isClass ? slots.slot : 0]);
          break;
        case Item.Nulls:
          categories.framing += length;
          if (site) {
            site.nulls += slots.filled;
            site.nullBytes += length;
          }
          break;
        case Item.Reference:
          this.addReference(slots, site);
          break;
        case Item.Nested:
          this.ownBytes[record] -= length;
          if (site) site.nestedBytes += length;
          this.addNested(slots, tally.storages[isClass ? slots.slot : 0], site);
          break;
        case Item.NoSlot:
          this.addAside(slots);
      }
      if (isPause(slots.item)) return false;
    }
    return true;
  }

  private endRecord(record: number, shape: Shape): void {
    const tally = this.shapes[shape.number];
    tally.bytes += this.ownBytes[record];
    if (shape.kind === 'class') {
      if (!(this.flags[record] & Flag.Inline)) tally.onHeap++;
      if (this.graph.collectionShape(shape)) this.addCollection(record);
      const loader = this.loaderOf(shape);
      if (loader?.rebuilds) this.rebuilt.push(record);
      if (loader?.temporaryArrays) this.markTemporaryArrays(new Members(this.graph, record), loader.temporaryArrays);
    } else if (
      shape.kind === 'array' &&
      this.arrayBoxes.isUniform &&
      this.arrayBoxes.boxes > 0 &&
      this.siteOf(record, 0)
    ) {
      const { primitive, boxes, boxBytes } = this.arrayBoxes;
      this.boxArrays.push({ record, primitive, boxes, boxBytes });
    }
  }

  private markTemporaryArrays(members: Members, names: string[]): void {
    for (const held of names.map((name) => members.held(name)))
      if (held?.kind === 'record') this.flags[held.record] |= Flag.Temporary;
  }

  private addPrimitive(slots: Slots, length: number): void {
    // A Decimal is written as text, after a length prefix.
    let prefix = 0;
    if (slots.primitive === Primitive.Decimal) prefix = length > ONE_BYTE_PREFIX_LIMIT ? 2 : 1;
    this.categories.framing += prefix;
    this.categories.payload += length - prefix;
  }

  private addBoxed(slots: Slots, storage: Storage): void {
    const { primitive, length } = slots;
    this.categories.framing++;
    this.categories.typeMetadata++;
    this.addPrimitive(slots, length - HeadLength.Boxed);
    if (storage !== REFERENCE) return; // A Nullable is written as a box, but is none in memory.
    this.boxes[primitive].count++;
    this.boxes[primitive].bytes += length;
    this.shapes[slots.shape.number].bytes -= length;
    const { arrayBoxes } = this;
    if (arrayBoxes.boxes > 0 && arrayBoxes.primitive !== primitive) arrayBoxes.isUniform = false;
    arrayBoxes.boxes++;
    arrayBoxes.primitive = primitive;
    arrayBoxes.boxBytes += length;
  }

  private addReference(slots: Slots, site?: Site): void {
    this.categories.framing++;
    this.categories.references += ID_BYTES;
    this.arrayBoxes.isUniform = false;
    const target = slots.target();
    if (target < 0) return;
    this.addEdge(target, slots.slot, true);
    if (!site) return;
    site.references++;
    if (this.index.shape(target).name === site.declared.typeName) site.exactReferences++;
  }

  private addNested(slots: Slots, storage: Storage | undefined, site?: Site): void {
    const { nested } = slots;
    const { kind } = this.index.shape(nested);
    this.arrayBoxes.isUniform = false;
    if (slots.shape.kind !== 'stream') this.addEdge(nested, slots.slot, false);
    if (kind === 'string') this.addString(nested, slots.offset, slots.length, site);
    else if (kind === 'class' && storage && storage !== REFERENCE) this.flags[nested] |= Flag.Inline;
  }

  private addString(record: number, offset: number, recordLength: number, site?: Site): void {
    const { categories, index } = this;
    const hasOneBytePrefix = index.bytes.u8(offset + HeadLength.String) < ONE_BYTE_PREFIX_LIMIT;
    const length = hasOneBytePrefix ? recordLength - HeadLength.String - 1 : index.text(record).length;
    categories.payload += length;
    categories.references += ID_BYTES;
    categories.framing += recordLength - length - ID_BYTES;
    this.ownBytes[record] = recordLength;
    this.shapes[index.shapes.string.number].bytes += recordLength;
    const original = this.strings.add(record, offset + recordLength - length, length, recordLength, this.stream);
    if (original !== record && !this.isInForeign) this.strings.addShareable(recordLength);
    if (!site) return;
    site.strings ??= new SiteStrings();
    const { strings } = site;
    strings.lengths.add(this.strings.units);
    strings.textBytes += length;
    strings.noteText(original);
  }

  private addAside({ offset, length }: Slots): void {
    const isLibrary = this.index.bytes.u8(offset) === RecordType.BinaryLibrary;
    // The others are MessageEnd, which is one byte, and CrossAppDomainAssembly, which has an index.
    const indexBytes = !isLibrary && length > HeadLength.MessageEnd ? ID_BYTES : 0;
    this.categories.framing++;
    this.categories.references += indexBytes;
    this.categories.typeMetadata += length - 1 - indexBytes;
    if (isLibrary && this.stream > 0) this.laterLibraryBytes += length;
  }

  private addCollection(record: number): void {
    const parts = this.graph.collectionParts(record);
    if (!parts) return;
    this.collections.push(record);
    if (parts.shape.ownSlots.length === 0) this.flags[record] |= Flag.Collection;
    for (const array of parts.arrays)
      this.flags[array] |= Flag.Backing | (parts.shape.spec.rebuilt ? Flag.Temporary : 0);
    if (parts.arrays.length > 1) this.flags[parts.arrays[0]] |= Flag.Keys;
  }

  private addEdge(target: number, slot: number, isReference: boolean): void {
    const { flags } = this;
    this.edges.add(target, slot, isReference);
    if (flags[target] & Flag.Reached) {
      this.extraReferences++;
      if (!(flags[target] & Flag.Shared)) {
        this.sharedObjects++;
        this.shapes[this.index.shape(target).number].shared++;
      }
      flags[target] |= Flag.Shared;
    }
    flags[target] |= Flag.Reached;
    if (this.isInForeign && this.ownership(this.index.shape(target)) !== 'own') flags[target] |= Flag.Foreign;
  }

  /** The heads that describe one shape all have the same bytes in each role, so only the first is decoded. */
  private addDescriptions(): void {
    const slots = new Slots(this.index);
    for (const { described, firstDescribed } of this.shapes) {
      if (described === 0) continue;
      const headEnd = slots.open(firstDescribed).start;
      addRoles(this.categories, this.rolesIn(this.index.offset(firstDescribed), headEnd), described);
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
