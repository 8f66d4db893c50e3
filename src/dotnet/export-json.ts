import { toBase64 } from '../bytes/encodings';
import { HashTable, hashText } from '../bytes/hash-table';
import type { Span } from '../bytes/span';
import { isPause, progress, type Task } from '../bytes/task';
import { textDetails } from '../decoders/fields';
import { type Scalar, scalarText } from '../decoders/node';
import { isInteger, prefixedText, Primitive } from '../decoders/nrbf/primitives';
import type { ListView, MapView, ObjectGraph, ObjectView } from './graph';
import { Reach } from './reach';
import { eachTextPiece, indent, TextSink } from './text-sink';
import { lackingNote, scalarOf, type Value } from './values';

/** An open array or object. */
interface Frame {
  count: number;
  next: number;
  close: string;
  /** Writes one item, and opens at most one frame for it. */
  item(i: number): void;
}

/** A multiple of three, so that base64 pieces join up. */
const BASE64_PIECE = 3 << 16;

/** Writes each root as one JSON document. Throws a `Refusal` before writing anything where the output would be absurd. */
export function* exportJson(
  graph: ObjectGraph,
  roots: () => Iterable<Value>,
  compact: boolean,
  write: (text: string) => void,
): Task<void> {
  const reach = new Reach(graph);
  yield* reach.walk(roots());
  const sink = new TextSink(write);
  const writer = new JsonWriter(graph, reach.times, compact, sink);
  for (const root of roots()) yield* writer.document(root);
  sink.flush();
}

export function scalarJson(value: Scalar): string {
  return typeof value === 'string' || (typeof value === 'number' && !Number.isFinite(value))
    ? JSON.stringify(String(value))
    : scalarText(value);
}

class JsonWriter {
  private readonly stack: Frame[] = [];
  private readonly ids: Int32Array;
  private lastId = 0;
  private steps = 0;
  private records = 0;
  private readonly colon: string;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly timesReached: Uint8Array,
    private readonly compact: boolean,
    private readonly sink: TextSink,
  ) {
    this.ids = new Int32Array(timesReached.length);
    this.colon = compact ? ':' : ': ';
  }

  *document(root: Value): Task<void> {
    const { stack, sink } = this;
    this.lastId = 0;
    this.value(root);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      if (frame.next === frame.count) {
        stack.pop();
        sink.add(frame.count > 0 ? this.lineBreak() + frame.close : frame.close);
      } else {
        sink.add(frame.next > 0 ? `,${this.lineBreak()}` : this.lineBreak());
        frame.item(frame.next++);
      }
      if (isPause(this.steps++)) yield progress('Writing JSON', this.records, this.ids.length);
    }
    sink.add('\n');
  }

  private lineBreak(): string {
    return this.compact ? '' : `\n${indent(this.stack.length)}`;
  }

  private open(brackets: '[]' | '{}', count: number, item: (i: number) => void): void {
    this.sink.add(brackets[0]);
    this.stack.push({ count, next: 0, close: brackets[1], item });
  }

  private key(name: string): void {
    this.sink.add(JSON.stringify(name) + this.colon);
  }

  private marker(key: string, text: string): void {
    this.sink.add(`{"${key}"${this.colon}${JSON.stringify(text)}}`);
  }

  private value(value: Value): void {
    const { index } = this.graph;
    switch (value.kind) {
      case 'null':
        return this.sink.add('null');
      case 'missing':
        return this.marker('$missing', value.reason);
      case 'record':
        return this.record(value.record);
      case 'primitive':
        if (value.primitive === Primitive.String) return this.text(prefixedText(index.bytes, value.offset));
        return this.scalar(scalarOf(index, value), value.primitive);
    }
  }

  private scalar(value: Scalar, primitive: Primitive): void {
    const isNumber = primitive === Primitive.Decimal && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(String(value));
    this.sink.add(isNumber ? String(value) : scalarJson(value));
  }

  private record(record: number): void {
    if (this.ids[record] > 0) return this.marker('$ref', String(this.ids[record]));
    const view = this.graph.view(record);
    this.records++;
    switch (view.kind) {
      case 'missing':
        return this.marker('$missing', view.reason);
      case 'plain':
        return this.scalar(view.plain.value, view.plain.primitive);
      case 'string':
        return this.text(view.text);
      case 'bytes':
        return this.base64(view.data);
    }
    const id = this.timesReached[record] > 1 ? `"$id"${this.colon}"${(this.ids[record] = ++this.lastId)}"` : undefined;
    if (view.kind === 'object') return this.object(view, id);
    if (view.kind === 'map' && this.hasPlainKeys(view)) return this.mapAsObject(view, id);
    const items = (): void => (view.kind === 'map' ? this.mapAsArray(view) : this.list(view));
    if (!id) return items();
    this.open('{}', 2, (i) => {
      if (i === 0) return this.sink.add(id);
      this.key('$values');
      items();
    });
  }

  private object({ type, names, values }: ObjectView, id?: string): void {
    const first = id ? 2 : 1;
    this.open('{}', first + values.length, (i) => {
      if (i < first) return this.sink.add(id && i === 0 ? id : `"$type"${this.colon}${JSON.stringify(type)}`);
      this.key(names[i - first]);
      this.value(values[i - first]);
    });
  }

  private list(view: ListView): void {
    const lengths = view.head?.lengths ?? [];
    if (lengths.length < 2 || view.lacking > 0) return this.items(view, (i) => this.value(view.at(i)));
    const dimension = (rank: number, before: number): void =>
      this.open('[]', lengths[rank], (i) => {
        const position = before * lengths[rank] + i;
        if (rank + 1 < lengths.length) dimension(rank + 1, position);
        else this.value(view.at(position));
      });
    dimension(0, 0);
  }

  private items({ count, lacking }: ListView | MapView, item: (i: number) => void): void {
    this.open('[]', count + (lacking > 0 ? 1 : 0), (i) =>
      i < count ? item(i) : this.marker('$missing', lackingNote(lacking)),
    );
  }

  private mapAsArray(view: MapView): void {
    this.items(view, (i) => {
      const entry = view.at(i);
      this.open('{}', 2, (side) => {
        this.key(side === 0 ? 'key' : 'value');
        this.value(side === 0 ? entry.key : entry.value);
      });
    });
  }

  private mapAsObject(view: MapView, id?: string): void {
    const first = id ? 1 : 0;
    this.open('{}', first + view.count, (i) => {
      if (id && i === 0) return this.sink.add(id);
      const entry = view.at(i - first);
      this.key(this.keyText(entry.key) ?? '');
      this.value(entry.value);
    });
  }

  private hasPlainKeys(view: MapView): boolean {
    if (view.lacking > 0) return false;
    if (this.hasAscendingIntegerKeys(view)) return true;
    const seen = new HashTable(Math.min(view.count, this.ids.length));
    for (let i = 0; i < view.count; i++) {
      const text = this.keyText(view.at(i).key);
      if (text === undefined || text.startsWith('$')) return false;
      const hash = hashText(text);
      if (seen.find(hash, (other) => this.keyText(view.at(other).key) === text) >= 0) return false;
      seen.add(hash, i);
    }
    return true;
  }

  /** The usual large dictionary, whose keys cannot collide. */
  private hasAscendingIntegerKeys(view: MapView): boolean {
    for (let i = 0, last = -Infinity; i < view.count; i++) {
      const { key } = view.at(i);
      const number =
        key.kind === 'primitive' && key.primitive === Primitive.Int32 ? this.graph.index.bytes.i32(key.offset) : NaN;
      if (!(number > last)) return false;
      last = number;
    }
    return true;
  }

  /** Absent for a key that is no string, integer or enum. */
  private keyText(key: Value): string | undefined {
    const { index } = this.graph;
    if (key.kind === 'primitive') return isInteger(key.primitive) ? String(scalarOf(index, key)) : undefined;
    const view = key.kind === 'record' ? this.graph.view(key.record) : undefined;
    if (view?.kind === 'plain') return isInteger(view.plain.primitive) ? String(view.plain.value) : undefined;
    if (view?.kind !== 'string') return undefined;
    const { value, readMore } = textDetails(index.bytes, view.text, 'utf8');
    const whole = readMore?.(1 << 24) ?? { text: String(value), complete: true };
    return whole.complete ? whole.text : undefined;
  }

  private text(span: Span): void {
    this.sink.add('"');
    eachTextPiece(this.graph.index.bytes, span, (piece) => this.sink.add(JSON.stringify(piece).slice(1, -1)));
    this.sink.add('"');
  }

  private base64({ offset, length }: Span): void {
    this.sink.add('"');
    for (let done = 0; done < length; done += BASE64_PIECE) {
      this.sink.add(toBase64(this.graph.index.bytes.peek(offset + done, Math.min(BASE64_PIECE, length - done))));
    }
    this.sink.add('"');
  }
}
