import { Refusal } from '../bytes/errors';
import type { Task } from '../bytes/task';
import { textDetails } from '../decoders/fields';
import { type Children, listOf, type Node } from '../decoders/node';
import type { NrbfDecoding } from '../decoders/nrbf/decoding';
import { primitiveTypeName } from '../decoders/nrbf/primitives';
import { Slots } from '../decoders/nrbf/slots';
import { elementName } from '../decoders/nrbf/tree';
import { simpleTypeName } from '../decoders/nrbf/type-names';
import { type Container, type Entry, isContainer, type ObjectGraph, sizeOf } from './graph';
import { preview, previewOf } from './previews';
import { allRoots, NONE, Reach } from './reach';
import { lackingNote, scalarOf, type Value } from './values';

/** The records from a row up to its root. */
interface Ancestors {
  record: number;
  parent?: Ancestors;
}

/** Deeper than this, a byte is shown in the record tree: opening every level on the way would help nobody. */
const MAX_REVEALED_DEPTH = 100;

/** The Objects view. Its nodes carry the bytes that they stand for, but do not cover the file. */
export class ObjectTree {
  private reach?: Reach;
  private walking?: Task<void>;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly decoding: NrbfDecoding,
  ) {}

  root(): Children {
    const streams = this.graph.index.streams.length;
    return unsorted(streams, (stream) =>
      this.node(streams > 1 ? this.decoding.streamName(stream) : 'root', this.graph.root(stream)),
    );
  }

  /** The child positions that lead to the row for the byte at `offset`, where the objects have one. */
  *pathTo(offset: number): Task<number[] | undefined> {
    const { index } = this.graph;
    let record = index.recordAt(offset);
    if (record < 0 || index.shape(record).kind === 'stream') return undefined;
    const reach = yield* this.reachAsFarAs(record);
    if (!reach.hasHome(record)) return undefined;
    const slots = new Slots(index).open(record);
    slots.seekOffset(offset);
    const slot = offset >= slots.start && slots.filled > 0 ? slots.slot : -1;
    const path: number[] = [];
    const isReached = reach.times[record] > 0;
    if (isReached || reach.position[record] === NONE) {
      if (!isReached) record = reach.holder[record];
      const view = this.graph.view(record);
      const list = view.kind === 'bytes' ? view.list : view.kind === 'list' || view.kind === 'map' ? view : undefined;
      const item =
        view.kind === 'object' ? slot : list && slot >= 0 && slots.shape.kind === 'array' ? list.itemIn(slot) : -1;
      // In a damaged map, a key can outlive the value that would have made it a row.
      if (item >= 0 && item < (list?.count ?? Infinity)) path.push(item);
    }
    for (; reach.holder[record] !== NONE; record = reach.holder[record]) {
      if (path.length > MAX_REVEALED_DEPTH) return undefined;
      const view = this.graph.view(reach.holder[record]);
      const position = reach.position[record];
      if (view.kind === 'map' && this.hasOpenKey(view.at(position >> 1))) path.push(position & 1);
      path.push(view.kind === 'map' ? position >> 1 : position);
    }
    return [index.streamOf(record), ...path.reverse()];
  }

  private *reachAsFarAs(record: number): Task<Reach> {
    const reach = (this.reach ??= new Reach(this.graph));
    const walking = (this.walking ??= reach.walk(allRoots(this.graph)));
    try {
      for (let step; !reach.hasHome(record) && !(step = walking.next()).done;) yield step.value;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    return reach;
  }

  private node(name: string, value: Value, ancestors?: Ancestors): Node {
    const { graph } = this;
    const { index } = graph;
    const { offset, length } = value;
    if (value.kind === 'null') return { name, offset, length, role: 'framing', value: null };
    if (value.kind === 'missing') return { name, offset, length, role: 'other', shown: preview(graph, value) };
    if (value.kind === 'primitive') {
      const shown = preview(graph, value);
      return {
        name,
        offset,
        length,
        role: 'payload',
        value: scalarOf(index, value),
        shown,
        type: simpleTypeName(primitiveTypeName(value.primitive)),
      };
    }
    const { record } = value;
    const shape = index.shape(record);
    const view = graph.view(record);
    const node: Node = {
      name,
      ...index.span(record),
      role: isContainer(view) || view.kind === 'missing' ? 'other' : 'payload',
      shown: previewOf(graph, view, 1),
      type: simpleTypeName(shape.name),
      fullType: shape.name,
      opens: isContainer(view),
      object: { record, inline: shape.kind === 'class' && index.offset(record) === offset && ancestors !== undefined },
    };
    for (let above = ancestors; above; above = above.parent) {
      if (above.record !== record) continue;
      const meaning = 'This object holds the row that refers to it';
      return {
        ...node,
        offset,
        length,
        role: 'references',
        shown: `↩ cycle to ${this.decoding.tree.title(record)}`,
        meaning,
        link: index.span(record),
      };
    }
    if (view.kind === 'string') return { ...node, ...textDetails(index.bytes, view.text, 'utf8'), type: 'string' };
    if (view.kind === 'plain') return { ...node, value: view.plain.value };
    if (view.kind === 'missing') return node;
    if (view.kind === 'bytes') node.content = view.data;
    const container = view.kind === 'bytes' ? view.list : view;
    const lacking = container.kind === 'object' ? 0 : container.lacking;
    const size = sizeOf(container);
    const end: Value = { kind: 'missing', offset: node.offset + node.length, length: 0, reason: lackingNote(lacking) };
    const child = (i: number): Node =>
      i < size ? this.child(container, i, { record, parent: ancestors }) : this.node('…', end);
    if (size + lacking > 0) node.children = () => unsorted(size + (lacking > 0 ? 1 : 0), child);
    return node;
  }

  private child(view: Container, i: number, ancestors: Ancestors): Node {
    if (view.kind === 'object') return this.node(view.names[i], view.values[i], ancestors);
    if (view.kind === 'list') return this.node(view.head ? elementName(view.head, i) : `[${i}]`, view.at(i), ancestors);
    const entry = view.at(i);
    const value = this.node(`[${preview(this.graph, entry.key, 0)}]`, entry.value, ancestors);
    if (!this.hasOpenKey(entry)) return value;
    const sides = (): Children =>
      listOf([this.node('Key', entry.key, ancestors), this.node('Value', entry.value, ancestors)]);
    const { offset, length } = entry.pair >= 0 ? this.graph.index.span(entry.pair) : entry.key;
    return {
      name: `[${i}]`,
      offset,
      length,
      role: 'other',
      shown: `${preview(this.graph, entry.key)}: ${value.shown}`,
      children: sides,
    };
  }

  /** Whether the key has parts of its own, and so needs a row. */
  private hasOpenKey({ key }: Entry): boolean {
    return key.kind === 'record' && isContainer(this.graph.view(key.record));
  }
}

/** Children that are not in order of offset, so none is found by it. */
function unsorted(count: number, at: (index: number) => Node): Children {
  return { count, at, indexAt: () => -1 };
}
