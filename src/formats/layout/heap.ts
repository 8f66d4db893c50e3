import { unitSize } from '../../bytes/encodings';
import type { DataType, Value } from '../../data/value';
import { Design } from '../../dotnet/csharp/design';
import { SourceStorage } from '../../dotnet/csharp/source-storage';
import { Population, STRING } from '../../dotnet/heap/allocation';
import { collectionOf, storageAllocatorOf } from '../../dotnet/heap/grown-collections';
import { HeapModel, utf16Length } from '../../dotnet/heap/heap-model';
import { LengthTally } from '../../dotnet/heap/length-tally';
import { heapWarnings } from '../../dotnet/heap/limits';
import type { Runtime } from '../../dotnet/heap/runtimes';
import { REFERENCE } from '../../dotnet/heap/storage';
import { elementOf, type TypeName, typeNameText } from '../../dotnet/type-names';
import type { OnValue } from '../../size/data/data-census';
import { diagram } from '../../size/diagram';
import type { HeapReport, TypeRow } from '../../size/report';
import { SourceLayout } from './csharp/source-layout';
import type { Part } from './layout';

/** What a file with a layout takes in memory, once its types are filled and each collection is grown by Add. */
export class LayoutHeap {
  /** Each part has a `DataType` object of its own, which its values carry. */
  private readonly parts: Map<DataType, Part>;
  /** By part, the lengths of its texts or lists; 0 for each object. */
  private readonly lengths = new Map<Part, LengthTally>();

  constructor(private readonly layout: SourceLayout) {
    this.parts = new Map(Array.from(layout.typeOfPart.keys(), (part) => [part.type, part]));
  }

  readonly add: OnValue = (value, times) => {
    const part = this.parts.get(value.type);
    if (!part) return;
    if (!this.lengths.has(part)) this.lengths.set(part, new LengthTally());
    this.lengths.get(part)?.add(lengthOf(value), times);
  };

  report(runtime: Runtime, types: TypeRow[]): HeapReport {
    const { layout } = this;
    const model = new HeapModel(new SourceStorage(new Design(layout.types), runtime), runtime);
    const rows = new Map(types.map((row) => [row.name, row]));
    const population = new Population();
    for (const [part, lengths] of this.lengths) {
      const type = layout.typeOfPart.get(part);
      const row = rows.get(part.type.name);
      if (!type || !row) continue;
      const storage = model.storage.ofType(type);
      if (part.kind === 'object') {
        row.layout =
          storage === REFERENCE
            ? diagram(model.named(type), 'as an object')
            : diagram(model.placer.inline(storage), 'inside its holder');
      }
      if (storage === REFERENCE && !layout.fixedBuffers.has(part)) this.populate(population, part, type, lengths);
    }
    const bytes = model.bytesOf(population, (allocation, allocated) => {
      const row = rows.get(allocation.row);
      if (row) row.heapBytes += allocated;
    });
    return {
      runtime: runtime.name,
      title: runtime.title,
      bytes,
      warnings: heapWarnings(population, model),
      caveats: [],
      basis: 'This is what the declared types take once they are filled, with each collection grown by Add.',
    };
  }

  private populate(population: Population, part: Part, type: TypeName, lengths: LengthTally): void {
    const row = typeNameText(type);
    if (part.kind === 'text') {
      population.addAll(STRING, lengths);
    } else if (type.suffix) {
      population.addAll({ kind: 'array', element: elementOf(type), row }, lengths);
    } else {
      population.add({ kind: 'named', type: collectionOf(type)?.type ?? type, row }, 0, lengths.count);
      const collection = collectionOf(this.layout.types.levelsOf(type)[0].type);
      const allocateStorage = collection && storageAllocatorOf(collection, row);
      lengths.each((items, times) => allocateStorage?.(population.add, items, times));
    }
  }
}

/** In items, or in the UTF-16 units in which .NET holds text. */
function lengthOf(value: Value): number {
  if (value.kind === 'list' || value.kind === 'map') return value.count;
  if (value.kind === 'bytes') return value.size;
  if (value.kind !== 'text') return 0;
  const { content } = value;
  if (typeof content === 'string') return content.length;
  return content.encoding === 'utf8'
    ? utf16Length(content.bytes, content)
    : Math.floor(content.length / unitSize(content.encoding));
}
