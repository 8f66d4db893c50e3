import type { Bytes } from '../../bytes/bytes';
import type { Span } from '../../bytes/span';
import type { TypeName } from '../type-names';
import type { Allocation, Population } from './allocation';
import { lineageOf } from './measured';
import { FieldPlacer, type ObjectLayout } from './object-layout';
import type { Runtime } from './runtimes';
import { type ClassFields, REFERENCE, type TypeStorage } from './storage';

/** The size of each kind of object on one runtime's heap. */
export class HeapModel<Storages extends TypeStorage = TypeStorage> {
  readonly placer: FieldPlacer;
  private readonly sizers = new Map<Allocation, (length: number) => number>();

  constructor(
    readonly storage: Storages,
    readonly runtime: Runtime,
  ) {
    this.placer = new FieldPlacer(runtime);
  }

  /** Of a class, or of a value in a box. */
  named(type: TypeName): ObjectLayout {
    const asValue = this.storage.ofType(type);
    const content = asValue === REFERENCE ? this.storage.classOf(type) : asValue;
    return 'kind' in content ? this.placer.box(content) : this.laidOut(content);
  }

  protected laidOut({ base, levels }: ClassFields): ObjectLayout {
    const inherited = lineageOf(base.base, this.runtime).map((name) =>
      this.storage.measuredFields({ ...base, base: name }, this.runtime),
    );
    return this.placer.instance([...inherited, ...levels]);
  }

  protected layoutOf(allocation: Allocation & { kind: 'object' | 'named' }): ObjectLayout {
    return this.named(allocation.kind === 'named' ? allocation.type : allocation.shape.type);
  }

  sizeOf(allocation: Allocation, length = 0): number {
    let sizer = this.sizers.get(allocation);
    if (!sizer) {
      sizer = this.sizerOf(allocation);
      this.sizers.set(allocation, sizer);
    }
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
    const { size } = this.layoutOf(allocation);
    return () => size;
  }
}

/** How many UTF-16 units, which is how .NET holds text, each byte of UTF-8 starts. */
export const UNITS_STARTED = Uint8Array.from({ length: 256 }, (_, byte) => {
  const isContinuation = (byte & 0xc0) === 0x80;
  if (isContinuation) return 0;
  // A character of four bytes becomes a surrogate pair.
  return byte >= 0xf0 ? 2 : 1;
});

export function utf16Length(bytes: Bytes, { offset, length }: Span): number {
  let units = 0;
  for (let at = offset; at < offset + length; at++) units += UNITS_STARTED[bytes.u8(at)];
  return units;
}
