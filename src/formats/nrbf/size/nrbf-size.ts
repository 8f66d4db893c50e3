import { byteSize, count, plural } from '../../../bytes/format';
import type { Task } from '../../../bytes/task';
import { textDetails } from '../../../decode/fields';
import { type Role, ROLES } from '../../../decode/node';
import { BOXES } from '../../../dotnet/heap/allocation';
import { heapWarnings } from '../../../dotnet/heap/limits';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import { primitiveStorage } from '../../../dotnet/heap/storage';
import { primitiveTypeName } from '../../../dotnet/primitives';
import { shortTypeName } from '../../../dotnet/type-names';
import { diagram } from '../../../size/diagram';
import { Largest } from '../../../size/largest';
import {
  CATEGORY_MEANINGS,
  CATEGORY_NAMES,
  type DuplicateString,
  type Measure,
  type MemberRow,
  type SizeFindings,
  type SizeReport,
  type TypeRow,
} from '../../../size/report';
import { adviseOn } from '../advice/advise';
import { spareCapacity } from '../advice/collections';
import type { Evidence } from '../advice/evidence';
import { ObjectGraph } from '../data/graph';
import { caveatsFor } from '../heap/caveats';
import { likelyRuntime } from '../heap/likely-runtime';
import { loaderOf } from '../heap/loaders';
import type { StreamHeapModel } from '../heap/stream-heap-model';
import { StreamStorage } from '../heap/stream-storage';
import type { NrbfFile } from '../records/nrbf-file';
import type { RecordIndex } from '../records/record-index';
import type { Shape } from '../records/shapes';
import { Census } from './census';
import { CollectionSurvey } from './collection-survey';
import { HeapTotals } from './heap-totals';
import type { Measurement } from './measured-streams';
import { memberSizes } from './member-sizes';
import { Retention } from './retention';
import { tallySharedStrings } from './shared-strings';
import { wasteOf } from './string-census';
import { tableMarkupBytes } from './table-markup';
import { fileWeights, heapWeights, type Weights } from './weights';

const DUPLICATES_LISTED = 50;

/** The size analysis of one NRBF file. `measure` runs once; `report` is then quick for any runtime. */
export class NrbfSize {
  private readonly index: RecordIndex;
  private readonly graph: ObjectGraph;
  private readonly storage: StreamStorage;
  private readonly census: Census;
  private readonly retention: Retention;
  private readonly survey: CollectionSurvey;
  private readonly categories: Record<Role, number>;
  private markupBytes = 0;
  private members: MemberRow[] = [];
  /** From the last report, and so for its runtime. */
  private heap?: HeapTotals;
  private heapWeights?: Weights;

  constructor(
    private readonly decoding: NrbfFile,
    { graph, storage, census, retention }: Measurement,
  ) {
    this.index = decoding.records;
    this.graph = graph;
    this.storage = storage;
    this.census = census;
    this.retention = retention;
    this.survey = new CollectionSurvey(graph, census, retention);
    this.categories = { ...census.categories };
  }

  *measure(): Task<void> {
    for (const { length } of this.decoding.otherBytes()) this.categories.other += length;
    yield* tallySharedStrings(this.index, this.census);
    this.markupBytes = yield* tableMarkupBytes(this.graph, this.census);
    this.members = yield* memberSizes(this.graph, this.census, this.retention);
    yield* this.survey.take();
  }

  *report(runtime: Runtime, layer: number): Task<SizeFindings> {
    const { graph, index, census, survey, retention, markupBytes } = this;
    const heap = new HeapTotals(graph, census, this.storage, runtime);
    yield* heap.compute();
    this.heap = heap;
    this.heapWeights = undefined;
    const evidence: Evidence = { graph, index, census, survey, retention, heap };
    const likely = likelyRuntime(index);
    const isLive = (shape: Shape): boolean =>
      shape.instances > 0 && (!heap.isGarbage(shape.firstRecord) || (heap.byRow.get(shape.name) ?? 0) > 0);
    return {
      categories: this.categories,
      markupBytes,
      parts: this.parts(),
      types: this.typeRows(heap.model, heap),
      members: this.members,
      holders: retention.holders(layer),
      duplicateStrings: this.duplicates(),
      findings: this.findings(evidence),
      heap: {
        runtime: runtime.name,
        title: runtime.title,
        bytes: heap.bytes,
        warnings: heapWarnings(heap.population, heap.model),
        caveats: caveatsFor(graph, this.storage, runtime, isLive),
        likely: likely && { runtime: likely.runtime.name, reason: likely.reason },
      },
      measures: ['file', 'heap'],
      // Named streams are resources, which Visual Studio's designer writes, so the user could not follow any advice.
      advice: this.decoding.hasNames ? [] : yield* adviseOn(evidence),
    };
  }

  /** The heap's weights are for the runtime of the last report. */
  *weights(measure: Measure): Task<Weights> {
    const { index, census, retention, heap } = this;
    if (measure === 'file' || !heap) return fileWeights(retention);
    this.heapWeights ??= yield* heapWeights(index, census, retention, heap);
    return this.heapWeights;
  }

  private parts(): SizeReport['parts'] {
    const { markupBytes } = this;
    const parts = ROLES.map((role) => ({
      name: CATEGORY_NAMES[role],
      role,
      bytes: this.categories[role] - (role === 'payload' ? markupBytes : 0),
      meaning: CATEGORY_MEANINGS[role],
    }));
    return [
      ...parts,
      {
        name: 'Table markup',
        role: 'other',
        bytes: markupBytes,
        meaning: "A DataTable's XML schema, tags and old values",
      },
    ];
  }

  private typeRows(model: StreamHeapModel, heap: HeapTotals): TypeRow[] {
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
        heapBytes: heap.byRow.get(name) ?? 0,
        layout: this.layoutOf(model, shape),
      };
      row.count += shape.instances;
      row.bytes += this.census.shapes[shape.number].bytes;
      rows.set(name, row);
    }
    const boxes = this.census.boxes.flatMap(({ count, bytes }, boxed): TypeRow[] => {
      if (count === 0) return [];
      const name = primitiveTypeName(boxed);
      const layout = diagram(model.placer.box(primitiveStorage(boxed)), 'in a box');
      return [
        {
          name: BOXES[boxed].row,
          shortName: `${shortTypeName(name)} (boxed)`,
          subject: { boxed },
          count,
          bytes,
          retainedBytes: bytes,
          heapBytes: heap.byRow.get(BOXES[boxed].row) ?? 0,
          layout,
        },
      ];
    });
    return [...rows.values(), ...boxes].sort((a, b) => b.bytes - a.bytes);
  }

  private layoutOf(model: StreamHeapModel, shape: Shape): TypeRow['layout'] {
    if (shape.kind !== 'class' || loaderOf(this.graph, shape)?.vanishes) return undefined;
    if (this.census.shapes[shape.number].onHeap > 0) return diagram(model.instance(shape), 'as an object');
    return diagram(model.placer.inline(this.storage.ofType(shape.type)), 'inside its holder');
  }

  private duplicates(): DuplicateString[] {
    const { index } = this;
    const { copies, repeatCount } = this.census.strings;
    if (repeatCount === 0) return [];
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

  private findings(evidence: Evidence): string[] {
    const spare = spareCapacity(evidence);
    const { sharedObjects, extraReferences, strings } = this.census;
    return [
      sharedObjects > 0
        ? `${plural(sharedObjects, 'object is', 'objects are')} shared, and so stored once: ${plural(extraReferences, 'further reference takes', 'further references take')} 5 bytes each.`
        : 'No object is shared.',
      strings.repeatCount > 0
        ? `${plural(strings.repeatCount, 'string is', 'strings are')} stored again although an equal one came before, which wastes ${byteSize(strings.wastedBytes)}.`
        : 'No string is stored twice.',
      spare.places > 0
        ? `Collections have ${count(spare.places)} unused ${spare.places === 1 ? 'place' : 'places'}: ${byteSize(spare.fileBytes)} in the file and ${byteSize(spare.heapBytes)} in memory.`
        : 'No list has unused capacity.',
    ];
  }
}
