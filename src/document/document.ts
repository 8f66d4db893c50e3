import { Refusal } from '../bytes/errors';
import { shorten, visible } from '../bytes/format';
import { type ByteSource, memorySource, sliceSource } from '../bytes/source';
import { endOf, type Place } from '../bytes/span';
import type { TextStart } from '../bytes/stored-text';
import { finish, type Task } from '../bytes/task';
import { Write } from '../bytes/text-sink';
import { isContainer, rawBytesOf } from '../data/children';
import { exportData, type ExportRequest } from '../data/export';
import type { OnHit } from '../data/hit';
import { followPositions, resolvePath, withoutRoot } from '../data/path';
import { pictureKindOf } from '../data/pictures';
import { readText, scalarText } from '../data/text';
import type { Value } from '../data/value';
import { listOf, type Node, ROLES } from '../decode/node';
import type { Slice } from '../decode/slices';
import { stepsTo, walk } from '../decode/walk';
import type { OtherFormat } from '../size/report';
import { writeComparisonText } from './compare/comparison-text';
import { type Content, MAX_EAGERLY_VERIFIED } from './content';
import { DataTree } from './data-tree';
import { runSearch } from './find/search';
import { OpenData } from './open-data';
import { rowOf } from './row-of';
import { parseKey, RowTree } from './rows';
import { keyInPlainTree } from './saved-keys';
import { runtimeFor, SizeAnalysis } from './size-analysis';
import { tooltipOf } from './tooltips';
import {
  FIELD_START,
  type Page,
  type RowAddress,
  type RowPicture,
  type Search,
  type Tooltip,
  type TooltipSubject,
  type TreeId,
} from './types';

/** The clipboard and a JSON line both hold a value whole. */
export const MAX_VALUE_BYTES = 64 << 20;
const MAX_SHOWN_PATH = 600;

/** One open file and the questions that can be asked of it. Most have answers while it is still being indexed. */
export class BinaryDocument {
  readonly sizes: SizeAnalysis;
  private opened?: { data?: OpenData };

  constructor(readonly content: Content) {
    this.sizes = new SizeAnalysis(content);
  }

  /** Absent until the file is indexed, and where it holds no data. Opening it may take a while; `openData` can pause. */
  get data(): OpenData | undefined {
    if (!this.opened && this.content.complete) finish(this.openData());
    return this.opened?.data;
  }

  /** After the content is read. */
  *openData(): Task<OpenData | undefined> {
    if (this.opened) return this.opened.data;
    const data = yield* OpenData.of(this.content);
    // Another task may have opened it during a pause.
    this.opened ??= { data };
    return this.opened.data;
  }

  /** Like `openData`, but refuses a file that holds no data. */
  *neededData(): Task<OpenData> {
    const data = yield* this.openData();
    if (data) return data;
    throw new Refusal(`This file holds no data that ByteLens decodes. It is: ${this.content.decoding?.title}.`);
  }

  /** After the content is read: adds what is wrong with its data to its problems. Gives whether all of it was checked. */
  *checkData(maxBytes = this.content.options.verifiedBytes ?? MAX_EAGERLY_VERIFIED): Task<boolean> {
    const data = yield* this.openData();
    return data ? yield* data.check(maxBytes) : true;
  }

  tree(id: TreeId): RowTree {
    const { content } = this;
    if (id === 'records') return new RowTree([...content.layers.keys()], (layer) => content.nodesOf(layer), true);
    const { data } = this;
    return new RowTree(
      [content.innermost],
      () => data?.tree.root() ?? listOf([]),
      false,
      (value) => data?.wholeSize(value),
    );
  }

  /** From the top down to the node that owns the byte. */
  nodesAt(layer: number, offset: number): Node[] {
    return stepsTo(this.content.nodesOf(layer), offset).map((step) => step.node);
  }

  /** The value of the data that a byte belongs to. Absent for a byte such as a header's, and until the file is indexed. */
  *valueAt(layer: number, offset: number): Task<{ value: Value; path: string; positions: number[] } | undefined> {
    const data = this.content.complete && layer <= this.content.innermost ? yield* this.openData() : undefined;
    const positions = data && (yield* data.locator.positionsTo(layer, offset));
    if (!data || !positions) return undefined;
    const { value, path } = followPositions(data.plain.root, positions);
    // A list's range may span bytes that are no part of it, as that of MP3 frames spans the junk between them.
    const isInGap = isContainer(value) && this.nodesAt(layer, offset).at(0)?.role === 'other';
    return isInGap ? undefined : { value, path, positions };
  }

  /** The path at the top of a tooltip. In a large file, the first such question may take a while. */
  *dataPathOf(subject: TooltipSubject): Task<string | undefined> {
    const path = yield* this.wholePathOf(subject);
    return path && visible(shorten(withoutRoot(path), MAX_SHOWN_PATH));
  }

  private *wholePathOf(subject: TooltipSubject): Task<string | undefined> {
    if (!('key' in subject)) {
      const found = yield* this.valueAt(subject.layer, subject.offset);
      return found?.path;
    }
    const { layer, nodes, range } = this.tree(subject.tree).nodesTo(subject.key);
    const node = nodes.at(-1);
    if (range || !node) return undefined;
    const found = node.datum ?? (yield* this.valueAt(layer, node.offset));
    return found?.path;
  }

  *locate(tree: TreeId, place: Place): Task<string[]> {
    const { layer, offset, length } = place;
    if (layer > this.content.innermost) return [];
    if (tree === 'objects') {
      const found = yield* this.valueAt(layer, offset);
      return found ? yield* this.keysTo(found.positions) : [];
    }
    const steps = stepsTo(this.content.nodesOf(layer), offset);
    // The search stops at a row that has exactly this range. For a single byte it goes on to the innermost row.
    const exact = length > 1 ? steps.findIndex(({ node }) => node.offset === offset && node.length === length) : -1;
    const stepsToRow = exact < 0 ? steps : steps.slice(0, exact + 1);
    return this.tree(tree).keysTo([layer, ...stepsToRow.map((step) => step.index)]);
  }

  /** The keys in Objects from a top row down to a value, given by its positions or its path. */
  *keysTo(target: number[] | string): Task<string[]> {
    const data = yield* this.neededData();
    const positions = typeof target === 'string' ? [] : target;
    if (typeof target === 'string') yield* resolvePath(data.plain.root, target, positions);
    return this.tree('objects').keysTo([this.content.innermost, ...data.tree.rowsOf(positions)]);
  }

  migrateKeys(keys: string[]): string[][] {
    const { data } = this;
    if (!data) return [];
    const stored = new DataTree(data.stored).root();
    const plain = data.tree.root();
    const tree = this.tree('objects');
    return keys.map((key) => {
      const moved = keyInPlainTree(key, stored, plain);
      if (moved === undefined) return [];
      const { path, range } = parseKey(moved);
      return [...tree.keysTo(path), ...(range ? [moved] : [])];
    });
  }

  *sourceOf({ layer, offset, length, isDecoded, path }: Slice): Task<ByteSource> {
    if (path !== undefined) {
      const value = rawBytesOf(yield* this.valueAtPath(path));
      if (!value) throw new Error(`${path} no longer holds bytes.`);
      return value.source();
    }
    const bytes = this.content.layers.at(layer)?.bytes;
    const isInside = bytes !== undefined && offset + length <= bytes.length;
    if (isInside && !isDecoded) return sliceSource(bytes.source, offset, length);
    const node = isInside
      ? this.nodesAt(layer, offset).find((one) => one.offset === offset && one.length === length && one.decoded)
      : undefined;
    if (!node?.decoded) throw new Error('The file no longer holds the range that this editor showed.');
    return memorySource(node.decoded());
  }

  /** The text of the value at a path, or of the node at a place. */
  *textOf({ layer, offset, length, path }: Slice): Task<TextStart> {
    const value = path === undefined ? undefined : yield* this.valueAtPath(path);
    if (value?.kind === 'text') return readText(value, MAX_VALUE_BYTES);
    const node = this.nodesAt(layer, offset).find(
      (one) => one.offset === offset && one.length === length && typeof one.value === 'string',
    );
    if (value || !node) throw new Error('The file no longer holds that text.');
    return node.readMore?.(MAX_VALUE_BYTES) ?? { text: String(node.value), complete: true };
  }

  *rowPicture({ tree, key }: RowAddress): Task<RowPicture | undefined> {
    const { layer, nodes } = this.tree(tree).nodesTo(key);
    const node = nodes[nodes.length - 1];
    const slice = node.picture && rowOf(node, key, layer).content;
    const bytes = node.datum?.value.kind === 'bytes' ? node.datum.value : undefined;
    const source = bytes ? bytes.source() : slice && (yield* this.sourceOf(slice));
    const kind = source && pictureKindOf(source);
    if (!source || !kind) return undefined;
    return { picture: node.picture?.(), name: kind.name, size: source.length, isRedrawn: bytes?.picture !== undefined };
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
    const node = nodes[nodes.length - 1];
    const path = node?.datum?.path ?? [...nodes, ...(range ? [range] : [])].map(({ name }) => name).join(' › ');
    if (range) return { path, value: range.value };
    const whole = node.readMore?.(MAX_VALUE_BYTES);
    if (whole && !whole.complete) throw new Refusal('This text is over 64 MiB: save its bytes to a file instead.');
    if (node.value !== undefined) return { path, value: whole?.text ?? scalarText(node.value) };
    const isData = node.datum || node.object || node.content || node.decoded || !node.children || !node.shown;
    return { path, value: isData ? undefined : node.shown };
  }

  *otherFormats(): Task<OtherFormat[]> {
    const data = yield* this.openData();
    return data ? yield* this.sizes.otherFormats(data.plain) : [];
  }

  search(search: Search, onHit: OnHit): Task<void> {
    return runSearch(this, search, onHit);
  }

  *export(request: ExportRequest, write: Write): Task<string | undefined> {
    return yield* exportData(yield* this.neededData(), request, write);
  }

  *comparisonText(write: Write): Task<void> {
    const data = yield* this.openData();
    yield* writeComparisonText(this.content, data?.plain, write);
  }

  private *valueAtPath(path: string): Task<Value> {
    const data = yield* this.neededData();
    return yield* resolvePath(data.plain.root, path);
  }

  private tooltip(layer: number, nodes: Node[], runtime?: string, pointer?: number): Tooltip {
    const tooltip = tooltipOf(this.content.layers[layer].bytes, layer, nodes, pointer);
    // An object's size on the heap is shown for the bytes of its record's head, but not for those of a member's value.
    const isHead = pointer !== undefined && nodes[nodes.length - 1].role !== 'payload';
    const owner = isHead ? nodes.findLast((node) => node.object || node.link) : nodes[nodes.length - 1];
    if (!owner?.object) return tooltip;
    const { decoding, complete } = this.content;
    return { ...tooltip, heap: decoding?.heapNote?.(owner.object, runtimeFor(this.content, runtime), complete) };
  }
}
