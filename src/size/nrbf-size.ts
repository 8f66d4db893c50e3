import { byteSize, count, plural } from '../bytes/format';
import type { Task } from '../bytes/task';
import { textDetails } from '../decoders/fields';
import { ROLES } from '../decoders/node';
import type { NrbfDecoding } from '../decoders/nrbf/decoding';
import { primitiveTypeName } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import type { Shape } from '../decoders/nrbf/shapes';
import { propertyName, shortTypeName } from '../decoders/nrbf/type-names';
import { ObjectGraph } from '../dotnet/graph';
import { HeapModel } from '../dotnet/heap/heap-model';
import { type Layout, withPadding } from '../dotnet/heap/layout';
import type { Runtime } from '../dotnet/heap/runtimes';
import { StorageResolver } from '../dotnet/heap/storage';
import { adviseOn } from './advice';
import { Census } from './census';
import { HeapTotals } from './heap-totals';
import { Largest } from './largest';
import { CATEGORY_NAMES, type DuplicateString, type MemberRow, type SizeReport, type TypeRow } from './report';
import { Retention } from './retention';
import { wasteOf } from './string-census';
import { Treemap } from './treemap';

const DUPLICATES_LISTED = 50;

const CAVEATS = [
  'Fields marked [NonSerialized], and whatever callbacks rebuild, are not in the stream.',
  'A class with its own GetObjectData, or a surrogate, is counted as if the members that it wrote were its fields.',
  'Explicit layouts and packing are not recorded, and a struct that is only ever boxed looks like a class.',
  'This is what stays after loading. BinaryFormatter needs several times as much while it loads.',
];

export type NrbfFindings = Pick<
  SizeReport,
  'categories' | 'parts' | 'types' | 'members' | 'holders' | 'duplicateStrings' | 'findings' | 'heap' | 'advice'
>;

/** The size analysis of one NRBF file. `measure` runs once; `report` is then quick for any runtime. */
export class NrbfSize {
  readonly treemap: Treemap;
  private readonly index: RecordIndex;
  private readonly graph: ObjectGraph;
  private readonly storage: StorageResolver;
  private readonly census: Census;
  private readonly retention: Retention;

  constructor(decoding: NrbfDecoding) {
    this.index = decoding.records;
    this.graph = new ObjectGraph(this.index);
    this.storage = new StorageResolver(this.index);
    this.census = new Census(this.graph, this.storage);
    this.retention = new Retention(decoding, this.census);
    this.treemap = new Treemap(this.index, this.retention);
  }

  *measure(): Task<void> {
    yield* this.census.take();
    yield* this.retention.compute();
  }

  *report(runtime: Runtime): Task<NrbfFindings> {
    const { index, census, retention } = this;
    const { categories } = census;
    const model = new HeapModel(this.graph, this.storage, runtime);
    const heap = new HeapTotals(this.graph, census, model);
    yield* heap.compute();
    return {
      categories,
      parts: ROLES.map((role) => ({ name: CATEGORY_NAMES[role], role, bytes: categories[role] })),
      types: this.typeRows(model, heap),
      members: this.memberRows(),
      holders: retention.holders(),
      duplicateStrings: this.duplicates(),
      findings: this.findings(heap),
      heap: {
        runtime: runtime.name,
        title: runtime.title,
        bytes: heap.bytes,
        warnings: heap.warnings(),
        caveats: CAVEATS,
      },
      advice: adviseOn({ index, census, retention, model, heap }),
    };
  }

  private typeRows(model: HeapModel, heap: HeapTotals): TypeRow[] {
    const rows = new Map<string, TypeRow>();
    for (const shape of this.index.shapes.all) {
      if (shape.instances === 0 || shape.kind === 'stream') continue;
      const { name, shortName } = shape;
      const retainedBytes = this.retention.byType.get(name) ?? 0;
      const row = rows.get(name) ?? {
        name,
        shortName,
        subject: { type: name },
        count: 0,
        bytes: 0,
        retainedBytes,
        heapBytes: 0,
        layout: this.layoutOf(model, shape),
      };
      row.count += shape.instances;
      row.bytes += this.census.shapes[shape.number].bytes;
      row.heapBytes += heap.byShape[shape.number];
      rows.set(name, row);
    }
    const boxes = this.census.boxes.flatMap(({ count, bytes }, boxed): TypeRow[] => {
      if (count === 0) return [];
      const name = primitiveTypeName(boxed);
      const layout = diagram(model.box(boxed), 'in a box');
      return [
        {
          name: `${name} (boxed)`,
          shortName: `${shortTypeName(name)} (boxed)`,
          subject: { boxed },
          count,
          bytes,
          retainedBytes: bytes,
          heapBytes: heap.byBox[boxed],
          layout,
        },
      ];
    });
    return [...rows.values(), ...boxes].sort((a, b) => b.bytes - a.bytes);
  }

  private layoutOf(model: HeapModel, shape: Shape): TypeRow['layout'] {
    if (shape.kind !== 'class') return undefined;
    if (this.census.shapes[shape.number].onHeap > 0) return diagram(model.instance(shape), 'as an object');
    return diagram(model.placer.inline(this.storage.ofType(shape.type)), 'inside its holder');
  }

  private memberRows(): MemberRow[] {
    const rows = new Map<string, MemberRow>();
    for (const shape of this.index.shapes.all) {
      if (shape.instances === 0) continue;
      shape.members.forEach(({ name: member }, i) => {
        const key = JSON.stringify([shape.name, member]);
        const row = rows.get(key) ?? {
          name: `${shape.shortName}.${propertyName(member)}`,
          subject: { type: shape.name, member },
          count: 0,
          bytes: 0,
        };
        row.count += shape.instances;
        row.bytes += this.census.shapes[shape.number].members[i].bytes;
        rows.set(key, row);
      });
    }
    return [...rows.values()].sort((a, b) => b.bytes - a.bytes);
  }

  private duplicates(): DuplicateString[] {
    const { index } = this;
    const { copies } = this.census.strings;
    const wasted = (record: number): number => copies[record] * wasteOf(index.length(record));
    const largest = new Largest<number>(DUPLICATES_LISTED);
    for (let record = 0; record < copies.length; record++)
      if (copies[record] > 0) largest.offer(record, wasted(record));
    return largest.items.map((record) => {
      const { value, readMore } = textDetails(index.bytes, index.text(record), 'utf8');
      return {
        text: `${String(value)}${readMore ? '…' : ''}`,
        subject: { copiesOf: record },
        count: copies[record] + 1,
        wastedBytes: wasted(record),
      };
    });
  }

  private findings({ spareCapacity: spare }: HeapTotals): string[] {
    const { sharedObjects, extraReferences, strings } = this.census;
    return [
      sharedObjects > 0
        ? `${plural(sharedObjects, 'object is', 'objects are')} shared, and so stored once: ${plural(extraReferences, 'further reference takes', 'further references take')} 5 bytes each.`
        : 'No object is shared.',
      strings.repeatCount > 0
        ? `${plural(strings.repeatCount, 'string is', 'strings are')} stored again although an equal one came before, which wastes ${byteSize(strings.wastedBytes)}.`
        : 'No string is stored twice.',
      spare.count > 0
        ? `Collections have ${count(spare.count)} unused ${spare.count === 1 ? 'place' : 'places'}: ${byteSize(spare.fileBytes)} in the file and ${byteSize(spare.heapBytes)} in memory.`
        : 'No list has unused capacity.',
    ];
  }
}

function diagram(layout: Layout, where: string): TypeRow['layout'] {
  return { caption: `${plural(layout.size, 'byte')} ${where}`, fields: withPadding(layout) };
}
