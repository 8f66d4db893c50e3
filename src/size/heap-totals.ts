import { byteSize, count, plural } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import { Primitive } from '../decoders/nrbf/primitives';
import { Head } from '../decoders/nrbf/record-types';
import { Slots } from '../decoders/nrbf/slots';
import type { CollectionParts, ObjectGraph } from '../dotnet/graph';
import type { HeapModel } from '../dotnet/heap/heap-model';
import { roundUp } from '../dotnet/heap/layout';
import { type Census, Flag } from './census';

const LARGE_OBJECT = 85_000;
const LARGE_X86_DOUBLES = 1000;
const MAX_STRING = 1_073_741_791;
const MAX_ELEMENTS = 2_146_435_071;
const MAX_OBJECT = 2 ** 31;
/** A collection doubles as it grows, so past half of a limit the next step fails. */
const NEAR = 0.5;
const LARGE_DICTIONARY = 100;

export interface Saving {
  count: number;
  fileBytes: number;
  heapBytes: number;
}

/** What the objects take on one runtime's heap. */
export class HeapTotals {
  /** By shape number. */
  readonly byShape: number[];
  /** By primitive type. */
  readonly byBox: number[];
  /** `count` is of unused elements. */
  readonly spareCapacity: Saving = { count: 0, fileBytes: 0, heapBytes: 0 };
  /** `count` is of entries. */
  readonly asSortedArrays: Saving = { count: 0, fileBytes: 0, heapBytes: 0 };
  private readonly large = { count: 0, bytes: 0 };
  private readonly largest = { bytes: 0, elements: 0, name: '' };
  private readonly slots: Slots;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly census: Census,
    private readonly model: HeapModel,
  ) {
    const { shapes } = graph.index;
    const { stringOverhead, pointer } = model.runtime;
    this.slots = new Slots(graph.index);
    this.byShape = shapes.all.map((shape) =>
      shape.kind === 'class' ? census.shapes[shape.number].onHeap * model.instance(shape).size : 0,
    );
    this.byShape[shapes.string.number] = census.strings.all.objectBytes(stringOverhead, 2, pointer);
    this.byBox = census.boxes.map((boxes, primitive) =>
      boxes.count > 0 ? boxes.count * model.box(primitive).size : 0,
    );
  }

  get bytes(): number {
    return [...this.byShape, ...this.byBox].reduce((sum, bytes) => sum + bytes, 0);
  }

  *compute(): Task<void> {
    const { arrays, collections, strings } = this.census;
    for (let i = 0; i < arrays.length; i++) {
      this.addArray(arrays.get(i));
      if (isPause(i)) yield progress('Estimating the heap', i, arrays.length + collections.length);
    }
    for (let i = 0; i < collections.length; i++) {
      this.addCollection(collections.get(i));
      if (isPause(i)) yield progress('Estimating the heap', arrays.length + i, arrays.length + collections.length);
    }
    for (const units of strings.long) this.noteLarge(this.model.string(units), false);
  }

  warnings(): string[] {
    const { large, largest } = this;
    const { runtime } = this.model;
    const longest = this.census.strings.long.reduce((most, units) => Math.max(most, units), 0);
    const stance = (value: number, limit: number): string => (value > limit ? 'over' : 'near');
    const warnings: string[] = [];
    if (large.count > 0) {
      const objects = `${plural(large.count, 'object')} (${byteSize(large.bytes)})`;
      warnings.push(
        `The large object heap gets ${objects}. Only a full collection frees it, and it is not compacted by default.`,
      );
    }
    if (largest.bytes > MAX_OBJECT * NEAR && (runtime.family !== 'net' || runtime.pointer === 4)) {
      const lifted =
        runtime.pointer === 8 && runtime.family === 'netfx4'
          ? ', unless gcAllowVeryLargeObjects is set (4.5 and later)'
          : '';
      warnings.push(
        `An array of ${largest.name} takes ${byteSize(largest.bytes)}: ${stance(largest.bytes, MAX_OBJECT)} the limit of 2 GB for one object${lifted}.`,
      );
    }
    if (largest.elements > MAX_ELEMENTS * NEAR) {
      const limit = runtime.family === 'net' ? 2_147_483_591 : MAX_ELEMENTS;
      warnings.push(
        `An array has ${count(largest.elements)} elements: ${stance(largest.elements, limit)} the limit of ${count(limit)} in one dimension.`,
      );
    }
    if (longest > MAX_STRING * NEAR)
      warnings.push(
        `A string has ${count(longest)} characters: ${stance(longest, MAX_STRING)} the limit of ${count(MAX_STRING)}.`,
      );
    if (runtime.pointer === 4 && this.bytes > MAX_OBJECT * NEAR)
      warnings.push('A 32-bit process has 2 to 4 GB of address space for everything.');
    return warnings;
  }

  private addArray(record: number): void {
    if (this.census.flags[record] & Flag.Carrier) return;
    const { index } = this.graph;
    const { pointer } = this.model.runtime;
    const shape = index.shape(record);
    const unrounded = this.model.unroundedArray(record);
    this.byShape[shape.number] += roundUp(unrounded, pointer);
    if (unrounded < LARGE_X86_DOUBLES * 8) return;
    const elements = index.elementCount(record);
    this.noteLarge(
      unrounded,
      pointer === 4 && shape.element.primitive === Primitive.Double && elements >= LARGE_X86_DOUBLES,
    );
    this.noteLargest(unrounded, shape.rank === 1 ? elements : 0, shape.shortName);
  }

  private addCollection(record: number): void {
    const { graph, model } = this;
    const parts = graph.collectionParts(record);
    if (!parts) return this.addStringBuilder(record);
    const shape = graph.index.shape(record);
    const rebuilt = model.rebuilt(record, parts);
    if (!rebuilt) return this.addSpareElements(parts);
    const bytes = model.rebuiltBytes(rebuilt);
    this.byShape[shape.number] += bytes;
    const items = parts.arrays.length > 0 ? graph.index.elementCount(parts.arrays[0]) : 0;
    for (const [element, length] of rebuilt.tables) {
      const size = model.placer.unroundedArray(element, length);
      this.noteLarge(size, false);
      this.noteLargest(size, length, `the entries of ${shape.shortName}`);
    }
    // Growth by doubling leaves up to half unused; more than that means that items were removed.
    if (parts.capacity > 3 * items + 16 && !parts.shape.spec.keys) {
      const spare = parts.capacity - Math.ceil(items * 1.2) - 3;
      this.spareCapacity.count += spare;
      this.spareCapacity.heapBytes += rebuilt.tables.reduce(
        (sum, [element]) => sum + spare * model.placer.sizeOf(element),
        0,
      );
    }
    if (parts.shape.spec.pairs && items >= LARGE_DICTIONARY) {
      const arrays = model.typeArguments(shape).reduce((sum, element) => sum + model.placer.array(element, items), 0);
      this.asSortedArrays.count += items;
      this.asSortedArrays.heapBytes += model.instance(shape).size + bytes - arrays;
      this.asSortedArrays.fileBytes += this.pairOverhead(record, parts.arrays[0], items);
    }
  }

  private addStringBuilder(record: number): void {
    const { index } = this.graph;
    const { bufferBytes, carrierBytes } = this.model.stringBuilder(record);
    this.byShape[index.shape(record).number] += bufferBytes;
    this.byShape[index.shapes.string.number] -= carrierBytes;
    this.noteLarge(bufferBytes, false);
  }

  /** What a dictionary's records take beyond its keys and values: each pair's head, and the long generic names. */
  private pairOverhead(record: number, carrier: number, items: number): number {
    const { index } = this.graph;
    const headOf = (holder: number): number => this.slots.open(holder).start - index.offset(holder);
    return (
      headOf(record) +
      headOf(carrier) +
      (carrier + 1 < index.count ? headOf(carrier + 1) : 0) +
      Head.ClassWithId * (items - 1)
    );
  }

  private addSpareElements({ arrays, size, head }: CollectionParts): void {
    const { index } = this.graph;
    const { placer } = this.model;
    for (const array of size < 0 ? [] : arrays) {
      const length = index.elementCount(array);
      if (length === size) continue;
      const element = this.model.elementOf(index.shape(array));
      this.spareCapacity.count += length - size;
      this.spareCapacity.heapBytes += placer.array(element, length) - placer.array(element, size);
      const slots = this.slots.open(array);
      if (head > 0)
        this.spareCapacity.fileBytes += index.shape(array).element.primitive
          ? Math.floor(((slots.end - slots.start) * (length - size)) / length)
          : 0;
      else if (slots.seekSlot(size) && slots.slot === size) this.spareCapacity.fileBytes += slots.end - slots.offset;
    }
  }

  private noteLarge(bytes: number, always: boolean): void {
    if (bytes < LARGE_OBJECT && !always) return;
    this.large.count++;
    this.large.bytes += bytes;
  }

  private noteLargest(bytes: number, elements: number, name: string): void {
    const { largest } = this;
    largest.elements = Math.max(largest.elements, elements);
    if (bytes > largest.bytes) Object.assign(largest, { bytes, name });
  }
}
