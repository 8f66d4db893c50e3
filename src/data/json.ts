import { Bytes } from '../bytes/bytes';
import { toBase64 } from '../bytes/encodings';
import { isPause, progress, type Task } from '../bytes/task';
import { OutputBudget } from './budget';
import { documentsOf, isContainer, lackingNote } from './children';
import { hasDistinctNames } from './map-keys';
import { type Sharing, sharingByCopy, sharingById } from './sharing';
import { eachTextPiece, keyName, scalarText } from './text';
import { indent, TextSink } from './text-sink';
import type { BytesValue, Container, Data, ListValue, MapValue, ObjectValue, Scalar, Value } from './value';

/** An open array or object. */
interface Frame {
  count: number;
  next: number;
  close: string;
  /** Writes one item, and opens at most one frame for it. */
  item(i: number): void;
}

export interface JsonOptions {
  compact?: boolean;
  /** No ids, and types only where they are not the declared ones. */
  isPlain?: boolean;
}

/** A multiple of three, so that base64 pieces join up. */
const BASE64_PIECE = 3 << 16;

/** Writes one document, or one for each stream. Throws a `Refusal` first where the output would be absurd. */
export function* writeJson(data: Data, root: Value, options: JsonOptions, write: (text: string) => void): Task<void> {
  const sharing = yield* (options.isPlain ? sharingByCopy : sharingById)(data, root);
  const sink = new TextSink(options.isPlain ? new OutputBudget(data.inputBytes).guard(write) : write);
  const writer = new JsonWriter(sharing, options, sink, data.inputBytes);
  const documents = documentsOf(root);
  for (let i = 0; i < (documents?.count ?? 1); i++) {
    const value = documents?.at(i).value ?? root;
    sharing.startDocument();
    yield* writer.write(value, documents && isContainer(value) ? sharing.homeAt(0, 2 * i + 1, value) : 0);
    sink.add('\n');
  }
  sink.flush();
}

export function scalarJson(value: Scalar): string {
  return typeof value === 'string' || (typeof value === 'number' && !Number.isFinite(value))
    ? JSON.stringify(String(value))
    : scalarText(value);
}

export function eachBase64Piece(value: BytesValue, use: (piece: string) => void): void {
  const bytes = new Bytes(value.source());
  for (let done = 0; done < bytes.length; done += BASE64_PIECE) use(toBase64(bytes.slice(done, BASE64_PIECE)));
}

export class JsonWriter {
  private readonly stack: Frame[] = [];
  private readonly colon: string;
  /** The keys of each layout of object, quoted. */
  private readonly keys = new WeakMap<readonly string[], string[]>();
  private steps = 0;
  private offset = 0;

  constructor(
    private readonly sharing: Sharing,
    private readonly options: JsonOptions,
    private readonly sink: TextSink,
    private readonly inputBytes: number,
  ) {
    this.colon = options.compact ? ':' : ': ';
  }

  *write(value: Value, home: number): Task<void> {
    const { stack, sink } = this;
    if (isContainer(value)) this.container(value, home);
    else this.leaf(value);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      if (frame.next === frame.count) {
        stack.pop();
        sink.add(frame.count > 0 ? this.lineBreak() + frame.close : frame.close);
      } else {
        sink.add(frame.next > 0 ? `,${this.lineBreak()}` : this.lineBreak());
        frame.item(frame.next++);
      }
      if (isPause(this.steps++)) yield progress('Writing JSON', this.offset, this.inputBytes);
    }
  }

  private lineBreak(): string {
    return this.options.compact ? '' : `\n${indent(this.stack.length)}`;
  }

  private open(brackets: '[]' | '{}', count: number, item: (i: number) => void): void {
    this.sink.add(brackets[0]);
    this.stack.push({ count, next: 0, close: brackets[1], item });
  }

  private key(name: string): string {
    return JSON.stringify(name) + this.colon;
  }

  private marker(key: string, words: string): void {
    this.sink.add(`{${this.key(key)}${JSON.stringify(words)}}`);
  }

  private child(value: Value, holder: number, position: number): void {
    if (isContainer(value)) this.container(value, this.sharing.homeAt(holder, position, value));
    else this.leaf(value);
  }

  private leaf(value: Exclude<Value, Container>): void {
    const { sink } = this;
    if (value.kind === 'missing') return this.marker('$missing', value.reason);
    if (value.kind === 'scalar')
      return sink.add(value.form === 'digits' ? String(value.value) : scalarJson(value.value));
    sink.add('"');
    if (value.kind === 'text') eachTextPiece(value, (piece) => sink.add(JSON.stringify(piece).slice(1, -1)));
    else eachBase64Piece(value, (piece) => sink.add(piece));
    sink.add('"');
  }

  private container(value: Container, home: number): void {
    const reference = this.sharing.referenceTo(value, home);
    if (reference !== undefined) return this.marker('$ref', reference);
    this.offset = Math.max(this.offset, value.offset);
    const id = this.sharing.idOf(value);
    const head = id === undefined ? [] : [`${this.key('$id')}"${id}"`];
    if (value.kind === 'object') return this.object(value, home, head);
    if (value.kind === 'map' && hasDistinctNames(value)) return this.mapAsObject(value, home, head);
    const bounds = this.options.isPlain && value.kind === 'list' ? value.dimensions?.lowerBounds : undefined;
    if (bounds) head.push(this.key('lowerBounds') + JSON.stringify(bounds));
    const items = (): void => (value.kind === 'map' ? this.mapAsArray(value, home) : this.list(value, home));
    if (head.length === 0) return items();
    this.members(head, 1, () => {
      this.sink.add(this.key(bounds ? 'items' : '$values'));
      items();
    });
  }

  /** An object that starts with the members in `head`. */
  private members(head: string[], count: number, member: (i: number) => void): void {
    if (head.length === 0) return this.open('{}', count, member);
    this.open('{}', head.length + count, (i) => (i < head.length ? this.sink.add(head[i]) : member(i - head.length)));
  }

  private object(value: ObjectValue, home: number, head: string[]): void {
    const keys = this.keys.get(value.names) ?? value.names.map((name) => this.key(name));
    this.keys.set(value.names, keys);
    if (this.options.isPlain ? value.isTagged : value.type.name)
      head.push(`"$type"${this.colon}${JSON.stringify(value.type.name)}`);
    this.members(head, keys.length, (i) => {
      this.sink.add(keys[i]);
      this.child(value.at(i), home, i);
    });
  }

  private list(value: ListValue, home: number): void {
    const lengths = value.dimensions?.lengths ?? [];
    const item = (i: number): void => this.child(value.at(i), home, i);
    if (lengths.length < 2 || value.lacking > 0) return this.items(value, item);
    const dimension = (rank: number, before: number): void =>
      this.open('[]', lengths[rank], (i) => {
        const position = before * lengths[rank] + i;
        if (rank + 1 < lengths.length) dimension(rank + 1, position);
        else item(position);
      });
    dimension(0, 0);
  }

  private items({ count, lacking }: ListValue | MapValue, item: (i: number) => void): void {
    this.open('[]', count + (lacking > 0 ? 1 : 0), (i) =>
      i < count ? item(i) : this.marker('$missing', lackingNote(lacking)),
    );
  }

  private mapAsArray(value: MapValue, home: number): void {
    this.items(value, (i) => {
      const entry = value.at(i);
      this.open('{}', 2, (side) => {
        this.sink.add(this.key(side === 0 ? 'key' : 'value'));
        this.child(side === 0 ? entry.key : entry.value, home, 2 * i + side);
      });
    });
  }

  private mapAsObject(value: MapValue, home: number, head: string[]): void {
    this.members(head, value.count, (i) => {
      const entry = value.at(i);
      this.sink.add(this.key(keyName(entry.key) ?? ''));
      this.child(entry.value, home, 2 * i + 1);
    });
  }
}
