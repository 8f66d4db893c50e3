import type { Bytes } from '../../bytes/bytes';
import type { Span } from '../../bytes/span';
import { perShape, type Shape } from '../../decoders/nrbf/shapes';
import type { TypeName } from '../../decoders/nrbf/type-names';
import type { ObjectGraph } from '../graph';
import type { Allocation, Population } from './allocation';
import { knownBaseOf } from './known-classes';
import { FieldPlacer, type Layout } from './layout';
import { lineageOf } from './measured';
import type { Runtime } from './runtimes';
import { type Field, REFERENCE, type StorageResolver } from './storage';

/** The size of each kind of object on one runtime's heap. */
export class HeapModel {
  readonly placer: FieldPlacer;
  /** Of a class instance, or of a struct in a box. */
  readonly instance = perShape((shape) => this.instanceLayout(shape));
  private readonly sizers = new Map<Allocation, (length: number) => number>();

  constructor(
    private readonly graph: ObjectGraph,
    readonly storage: StorageResolver,
    readonly runtime: Runtime,
  ) {
    this.placer = new FieldPlacer(runtime);
  }

  /** Of one of the runtime's classes, or of a value in a box. */
  named(type: TypeName, ownLevels: Field[][] = []): Layout {
    const asValue = this.storage.ofType(type);
    if (asValue !== REFERENCE) return this.placer.box(asValue);
    const levels = lineageOf(type.base, this.runtime).map((base) =>
      this.storage.measuredFields({ ...type, base }, this.runtime),
    );
    return this.placer.instance([...levels, ...ownLevels]);
  }

  sizeOf(allocation: Allocation, length = 0): number {
    let sizer = this.sizers.get(allocation);
    if (!sizer) this.sizers.set(allocation, (sizer = this.sizerOf(allocation)));
    return sizer(length);
  }

  bytesOf({ lengths }: Population, onEach?: (allocation: Allocation, bytes: number) => void): number {
    let total = 0;
    for (const [allocation, tally] of lengths) {
      const bytes = tally.sum((length) => this.sizeOf(allocation, length));
      onEach?.(allocation, bytes);
      total += bytes;
    }
    return total;
  }

  private sizerOf(allocation: Allocation): (length: number) => number {
    const { placer } = this;
    // The empty string is one shared object, so it costs nothing.
    if (allocation.kind === 'string') return (units) => (units === 0 ? 0 : placer.string(units));
    if (allocation.kind === 'lump') return (bytes) => bytes;
    if (allocation.kind === 'array') {
      const element = this.storage.ofType(allocation.element);
      return (length) => placer.array(element, length, allocation.boundedRank);
    }
    const { size } = allocation.kind === 'object' ? this.instance(allocation.shape) : this.named(allocation.type);
    return () => size;
  }

  private instanceLayout(shape: Shape): Layout {
    const { storage } = this;
    if (storage.ofType(shape.type) !== REFERENCE) return this.named(shape.type);
    const known = knownBaseOf(this.graph, shape);
    const levels = storage.levels(shape, known?.isOwn);
    return known ? this.named({ ...shape.type, base: known.name }, levels) : this.placer.instance(levels);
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
