import type { Bytes } from '../../bytes/bytes';
import type { Span } from '../../bytes/span';
import type { Primitive } from '../../decoders/nrbf/primitives';
import { perShape, type Shape } from '../../decoders/nrbf/shapes';
import { parseTypeName } from '../../decoders/nrbf/type-names';
import type { CollectionParts, ObjectGraph } from '../graph';
import { rebuiltClass, STRING_BUILDER, unwrittenFields } from './known-classes';
import { FieldPlacer, type Layout } from './layout';
import type { Runtime } from './runtimes';
import { primitiveStorage, REFERENCE, sized, type Storage, type StorageResolver } from './storage';

/** What a collection allocates on loading, besides its own object. */
export interface Rebuilt {
  /** Element storage and length of each array. */
  tables: [Storage, number][];
  nodeBytes: number;
}

/** The size of each object on one runtime's heap. */
export class HeapModel {
  readonly placer: FieldPlacer;
  /** Of a class instance, or of a struct in a box. */
  readonly instance = perShape((shape) => this.instanceLayout(shape));
  readonly typeArguments = perShape((shape): Storage[] => {
    // A subclass has its base's arguments only in the type of the array.
    const collection = this.graph.collectionShape(shape);
    const array = collection && collection.base !== shape.type.base ? shape.members[collection.items] : undefined;
    const element = array && { ...parseTypeName(array.typeName), suffix: '' };
    const types = !element ? shape.type.args : collection?.spec.pairs ? element.args : [element];
    const args = types.map((arg) => this.storage.ofType(arg));
    return [args[0] ?? REFERENCE, args[1] ?? REFERENCE];
  });
  private readonly rebuilding = perShape((shape) => {
    const base = shape.name === STRING_BUILDER ? shape.name : this.graph.collectionShape(shape)?.base;
    const known = base === undefined ? undefined : rebuiltClass(base, this.runtime.pointer);
    const args = this.typeArguments(shape);
    return (
      known && {
        known,
        tables: known.tables?.(args) ?? [],
        nodeSize: known.node ? this.placer.instance([known.node(args)]).size : 0,
      }
    );
  });

  constructor(
    private readonly graph: ObjectGraph,
    readonly storage: StorageResolver,
    readonly runtime: Runtime,
  ) {
    this.placer = new FieldPlacer(runtime);
  }

  box(primitive: Primitive): Layout {
    return this.placer.box(primitiveStorage(primitive));
  }

  /** The empty string is one shared object, so it costs nothing. */
  string(units: number): number {
    return units === 0 ? 0 : this.placer.string(units);
  }

  elementOf(shape: Shape): Storage {
    return this.storage.slots(shape)[0];
  }

  unroundedArray(record: number): number {
    const { index } = this.graph;
    const shape = index.shape(record);
    const isBounded = index.dimensions(record) !== undefined;
    return this.placer.unroundedArray(this.elementOf(shape), index.elementCount(record), isBounded ? shape.rank : 0);
  }

  rebuilt(record: number, parts: CollectionParts | undefined): Rebuilt | undefined {
    const { index } = this.graph;
    const rebuilding = this.rebuilding(index.shape(record));
    if (!rebuilding || !parts) return undefined;
    const items = parts.arrays.length > 0 ? index.elementCount(parts.arrays[0]) : 0;
    const tables =
      parts.capacity > 0 ? rebuilding.tables.map((element): [Storage, number] => [element, parts.capacity]) : [];
    return { tables, nodeBytes: items * rebuilding.nodeSize };
  }

  /** A StringBuilder loads into a char[] of its saved capacity, and the string that carried its text is garbage. */
  stringBuilder(record: number): { bufferBytes: number; carrierBytes: number } {
    const { index } = this.graph;
    const { members } = index.shape(record);
    const values = this.graph.members(record);
    const [capacity, text] = ['Capacity', 'm_StringValue'].map((name) =>
      values.find((_, i) => members[i].name === name),
    );
    const length =
      capacity?.kind === 'primitive' && capacity.length === 4 ? Math.max(0, index.bytes.i32(capacity.offset)) : 0;
    const isInPlace =
      text?.kind === 'record' &&
      index.shape(text.record).kind === 'string' &&
      index.offset(text.record) === text.offset;
    return {
      bufferBytes: this.placer.array(sized(2), length),
      carrierBytes: isInPlace ? this.string(utf16Length(index.bytes, index.text(text.record))) : 0,
    };
  }

  rebuiltBytes(rebuilt?: Rebuilt): number {
    return rebuilt
      ? rebuilt.tables.reduce((sum, [element, length]) => sum + this.placer.array(element, length), rebuilt.nodeBytes)
      : 0;
  }

  private instanceLayout(shape: Shape): Layout {
    const { family } = this.runtime;
    const rebuilding = this.rebuilding(shape);
    if (rebuilding) return this.placer.instance([rebuilding.known.fields(family)]);
    const asValue = this.storage.ofType(shape.type);
    if (asValue !== REFERENCE) return this.placer.box(asValue);
    const [first, ...rest] = this.storage.levels(shape);
    return this.placer.instance([
      [...first, ...unwrittenFields(this.graph.collectionShape(shape)?.base ?? shape.type.base, family)],
      ...rest,
    ]);
  }
}

/** How many UTF-16 units, which is how .NET holds text, each byte of UTF-8 starts. */
export const UNITS_STARTED = Uint8Array.from({ length: 256 }, (_, byte) =>
  (byte & 0xc0) === 0x80 ? 0 : byte >= 0xf0 ? 2 : 1,
);

export function utf16Length(bytes: Bytes, { offset, length }: Span): number {
  let units = 0;
  for (let at = offset; at < offset + length; at++) units += UNITS_STARTED[bytes.u8(at)];
  return units;
}
