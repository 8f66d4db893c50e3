// Where the CLR and Mono put the fields of a class or a struct: automatic, sequential and explicit layout.
import { allocatedBytes, roundUp } from './allocator';
import { isLikeMono, type Runtime } from './runtimes';
import type { Field, Storage, StructStorage } from './storage';

export interface Placed {
  name: string;
  offset: number;
  size: number;
  kind: 'header' | 'reference' | 'value' | 'padding';
}

/** An object on the heap, or a struct inside one. */
export interface ObjectLayout {
  size: number;
  /** In order, without the padding. */
  fields: Placed[];
}

interface ValueLayout extends ObjectLayout {
  align: number;
  hasReferences: boolean;
  /** The runtime chose the order of its fields. */
  isAuto: boolean;
}

const DECIMAL_BYTES = 16;
/** An array that is no plain vector stores a length and a lower bound for each dimension. */
const BOUNDS_BYTES = 8;
/** An array starts with the object's header of two pointers, and its length. Mono's also points to its bounds. */
const CLR_ARRAY_HEADER_POINTERS = 3;
const MONO_ARRAY_HEADER_POINTERS = 4;
/** .NET Framework pads a struct inside a class to a multiple of this. */
const FRAMEWORK_STRUCT_PADDING = 4;

/** Places fields as one runtime does. */
export class FieldPlacer {
  private readonly values = new Map<Storage, ValueLayout>();
  private readonly pointer: number;
  /** The current .NET, and not .NET Framework or Mono. */
  private readonly isModern: boolean;
  private readonly isMono: boolean;

  constructor(readonly runtime: Runtime) {
    this.pointer = runtime.pointer;
    this.isModern = runtime.family === 'net';
    this.isMono = isLikeMono(runtime);
  }

  /** A class, from its fields level by level, base class first. */
  instance(levels: Field[][]): ObjectLayout {
    const fields: Placed[] = [];
    let end = 0;
    let align = 1;
    for (const level of levels) {
      end = this.isMono ? this.placeInOrder(this.inMonoOrder(level), end, fields) : this.placeAuto(level, end, fields);
      // Mono pads each class to its widest alignment, so a subclass cannot use the gap.
      align = level.reduce((max, { storage }) => Math.max(max, this.inline(storage).align), align);
      if (this.runtime.family === 'mono') end = roundUp(end, align);
    }
    return this.withHeader({ size: end, fields });
  }

  box(storage: Storage): ObjectLayout {
    return this.withHeader(this.inline(storage));
  }

  /** A value as it lies in a field or in an array's element. */
  inline(storage: Storage): ValueLayout {
    const { pointer } = this;
    const simple = (size: number, align: number): ValueLayout => {
      const hasReferences = storage.kind === 'reference';
      return {
        size,
        align,
        hasReferences,
        isAuto: false,
        fields: [{ name: 'value', offset: 0, size, kind: hasReferences ? 'reference' : 'value' }],
      };
    };
    if (storage.kind === 'reference') return simple(pointer, pointer);
    const widest = this.runtime.family === 'mono' ? pointer : 8;
    if (storage.kind === 'primitive') return simple(storage.size, Math.min(storage.size, widest));
    // Framework's Decimal is four Int32s, and the others' has an Int64.
    if (storage.kind === 'decimal') return simple(DECIMAL_BYTES, this.isModern || this.isMono ? widest : 4);
    let layout = this.values.get(storage);
    if (!layout) {
      layout = this.struct(storage);
      this.values.set(storage, layout);
    }
    return layout;
  }

  string(units: number): number {
    return allocatedBytes(this.runtime, this.runtime.stringOverhead + 2 * units);
  }

  /** Before rounding, which is what the large object heap goes by. `boundedRank` is 0 for a plain vector. */
  unroundedArray(element: Storage, length: number, boundedRank = 0): number {
    const header = (this.isMono ? MONO_ARRAY_HEADER_POINTERS : CLR_ARRAY_HEADER_POINTERS) * this.pointer;
    const elementType = element.kind === 'reference' && this.runtime.arraysHoldElementType ? this.pointer : 0;
    return header + elementType + BOUNDS_BYTES * boundedRank + length * this.sizeOf(element);
  }

  array(element: Storage, length: number, boundedRank = 0): number {
    return allocatedBytes(this.runtime, this.unroundedArray(element, length, boundedRank));
  }

  sizeOf(storage: Storage): number {
    if (storage.kind === 'reference') return this.pointer;
    return storage.kind === 'primitive' ? storage.size : this.inline(storage).size;
  }

  private withHeader({ size, fields }: ObjectLayout): ObjectLayout {
    const { pointer } = this;
    const header: Placed[] = [
      { name: this.isMono ? 'Method table' : 'Object header', offset: 0, size: pointer, kind: 'header' },
      { name: this.isMono ? 'Lock' : 'Method table', offset: pointer, size: pointer, kind: 'header' },
    ];
    const shifted = fields.map((field) => ({ ...field, offset: field.offset + 2 * pointer }));
    return { size: allocatedBytes(this.runtime, 2 * pointer + size), fields: [...header, ...shifted] };
  }

  private struct(storage: StructStorage): ValueLayout {
    const { fields: members, repeat } = storage;
    const parts = members.map((field) => this.inline(field.storage));
    const hasReferences = parts.some((part) => part.hasReferences);
    if (repeat !== undefined && parts.length === 1) {
      const size = Math.max(1, repeat * parts[0].size);
      const kind = hasReferences ? 'reference' : 'value';
      return { ...parts[0], size, fields: [{ name: members[0].name, offset: 0, size, kind }] };
    }
    const maxAlign = parts.reduce((max, part) => Math.max(max, part.align), 1);
    // The CLR reorders a struct that holds references. Framework also reorders one that holds a reordered struct.
    const wantsAuto = storage.auto || hasReferences || (!this.isModern && parts.some((part) => part.isAuto));
    if (wantsAuto && !this.isMono && !isExplicit(members)) return this.autoStruct(members, maxAlign, hasReferences);
    return this.declaredStruct(storage, maxAlign, hasReferences);
  }

  private autoStruct(members: Field[], maxAlign: number, hasReferences: boolean): ValueLayout {
    const { pointer } = this;
    const fields: Placed[] = [];
    const end = Math.max(1, this.placeAuto(members, 0, fields));
    if (end <= pointer) {
      const powerOfTwo = 2 ** Math.ceil(Math.log2(end));
      return { size: powerOfTwo, align: powerOfTwo, hasReferences, isAuto: true, fields };
    }
    let align = pointer;
    if (this.isModern) {
      const holdsOnlyStructs = !members.some(isSimple);
      align = holdsOnlyStructs && !hasReferences ? maxAlign : Math.max(maxAlign, pointer);
    }
    return { size: roundUp(end, align), align, hasReferences, isAuto: true, fields };
  }

  /** A struct with its fields in their declared order, or at their declared offsets. */
  private declaredStruct(storage: StructStorage, maxAlign: number, hasReferences: boolean): ValueLayout {
    const { fields: members, pack = Infinity, size: minSize = 0 } = storage;
    const fields: Placed[] = [];
    const align = Math.min(maxAlign, hasReferences ? Math.max(pack, this.pointer) : pack);
    const end = isExplicit(members)
      ? this.placeAtOffsets(members, fields)
      : this.placeInOrder(members, 0, fields, pack);
    // The CLR does not round a size that `StructLayout` gives.
    const isUnrounded = minSize !== 0 && !hasReferences && !this.isMono;
    const size = isUnrounded ? Math.max(minSize, end) : roundUp(Math.max(1, end, minSize), align);
    return { size, align, hasReferences, isAuto: false, fields };
  }

  /** Returns the unrounded end. */
  private placeInOrder(members: Field[], start: number, placed: Placed[], pack = Infinity): number {
    let end = start;
    for (const field of members) {
      const align = Math.min(pack, this.inline(field.storage).align);
      end = this.place(field, roundUp(end, align), placed);
    }
    return end;
  }

  /** Fields that overlap are shown as one. Returns the unrounded end. */
  private placeAtOffsets(members: Field[], placed: Placed[]): number {
    let end = 0;
    for (const field of members.toSorted((a, b) => (a.offset ?? 0) - (b.offset ?? 0))) {
      const { offset = 0, name, storage } = field;
      const overlapped = offset < end ? placed.at(-1) : undefined;
      end = Math.max(end, offset + this.sizeOf(storage));
      if (overlapped) {
        overlapped.name += ` / ${name}`;
        overlapped.size = end - overlapped.offset;
      } else {
        this.place(field, offset, placed);
      }
    }
    return end;
  }

  /** Mono puts what holds references first, and Unity's IL2CPP keeps the declared order. */
  private inMonoOrder(level: Field[]): Field[] {
    const rank = ({ storage }: Field): number => (this.inline(storage).hasReferences ? 0 : 1);
    return this.runtime.family === 'mono' ? level.toSorted((a, b) => rank(a) - rank(b)) : level;
  }

  /**
   * The CLR's automatic layout: references and primitives from the largest down, with references first among those of
   * one size, and then the structs. Returns the unrounded end.
   */
  private placeAuto(level: Field[], start: number, placed: Placed[]): number {
    const { pointer, isModern } = this;
    const rank = (field: Field): number =>
      2 * this.sizeOf(field.storage) + (field.storage.kind === 'reference' ? 1 : 0);
    const simple = level.filter(isSimple).sort((a, b) => rank(b) - rank(a));
    let end = start;
    // Small primitives first fill the gap that a base class leaves.
    while (end % pointer !== 0) {
      const filler = simple.findIndex(({ storage }) => storage.kind === 'primitive' && end % storage.size === 0);
      if (filler < 0) break;
      end = this.place(simple.splice(filler, 1)[0], end, placed);
    }
    for (const field of simple) {
      const size = this.sizeOf(field.storage);
      end = this.place(field, roundUp(end, isModern ? size : Math.min(size, pointer)), placed);
    }
    for (const field of level.filter((field) => !isSimple(field))) {
      const { align, hasReferences } = this.inline(field.storage);
      end = this.place(field, roundUp(end, isModern && !hasReferences ? align : pointer), placed);
      if (!isModern) end = roundUp(end, FRAMEWORK_STRUCT_PADDING);
    }
    return end;
  }

  private place({ name, storage }: Field, offset: number, placed: Placed[]): number {
    const size = this.sizeOf(storage);
    placed.push({ name, offset, size, kind: storage.kind === 'reference' ? 'reference' : 'value' });
    return offset + size;
  }
}

function isSimple({ storage }: Field): boolean {
  return storage.kind === 'reference' || storage.kind === 'primitive';
}

function isExplicit(members: Field[]): boolean {
  return members.some(({ offset }) => offset !== undefined);
}

/** The object's fields with its padding made explicit, for a diagram. */
export function withPadding({ size, fields }: ObjectLayout): Placed[] {
  const all: Placed[] = [];
  let end = 0;
  function padTo(offset: number): void {
    if (offset > end) all.push({ name: 'padding', offset: end, size: offset - end, kind: 'padding' });
  }
  for (const field of fields) {
    padTo(field.offset);
    all.push(field);
    end = field.offset + field.size;
  }
  padTo(size);
  return all;
}
