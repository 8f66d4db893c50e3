import { Refusal } from '../bytes/errors';
import { hex } from '../bytes/format';
import { type ByteSource, memorySource, sliceSource } from '../bytes/source';
import { endOf, type Place } from '../bytes/span';
import type { Task } from '../bytes/task';
import { writeJson } from '../data/json';
import { scalarText } from '../data/text';
import { type Data, NO_ID } from '../data/value';
import type { Content } from '../decoders/content';
import { listOf, type Node, ROLES } from '../decoders/node';
import { NrbfDecoding } from '../decoders/nrbf/decoding';
import { stepsTo, walk } from '../decoders/walk';
import { ObjectGraph } from '../dotnet/graph';
import { HeapModel } from '../dotnet/heap/heap-model';
import { describeHeapSize } from '../dotnet/heap/object-size';
import { runtimeNamed } from '../dotnet/heap/runtimes';
import { StorageResolver } from '../dotnet/heap/storage';
import { NrbfData } from '../dotnet/nrbf-data';
import { SizeAnalysis } from '../size/size-analysis';
import { writeComparisonText } from './comparison-text';
import { DataTree } from './data-tree';
import type { OnHit } from './find/hit';
import { findPatterns, hexPattern, textPatterns } from './find/in-bytes';
import { RecordSearch } from './find/in-records';
import { findInTree } from './find/in-tree';
import { RowTree } from './rows';
import { tooltipOf } from './tooltips';
import {
  FIELD_START,
  type FindMode,
  type Page,
  type RowAddress,
  type Search,
  type Slice,
  type Tooltip,
  type TreeId,
} from './types';

/** The clipboard and a JSON line both hold a value whole. */
export const MAX_VALUE_BYTES = 64 << 20;

interface Nrbf {
  decoding: NrbfDecoding;
  graph: ObjectGraph;
  data: Data;
  objects: DataTree;
}

/** One open file and the questions that can be asked of it. Most have answers while it is still being indexed. */
export class BinaryDocument {
  readonly sizes: SizeAnalysis;
  private cachedNrbf?: Nrbf;
  private heapModel?: HeapModel;

  constructor(readonly content: Content) {
    this.sizes = new SizeAnalysis(content);
  }

  tree(id: TreeId): RowTree {
    const { content } = this;
    if (id === 'records') return new RowTree([...content.layers.keys()], (layer) => content.nodesOf(layer), true);
    return new RowTree(
      [content.innermost],
      () => (content.complete ? this.nrbf?.objects.root() : undefined) ?? listOf([]),
      false,
    );
  }

  /** From the top down to the node that owns the byte. */
  nodesAt(layer: number, offset: number): Node[] {
    return stepsTo(this.content.nodesOf(layer), offset).map((step) => step.node);
  }

  *locate(tree: TreeId, place: Place): Task<string[]> {
    const { layer, offset, length } = place;
    if (layer > this.content.innermost) return [];
    if (tree === 'objects') {
      const objects = layer === this.content.innermost && this.content.complete ? this.nrbf?.objects : undefined;
      const path = objects && (yield* objects.rowsTo(layer, offset));
      return path ? this.tree(tree).keysTo([layer, ...path]) : [];
    }
    const steps = stepsTo(this.content.nodesOf(layer), offset);
    const exact = length > 1 ? steps.findIndex(({ node }) => node.offset === offset && node.length === length) : -1;
    return this.tree(tree).keysTo([
      layer,
      ...steps.slice(0, exact < 0 ? undefined : exact + 1).map((step) => step.index),
    ]);
  }

  sourceOf({ layer, offset, length, isDecoded }: Slice): ByteSource {
    const bytes = this.content.layers.at(layer)?.bytes;
    const isInside = bytes !== undefined && offset + length <= bytes.length;
    if (isInside && !isDecoded) return sliceSource(bytes.source, offset, length);
    const node = isInside
      ? this.nodesAt(layer, offset).find((one) => one.offset === offset && one.length === length && one.decoded)
      : undefined;
    if (!node?.decoded) throw new Error('The file no longer holds the range that this editor showed.');
    return memorySource(node.decoded());
  }

  placeOf(record: number): Place {
    return { layer: this.content.innermost, offset: 0, length: 0, ...this.nrbf?.graph.index.span(record) };
  }

  page({ layer, offset, length }: Place): Page {
    const data = this.content.layers[layer]?.bytes.slice(offset, length) ?? new Uint8Array(0);
    const marks = new Uint8Array(data.length);
    const nodes = data.length > 0 ? walk(this.content.nodesOf(layer), { from: offset, to: offset + data.length }) : [];
    for (const { node, closed } of nodes) {
      if (!closed || node.length === 0) continue;
      marks.fill(ROLES.indexOf(node.role), Math.max(0, node.offset - offset), Math.max(0, endOf(node) - offset));
      if (node.offset >= offset) marks[node.offset - offset] |= FIELD_START;
    }
    return { offset, data, marks };
  }

  byteTooltip(layer: number, offset: number, runtime?: string): Tooltip | undefined {
    const nodes = layer <= this.content.innermost ? this.nodesAt(layer, offset) : [];
    return nodes.length > 0 ? this.tooltip(layer, nodes, runtime, offset) : undefined;
  }

  rowTooltip({ tree, key }: RowAddress, runtime?: string): Tooltip {
    const { layer, nodes, range } = this.tree(tree).nodesTo(key);
    const folded: Node[] = range
      ? [{ name: range.name, offset: range.offset, length: range.length, role: range.role, shown: range.value }]
      : [];
    return this.tooltip(layer, [...nodes, ...folded], runtime);
  }

  rowText({ tree, key }: RowAddress): { value?: string; path: string } {
    const { nodes, range } = this.tree(tree).nodesTo(key);
    const names = [...nodes, ...(range ? [range] : [])].map((node) => node.name);
    const path =
      tree === 'records'
        ? names.join(' › ')
        : names.reduce((all, name) => all + (name.startsWith('[') ? name : `.${name}`));
    const node = nodes[nodes.length - 1];
    if (range) return { path, value: range.value };
    const whole = node.readMore?.(MAX_VALUE_BYTES);
    if (whole && !whole.complete) throw new Refusal('This text is over 64 MiB: save its bytes to a file instead.');
    if (node.value !== undefined) return { path, value: whole?.text ?? scalarText(node.value) };
    const isData = node.object || node.content || node.decoded || !node.children || !node.shown;
    return { path, value: isData ? undefined : node.shown };
  }

  *search(search: Search, onHit: OnHit): Task<void> {
    if ('find' in search) return yield* this.find(search.find, search.mode, onHit);
    const records = this.recordSearch(onHit);
    if (!records) return;
    if ('referrersOf' in search) return yield* records.referrers(search.referrersOf);
    const subject = search.instancesOf;
    if ('type' in subject) yield* records.instances(subject.type, subject.member);
    else yield* 'boxed' in subject ? records.boxes(subject.boxed) : records.copies(subject.copiesOf);
  }

  /** Every stream, or the one object `record`. */
  exportJson(write: (text: string) => void, options: { compact?: boolean; record?: number } = {}): Task<void> {
    const data = this.nrbf?.data;
    if (!data) throw new Refusal(`Only NRBF data can be exported, and this is: ${this.content.decoding?.title}.`);
    return writeJson(data, options.record === undefined ? data.root : data.byId(options.record), options, write);
  }

  comparisonText(write: (text: string) => void): Task<void> {
    return writeComparisonText(this.content, this.nrbf?.data, write);
  }

  private get nrbf(): Nrbf | undefined {
    const { decoding } = this.content;
    if (this.cachedNrbf || !this.content.complete || !(decoding instanceof NrbfDecoding)) return this.cachedNrbf;
    const graph = new ObjectGraph(decoding.records);
    const data = new NrbfData(decoding, this.content.innermost);
    const objects = new DataTree(data, ({ id, reference }, isTop) =>
      id === NO_ID
        ? undefined
        : { object: { record: id, inline: graph.index.shape(id).kind === 'class' && !reference && !isTop } },
    );
    return (this.cachedNrbf = { decoding, graph, data, objects });
  }

  private recordSearch(onHit: OnHit): RecordSearch | undefined {
    return this.nrbf && new RecordSearch(this.nrbf.graph, this.nrbf.decoding, this.content.innermost, onHit);
  }

  private *find(text: string, mode: FindMode, onHit: OnHit): Task<void> {
    const { content } = this;
    if (text === '') return;
    const records = this.recordSearch(onHit);
    const hasValues = content.decoding?.format !== 'text' && content.decoding?.format !== 'unknown';
    if (mode === 'values' && hasValues) {
      return yield* records
        ? records.text(text.toLowerCase())
        : findInTree(content, content.innermost, text.toLowerCase(), onHit);
    }
    const patterns = mode === 'hex' ? [hexPattern(text)] : textPatterns(text);
    for (let layer = content.innermost; layer >= 0; layer--) {
      yield* findPatterns(content.layers[layer].bytes, patterns, (offset, pattern) => {
        const label = this.nodesAt(layer, offset)
          .slice(-3)
          .map((node) => node.name)
          .join(' › ');
        onHit({ layer, offset, length: pattern.values.length, label, detail: `${pattern.name} at ${hex(offset)}` });
      });
    }
  }

  private tooltip(layer: number, nodes: Node[], runtime?: string, pointer?: number): Tooltip {
    const tooltip = tooltipOf(this.content.layers[layer].bytes, layer, nodes, pointer);
    // A byte of an object's own record speaks for the object; a member's value does not.
    const isHead = pointer !== undefined && nodes[nodes.length - 1].role !== 'payload';
    const owner = isHead ? nodes.findLast((node) => node.object || node.link) : nodes[nodes.length - 1];
    const { decoding } = this.content;
    if (!owner?.object || !(decoding instanceof NrbfDecoding)) return tooltip;
    const graph = this.nrbf?.graph ?? new ObjectGraph(decoding.records);
    // Until the index is complete, later records may still show a type to be a struct.
    const cached = this.heapModel?.runtime === runtimeNamed(runtime) ? this.heapModel : undefined;
    const model = cached ?? new HeapModel(graph, new StorageResolver(graph.index), runtimeNamed(runtime));
    if (this.content.complete) this.heapModel = model;
    return { ...tooltip, heap: describeHeapSize(graph, model, owner.object.record, owner.object.inline) };
  }
}
