import { count, hexBytes, quote, visible } from '../bytes/format';
import type { Span } from '../bytes/span';
import { isPause, progress, type Task } from '../bytes/task';
import { prefixedText, Primitive, primitiveTypeName } from '../decoders/nrbf/primitives';
import { elementName } from '../decoders/nrbf/tree';
import { shortTypeName } from '../decoders/nrbf/type-names';
import { type Container, isContainer, type ListView, type MapView, type ObjectGraph, sizeOf } from './graph';
import { plainText, preview } from './previews';
import { allRoots, NONE, Reach } from './reach';
import { eachTextPiece, indent, type TextSink } from './text-sink';
import { lackingNote, type Value } from './values';

interface Frame {
  record: number;
  view: Container;
  order?: ArrayLike<number>;
  next: number;
  /** In a map, whether the value of the last key is still to be written. */
  valueIsDue: boolean;
}

interface Sorting {
  order: Int32Array;
  /** For each stored item, its place in `order`. */
  ranks: Int32Array;
}

const BYTES_PER_LINE = 16;
const PATH_STEPS = 12;
const SORTED_DEPTH = 4;
/** A collection this short is quicker to sort again than to remember. */
const SHORT = 16;

/**
 * Writes the objects one value to a line, for comparing. Nothing in it depends on ids or offsets: an object is
 * written where it is nearest the root and named by that path elsewhere, and hashed collections are sorted.
 */
export class StableText {
  private readonly reach: Reach;
  private readonly stack: Frame[] = [];
  private readonly orders = new Map<number, Sorting | undefined>();
  private depths?: Int32Array;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly sink: TextSink,
  ) {
    this.reach = new Reach(graph, (record, view) => this.sorted(record, view)?.order);
  }

  *write(): Task<void> {
    const { graph, stack } = this;
    yield* this.reach.walk(allRoots(graph));
    let steps = 0;
    for (const root of allRoots(graph)) {
      this.line('', root, NONE, 0);
      while (stack.length > 0) {
        const frame = stack[stack.length - 1];
        if (frame.valueIsDue || frame.next < sizeOf(frame.view)) this.child(frame);
        else {
          if (frame.view.kind !== 'object' && frame.view.lacking > 0)
            this.sink.add(`${indent(stack.length)}missing: ${lackingNote(frame.view.lacking)}\n`);
          stack.pop();
        }
        if (isPause(steps++)) yield progress('Writing text', frame.record, graph.index.count);
      }
    }
  }

  private child(frame: Frame): void {
    const { view, record } = frame;
    const step = frame.valueIsDue ? frame.next - 1 : frame.next++;
    const i = frame.order?.[step] ?? step;
    if (view.kind === 'object') return this.line(`${visible(view.names[i])} = `, view.values[i], record, i);
    if (view.kind === 'list')
      return this.line(
        view.head && (view.head.lengths.length > 1 || view.head.lowerBounds) ? `${elementName(view.head, i)} = ` : '- ',
        view.at(i),
        record,
        i,
      );
    const { key, value } = view.at(i);
    const keyText = this.keyText(key);
    if (keyText !== undefined) return this.line(`[${keyText}] = `, value, record, 2 * i + 1);
    frame.valueIsDue = !frame.valueIsDue;
    if (frame.valueIsDue) this.line('key = ', key, record, 2 * i);
    else this.line('value = ', value, record, 2 * i + 1);
  }

  private line(label: string, value: Value, holder: number, position: number): void {
    const { graph, sink, reach, stack } = this;
    sink.add(indent(stack.length) + label);
    if (value.kind === 'primitive') return this.primitive(value);
    if (value.kind !== 'record') return sink.add(`${preview(graph, value)}\n`);
    const { record } = value;
    const view = graph.view(record);
    if (view.kind === 'string') return this.text(view.text);
    if (view.kind === 'bytes') return this.bytes(view.data);
    if (view.kind === 'plain')
      return sink.add(`(${visible(graph.index.shape(record).shortName)}) ${plainText(view.plain)}\n`);
    if (!isContainer(view)) return sink.add(`${preview(graph, value)}\n`);
    if (reach.holder[record] !== holder || reach.position[record] !== position)
      return sink.add(`→ ${this.path(record)}\n`);
    sink.add(`${visible(view.kind === 'object' ? shortTypeName(view.type) : graph.index.shape(record).shortName)}\n`);
    stack.push({
      record,
      view,
      order: view.kind === 'object' ? undefined : this.sorted(record, view)?.order,
      next: 0,
      valueIsDue: false,
    });
  }

  private primitive(value: Value & { kind: 'primitive' }): void {
    const { bytes } = this.graph.index;
    if (value.primitive === Primitive.String) return this.text(prefixedText(bytes, value.offset));
    const type = value.tagged ? `(${shortTypeName(primitiveTypeName(value.primitive))}) ` : '';
    const isLocal = value.primitive === Primitive.DateTime && bytes.u8(value.offset + 7) >= 0x80;
    this.sink.add(`${type}${preview(this.graph, value)}${isLocal ? ' local' : ''}\n`);
  }

  private text(span: Span): void {
    let mayBeInvalid = false;
    this.sink.add('"');
    eachTextPiece(this.graph.index.bytes, span, (piece) => {
      mayBeInvalid ||= piece.includes('\ufffd');
      this.sink.add(quote(piece).slice(1, -1));
    });
    this.sink.add(mayBeInvalid ? '" from ' : '"\n');
    if (mayBeInvalid) this.bytes(span);
  }

  private bytes({ offset, length }: Span): void {
    this.sink.add('byte[]\n');
    for (let done = 0; done < length; done += BYTES_PER_LINE) {
      const data = this.graph.index.bytes.peek(offset + done, Math.min(BYTES_PER_LINE, length - done));
      this.sink.add(`${indent(this.stack.length + 1)}${hexBytes(data)}\n`);
    }
  }

  /** Absent for a key that does not fit in one short line. */
  private keyText(key: Value): string | undefined {
    const view = key.kind === 'record' ? this.graph.view(key.record) : undefined;
    const isShort = !view || view.kind === 'plain' || (view.kind === 'string' && view.text.length <= 200);
    return isShort ? preview(this.graph, key) : undefined;
  }

  private sorted(record: number, view: ListView | MapView): Sorting | undefined {
    if (!view.unordered || view.count < 2) return undefined;
    if (this.orders.has(record)) return this.orders.get(record);
    if (this.isInOrder(view)) return void (view.count > SHORT && this.orders.set(record, undefined));
    const keys = Array.from({ length: view.count }, (_, i) => this.sortKey(view, i));
    const order = Int32Array.from(keys.keys()).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b));
    const ranks = new Int32Array(order.length);
    order.forEach((item, rank) => (ranks[item] = rank));
    if (view.count > SHORT) this.orders.set(record, { order, ranks });
    return { order, ranks };
  }

  private isInOrder(view: ListView | MapView): boolean {
    for (let i = 0, last = ''; i < view.count; i++) {
      const key = this.sortKey(view, i);
      if (key < last) return false;
      last = key;
    }
    return true;
  }

  private sortKey(view: ListView | MapView, i: number): string {
    const item = view.at(i);
    const key = 'key' in item ? item.key : item;
    const text = preview(this.graph, key, SORTED_DEPTH);
    if (/^\d+$/.test(text)) return text.padStart(20, '0');
    return 'key' in item && text.endsWith('}') ? text + preview(this.graph, item.value, SORTED_DEPTH) : text;
  }

  private path(record: number): string {
    const { holder, position } = this.reach;
    let path = '';
    for (let steps = 0; holder[record] !== NONE; record = holder[record], steps++) {
      if (steps === PATH_STEPS) return `root(${count(this.depth(record))} steps)${path}`;
      path = this.stepName(holder[record], position[record]) + path;
    }
    return `root${path}`;
  }

  private stepName(holder: number, position: number): string {
    const { graph } = this;
    const shape = graph.index.shape(holder);
    if (shape.kind === 'array') return `[${position}]`;
    const view = graph.view(holder);
    if (view.kind === 'object') return `.${visible(view.names[position])}`;
    if (view.kind === 'list') return `[${this.sorted(holder, view)?.ranks[position] ?? position}]`;
    if (view.kind !== 'map') return '';
    const key =
      this.keyText(view.at(position >> 1).key) ??
      `#${this.sorted(holder, view)?.ranks[position >> 1] ?? position >> 1}`;
    return `[${key}]${position & 1 ? '' : '.key'}`;
  }

  private depth(record: number): number {
    const { holder } = this.reach;
    const depths = (this.depths ??= new Int32Array(holder.length));
    const unknown: number[] = [];
    for (let at = record; holder[at] !== NONE && depths[at] === 0; at = holder[at]) unknown.push(at);
    for (const at of unknown.reverse()) depths[at] = depths[holder[at]] + 1;
    return depths[record];
  }
}
