import { isPause, progress, type Task } from '../../../bytes/task';
import { hashSize } from '../../../dotnet/heap/growth';
import { LengthTally } from '../../../dotnet/heap/length-tally';
import { nullsCost } from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { CollectionParts, ObjectGraph } from '../data/graph';
import { splitMember } from '../data/twins';
import { knownBaseOf } from '../heap/known-classes';
import { BinaryType } from '../records/records';
import { perShape, type Shape } from '../records/shapes';
import { Item, Slots } from '../records/slots';
import { type Census, Flag } from './census';
import type { Retention } from './retention';

/** Queue and Stack trim only where a tenth or more is unused. */
const TRIMS_BELOW = 0.9;
/** ArrayList.TrimToSize leaves an empty list with this capacity. */
const MIN_ARRAY_LIST = 4;

/** How full the lists' backing arrays of one type are. */
class ListUsage {
  /** Unused places, and what they take in the file. */
  places = 0;
  bytes = 0;
  /** The lengths of the arrays that can be trimmed, before and after trimming. */
  readonly before = new LengthTally();
  readonly after = new LengthTally();
  /** What trimming saves in the file. */
  trimmedBytes = 0;
  /** Lists that are trimmed to nothing all share one empty array. This says whether it has been counted. */
  hasEmptyArray = false;
}

/** The dictionaries or hash sets of one class. */
export class HashedUsage {
  readonly items = new LengthTally();
  readonly capacities = new LengthTally();
  readonly trimmed = new LengthTally();
  /** The heads of the backing arrays in which the items are written. */
  backingHeadBytes = 0;
  /** The bytes that null values would save as runs, if the values had an array of their own. */
  nullRunBytes = 0;
  /** The class of a dictionary's pairs. */
  pair?: Shape;
}

/** How full the collections are that the user could change. Nothing in it depends on a runtime. */
export class CollectionSurvey {
  readonly lists = new Map<Shape, ListUsage>();
  readonly hashed = new Map<Shape, HashedUsage>();
  /** The live items of each object[] that has unused places. */
  readonly liveObjects = new Map<number, number>();
  /** The collection with the most unused places. */
  readonly mostUnused = { record: -1, places: 0 };
  private readonly slots: Slots;
  /** By slot, whether it is a field of one of the framework's collection classes, and so hidden from the user. */
  private readonly hiddenSlots = perShape((shape) => {
    const known = knownBaseOf(this.graph, shape);
    const firstSlots = this.graph.twins.of(shape);
    if (!known?.name.match(/^System\.(Collections|ComponentModel)\./)) return [];
    if (/KeyValuePair|DictionaryEntry/.test(known.name)) return [];
    return firstSlots.map((firstSlot, slot) => {
      // A protected field of a base class is written twice, and the last of its names says which class declares it.
      const { base } = splitMember(shape.members[firstSlots.lastIndexOf(firstSlot)].name);
      return !known.isOwn(slot, base ?? '');
    });
  });

  constructor(
    private readonly graph: ObjectGraph,
    private readonly census: Census,
    private readonly retention: Retention,
  ) {
    this.slots = new Slots(graph.index);
  }

  *take(): Task<void> {
    const { collections, flags } = this.census;
    for (let i = 0; i < collections.length; i++) {
      const record = collections.get(i);
      const parts = flags[record] & Flag.Foreign ? undefined : this.graph.collectionParts(record);
      if (parts) this.add(record, parts);
      if (isPause(i)) yield progress('Looking at collections', i, collections.length);
    }
  }

  private add(record: number, parts: CollectionParts): void {
    if (parts.size >= 0) {
      for (const array of parts.arrays) this.addList(record, parts, array);
    } else if (parts.capacity >= 0 && !this.isWrapped(record) && !parts.shape.spec.keys) {
      this.addHashed(record, parts);
    }
  }

  /** The list inside a Collection<T> and the like is out of its user's reach. */
  private isWrapped(record: number): boolean {
    const { paths } = this.retention.tree;
    const parent = paths.parentOf(record);
    if (parent < 0) return false;
    return this.hiddenSlots(this.graph.index.shape(parent))[paths.slotIn(parent, record)] === true;
  }

  private addList(record: number, { size, head, shape: { base } }: CollectionParts, array: number): void {
    const { index } = this.graph;
    const shape = index.shape(array);
    const length = index.elementCount(array);
    if (length === size) return;
    const usage = entryIn(this.lists, shape, ListUsage);
    const unused = this.unusedBytes(array, Math.max(0, head), size, length);
    usage.places += length - size;
    usage.bytes += unused;
    if (shape.element.kind === BinaryType.Object) this.liveObjects.set(array, size);
    const isGeneric = base.includes('`');
    const kept = size === 0 && !isGeneric ? Math.min(length, MIN_ARRAY_LIST) : size;
    const hasNoTrimMethod = base === 'System.Collections.Stack';
    const isTooFullToTrim = /(Queue|Stack)`/.test(base) && size >= Math.floor(length * TRIMS_BELOW);
    if (this.isWrapped(record) || hasNoTrimMethod || isTooFullToTrim) return;
    usage.before.add(length);
    usage.trimmedBytes += unused - nullsCost(kept - size) + (kept === 0 && usage.hasEmptyArray ? shape.headLength : 0);
    if (kept > 0 || !usage.hasEmptyArray) usage.after.add(kept);
    usage.hasEmptyArray ||= kept === 0;
    this.noteUnused(record, length - kept);
  }

  /** The live items start at `head`, and may wrap around. */
  private unusedBytes(array: number, head: number, size: number, length: number): number {
    const slots = this.slots.open(array);
    // A run of nulls may lie partly among the live items.
    const offsetOf = (slot: number): number => {
      if (slot >= length || !slots.seekSlot(slot)) return slots.end;
      return slots.offset + nullsCost(slot - slots.slot);
    };
    const end = head + size;
    if (end > length) return offsetOf(head) - offsetOf(end - length);
    const bytesAfter = slots.end - offsetOf(end);
    const bytesBefore = offsetOf(head) - slots.start;
    return bytesAfter + bytesBefore;
  }

  private addHashed(record: number, { arrays: [backingArray], capacity, shape: { spec } }: CollectionParts): void {
    const { index } = this.graph;
    const usage = entryIn(this.hashed, index.shape(record), HashedUsage);
    const items = backingArray === undefined ? 0 : index.elementCount(backingArray);
    const trimmed = Math.min(capacity, hashSize(items));
    usage.items.add(items);
    if (capacity > 0) {
      usage.capacities.add(capacity);
      usage.trimmed.add(trimmed);
    }
    this.noteUnused(record, capacity - trimmed);
    if (backingArray === undefined) return;
    usage.backingHeadBytes += index.shape(backingArray).headLength;
    const slots = this.slots.open(backingArray);
    if (!spec.pairs || !slots.seekSlot(0) || slots.kind !== Item.Nested) return;
    usage.pair = index.shape(slots.nested);
    if (usage.pair.nullIn.includes(1)) usage.nullRunBytes += this.nullRunBytes(record);
  }

  private nullRunBytes(record: number): number {
    const pairs = this.graph.collection(record);
    if (pairs?.kind !== 'map') return 0;
    let saved = 0;
    let run = 0;
    // The step past the last pair ends the last run.
    for (let i = 0; i <= pairs.count; i++) {
      if (i < pairs.count && pairs.at(i).value.kind === 'null') {
        run++;
      } else {
        saved += run * HeadLength.Null - nullsCost(run);
        run = 0;
      }
    }
    return saved;
  }

  private noteUnused(record: number, places: number): void {
    if (places > this.mostUnused.places) Object.assign(this.mostUnused, { record, places });
  }
}

function entryIn<T>(map: Map<Shape, T>, shape: Shape, Kind: new () => T): T {
  let entry = map.get(shape);
  if (!entry) {
    entry = new Kind();
    map.set(shape, entry);
  }
  return entry;
}
