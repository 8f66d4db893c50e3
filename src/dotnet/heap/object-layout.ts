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
  isAuto: boolean;
}

/** Places fields as one runtime does. */
export class FieldPlacer {
  private readonly values = new Map<Storage, ValueLayout>();
  private readonly pointer: number;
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
    let [end, align] = [0, 1];
    for (const level of levels) {
      end = this.isMono ? this.placeInOrder(this.inMonoOrder(level), end, fields) : this.placeAuto(level, end, fields);
      // Mono pads each class to its widest alignment, so a subclass cannot use the gap.
      align = level.reduce((most, { storage }) => Math.max(most, this.inline(storage).align), align);
      if (this.runtime.family === 'mono') end = roundUp(end, align);
    }
    return this.withHeader({ size: end, fields });
  }

  box(storage: Storage): ObjectLayout {
    return this.withHeader(this.inline(storage));
  }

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
    if (storage.kind === 'decimal') return simple(16, this.isModern || this.isMono ? widest : 4);
    let layout = this.values.get(storage);
    if (!layout) this.values.set(storage, (layout = this.struct(storage)));
    return layout;
  }

  string(units: number): number {
    return allocatedBytes(this.runtime, this.runtime.stringOverhead + 2 * units);
  }

  /** Before rounding, which is what the large object heap goes by. `boundedRank` is 0 for a plain vector. */
  unroundedArray(element: Storage, length: number, boundedRank = 0): number {
    const extra = element.kind === 'reference' && this.runtime.arraysHoldElementType ? this.pointer : 0;
    return (this.isMono ? 4 : 3) * this.pointer + extra + 8 * boundedRank + length * this.sizeOf(element);
  }

  array(element: Storage, length: number, boundedRank = 0): number {
    return allocatedBytes(this.runtime, this.unroundedArray(element, length, boundedRank));
  }

  sizeOf(storage: Storage): number {
    return storage.kind === 'reference'
      ? this.pointer
      : storage.kind === 'primitive'
        ? storage.size
        : this.inline(storage).size;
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
    const { fields: members, auto: declaredAuto, pack = Infinity, repeat } = storage;
    const { pointer, isModern } = this;
    const parts = members.map((field) => this.inline(field.storage));
    const hasReferences = parts.some((part) => part.hasReferences);
    const largestAlign = parts.reduce((most, part) => Math.max(most, part.align), 1);
    const fields: Placed[] = [];
    if (repeat !== undefined && parts.length === 1) {
      const size = Math.max(1, repeat * parts[0].size);
      return {
        ...parts[0],
        size,
        fields: [{ name: members[0].name, offset: 0, size, kind: hasReferences ? 'reference' : 'value' }],
      };
    }
    const isExplicit = members.some(({ offset }) => offset !== undefined);
    if (
      !this.isMono &&
      !isExplicit &&
      (declaredAuto || hasReferences || (!isModern && parts.some((part) => part.isAuto)))
    ) {
      const end = Math.max(1, this.placeAuto(members, 0, fields));
      const onlyStructs = members.every((field) => field.storage.kind === 'struct' || field.storage.kind === 'decimal');
      const wide = !isModern ? pointer : Math.max(largestAlign, onlyStructs && !hasReferences ? 1 : pointer);
      const size = end > pointer ? roundUp(end, wide) : 2 ** Math.ceil(Math.log2(end));
      return { size, align: end > pointer ? wide : size, hasReferences, isAuto: true, fields };
    }
    const align = Math.min(largestAlign, hasReferences ? Math.max(pack, pointer) : pack);
    const end = isExplicit ? this.placeAsTold(members, fields) : this.placeInOrder(members, 0, fields, pack);
    const size =
      storage.size && !hasReferences && !this.isMono
        ? Math.max(storage.size, end)
        : roundUp(Math.max(1, end, storage.size ?? 0), align);
    return { size, align, hasReferences, isAuto: false, fields };
  }

  /** Returns the unrounded end. */
  private placeInOrder(members: Field[], start: number, placed: Placed[], pack = Infinity): number {
    return members.reduce(
      (end, field) => this.place(field, roundUp(end, Math.min(pack, this.inline(field.storage).align)), placed),
      start,
    );
  }

  /** Fields that overlap are shown as one. */
  private placeAsTold(members: Field[], placed: Placed[]): number {
    let end = 0;
    for (const field of members.toSorted((a, b) => (a.offset ?? 0) - (b.offset ?? 0))) {
      const { offset = 0, name, storage } = field;
      const last = offset < end ? placed.at(-1) : undefined;
      end = Math.max(end, last ? offset + this.sizeOf(storage) : this.place(field, offset, placed));
      if (last) Object.assign(last, { name: `${last.name} / ${name}`, size: end - last.offset });
    }
    return end;
  }

  /** Mono puts what holds references first, and Unity's IL2CPP keeps the declared order. */
  private inMonoOrder(level: Field[]): Field[] {
    const rank = ({ storage }: Field): number => (this.inline(storage).hasReferences ? 0 : 1);
    return this.runtime.family === 'mono' ? level.toSorted((a, b) => rank(a) - rank(b)) : level;
  }

  /** Largest first with references leading, then structs. Returns the unrounded end. */
  private placeAuto(level: Field[], start: number, placed: Placed[]): number {
    const { pointer, isModern } = this;
    const isSimple = (field: Field): boolean =>
      field.storage.kind === 'reference' || field.storage.kind === 'primitive';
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
      if (!isModern) end = roundUp(end, 4);
    }
    return end;
  }

  private place({ name, storage }: Field, offset: number, placed: Placed[]): number {
    const size = this.sizeOf(storage);
    placed.push({ name, offset, size, kind: storage.kind === 'reference' ? 'reference' : 'value' });
    return offset + size;
  }
}

/** The layout's fields with its padding made explicit, for a diagram. */
export function withPadding({ size, fields }: ObjectLayout): Placed[] {
  const all: Placed[] = [];
  let end = 0;
  for (const field of [...fields, undefined]) {
    const next = field?.offset ?? size;
    if (next > end) all.push({ name: 'padding', offset: end, size: next - end, kind: 'padding' });
    if (field) all.push(field);
    end = next + (field?.size ?? 0);
  }
  return all;
}
