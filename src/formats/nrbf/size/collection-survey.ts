import { isPause, progress, type Task } from '../../../bytes/task';
import { hashSize } from '../../../dotnet/heap/growth';
import { LengthTally } from '../../../dotnet/heap/length-tally';
import { nullsCost } from '../../../size/serializers/binary-formatter/record-costs';
import { Head } from '../../../size/serializers/binary-formatter/record-heads';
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
const MIN_ARRAY_LIST = 4;

/** The arrays of one type that lists keep their items in. */
class ListRoom {
  /** Unused places, and what they take in the file. */
  places = 0;
  bytes = 0;
  /** The lengths of those that can be trimmed, and what trimming leaves and saves. Emptied ones share one array. */
  readonly before = new LengthTally();
  readonly after = new LengthTally();
  trimmedBytes = 0;
  hasEmptied = false;
}

/** The dictionaries or hash sets of one class. */
export class HashedRoom {
  readonly items = new LengthTally();
  readonly capacities = new LengthTally();
  readonly trimmed = new LengthTally();
  /** The heads of the arrays that carry the items. */
  carrierBytes = 0;
  /** What the null values would take less if they stood next to each other in an array. */
  nullRunBytes = 0;
  /** The class of a dictionary's pairs. */
  pair?: Shape;
}

/** How full the collections are that the user could change. Nothing in it depends on a runtime. */
export class CollectionSurvey {
  readonly lists = new Map<Shape, ListRoom>();
  readonly hashed = new Map<Shape, HashedRoom>();
  /** The live items of each object[] that has unused places. */
  readonly liveObjects = new Map<number, number>();
  /** The collection with the most unused places. */
  readonly roomiest = { record: -1, places: 0 };
  private readonly slots: Slots;
  private readonly hidesSlot = perShape((shape) => {
    const [known, firsts] = [knownBaseOf(this.graph, shape), this.graph.twins.of(shape)];
    if (
      !known?.name.match(/^System\.(Collections|ComponentModel)\./) ||
      /KeyValuePair|DictionaryEntry/.test(known.name)
    )
      return [];
    return firsts.map(
      (first, slot) => !known.isOwn(slot, splitMember(shape.members[firsts.lastIndexOf(first)].name).base ?? ''),
    );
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
      if (parts && parts.size >= 0) for (const array of parts.arrays) this.addList(record, parts, array);
      else if (parts && parts.capacity >= 0 && !this.isWrapped(record) && !parts.shape.spec.keys)
        this.addHashed(record, parts);
      if (isPause(i)) yield progress('Looking at collections', i, collections.length);
    }
  }

  /** The list inside a Collection<T> and the like is out of its user's reach. */
  private isWrapped(record: number): boolean {
    const holder = this.retention.tree.paths.parentOf(record);
    return (
      holder >= 0 &&
      this.hidesSlot(this.graph.index.shape(holder))[this.retention.tree.paths.slotIn(holder, record)] === true
    );
  }

  private addList(record: number, { size, head, shape: { base } }: CollectionParts, array: number): void {
    const { index } = this.graph;
    const [shape, length] = [index.shape(array), index.elementCount(array)];
    if (length === size) return;
    const room = entryIn(this.lists, shape, ListRoom);
    const unused = this.unusedBytes(array, Math.max(0, head), size, length);
    room.places += length - size;
    room.bytes += unused;
    if (shape.element.kind === BinaryType.Object) this.liveObjects.set(array, size);
    const isGeneric = base.includes('`');
    const kept = size === 0 && !isGeneric ? Math.min(length, MIN_ARRAY_LIST) : size;
    if (
      this.isWrapped(record) ||
      base === 'System.Collections.Stack' ||
      (/(Queue|Stack)`/.test(base) && size >= Math.floor(length * TRIMS_BELOW))
    )
      return;
    room.before.add(length);
    room.trimmedBytes += unused - nullsCost(kept - size) + (kept === 0 && room.hasEmptied ? shape.headLength : 0);
    if (kept > 0 || !room.hasEmptied) room.after.add(kept);
    room.hasEmptied ||= kept === 0;
    this.noteRoom(record, length - kept);
  }

  /** The live items start at `head`, and may wrap around. */
  private unusedBytes(array: number, head: number, size: number, length: number): number {
    const slots = this.slots.open(array);
    // A run of nulls may lie partly among the live items.
    const offsetOf = (slot: number): number =>
      slot < length && slots.seekSlot(slot) ? slots.offset + nullsCost(slot - slots.slot) : slots.end;
    const end = head + size;
    return end > length
      ? offsetOf(head) - offsetOf(end - length)
      : slots.end - offsetOf(end) + offsetOf(head) - slots.start;
  }

  private addHashed(record: number, { arrays: [carrier], capacity, shape: { spec } }: CollectionParts): void {
    const { index } = this.graph;
    const room = entryIn(this.hashed, index.shape(record), HashedRoom);
    const items = carrier === undefined ? 0 : index.elementCount(carrier);
    const trimmed = Math.min(capacity, hashSize(items));
    room.items.add(items);
    if (capacity > 0) room.capacities.add(capacity);
    if (capacity > 0) room.trimmed.add(trimmed);
    this.noteRoom(record, capacity - trimmed);
    if (carrier === undefined) return;
    room.carrierBytes += index.shape(carrier).headLength;
    const slots = this.slots.open(carrier);
    if (!spec.pairs || !slots.seekSlot(0) || slots.kind !== Item.Nested) return;
    room.pair = index.shape(slots.nested);
    if (room.pair.nullIn.includes(1)) room.nullRunBytes += this.nullRunBytes(record);
  }

  private nullRunBytes(record: number): number {
    const pairs = this.graph.collection(record);
    let [saved, run] = [0, 0];
    for (let i = 0; pairs?.kind === 'map' && i <= pairs.count; i++) {
      if (i < pairs.count && pairs.at(i).value.kind === 'null') run++;
      else [saved, run] = [saved + run * Head.Null - nullsCost(run), 0];
    }
    return saved;
  }

  private noteRoom(record: number, places: number): void {
    if (places > this.roomiest.places) Object.assign(this.roomiest, { record, places });
  }
}

function entryIn<T>(map: Map<Shape, T>, shape: Shape, Kind: new () => T): T {
  let entry = map.get(shape);
  if (!entry) map.set(shape, (entry = new Kind()));
  return entry;
}
