import { Bytes } from '../bytes/bytes';
import { toBase64 } from '../bytes/encodings';
import { isPause, progress, type Task } from '../bytes/task';
import { Phrase, phrase, Phrases, TextSink, Write } from '../bytes/text-sink';
import { NO_NODE } from './breadth-first-tree';
import { OutputBudget } from './budget';
import { documentsOf, isContainer, lackingNote } from './children';
import { indentAt } from './indent';
import { hasDistinctNames } from './map-keys';
import { type Sharing, sharingByCopy, sharingById } from './sharing';
import { eachTextPiece, keyName, scalarText } from './text';
import type { BytesValue, Container, Data, ListValue, MapValue, ObjectValue, Scalar, Value } from './value';

/** An open array or object. */
interface Frame {
  count: number;
  next: number;
  /** Whether anything stands in it yet. */
  isFilled: boolean;
  close: number;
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
const [BRACKET, BRACE, COMMA] = [0x5b, 0x7b, 0x2c];
/** In ASCII, each closing bracket is two after its opening one. */
const CLOSING = 2;

/**
 * Writes one document, or one for each stream, and returns the number of `$ref`s in them. Throws a `Refusal` first where
 * the output would be absurd.
 */
export function* writeJson(data: Data, root: Value, options: JsonOptions, write: Write): Task<number> {
  const sharing = yield* (options.isPlain ? sharingByCopy : sharingById)(data, root);
  const sink = new TextSink(options.isPlain ? new OutputBudget(data.inputBytes).guard(write) : write);
  const writer = new JsonWriter(sharing, options, sink, data.inputBytes);
  const documents = documentsOf(root);
  for (let i = 0; i < (documents?.count ?? 1); i++) {
    const value = documents?.at(i).value ?? root;
    sharing.startDocument();
    yield* writer.write(value, documents && isContainer(value) ? sharing.nodeAt(0, 2 * i + 1, value) : 0);
    sink.add('\n');
  }
  sink.flush();
  return sharing.referenceCount;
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
  private readonly keys = new Phrases((name) => this.key(name));
  private readonly types = new Phrases((name) => this.key('$type') + JSON.stringify(name));
  /** By layout, and then by indentation, which is even, plus one where the type is written. */
  private readonly flatTexts = new WeakMap<readonly string[], Phrase[][]>();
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
    if (isContainer(value)) this.container(value, home);
    else this.leaf(value);
    while (!this.writeSome()) yield progress('Writing JSON', this.offset, this.inputBytes);
  }

  /** Returns whether all is written. */
  private writeSome(): boolean {
    const { stack, sink } = this;
    for (let steps = 0; stack.length > 0; steps++) {
      if (isPause(steps)) return false;
      const frame = stack[stack.length - 1];
      if (frame.next < frame.count) {
        this.startItem(frame);
        frame.item(frame.next++);
      } else {
        stack.pop();
        if (frame.isFilled) this.breakLine();
        sink.byte(frame.close);
      }
    }
    return true;
  }

  private startItem(frame: Frame): void {
    if (frame.isFilled) this.sink.byte(COMMA);
    frame.isFilled = true;
    this.breakLine();
  }

  private breakLine(): void {
    if (this.options.compact) return;
    this.sink.endLine();
    this.sink.spaces(indentAt(this.stack.length));
  }

  private open(bracket: number, count: number, item: (i: number) => void): Frame {
    const frame = { count, next: 0, isFilled: false, close: bracket + CLOSING, item };
    this.sink.byte(bracket);
    this.stack.push(frame);
    return frame;
  }

  private key(name: string): string {
    return JSON.stringify(name) + this.colon;
  }

  private marker(key: string, words: string): void {
    this.sink.byte(BRACE);
    this.sink.put(this.keys.of(key));
    this.sink.add(JSON.stringify(words));
    this.sink.byte(BRACE + CLOSING);
  }

  private child(value: Value, holder: number, position: number): void {
    if (isContainer(value)) this.container(value, this.sharing.nodeAt(holder, position, value));
    else this.leaf(value);
  }

  private leaf(value: Exclude<Value, Container>): void {
    const { sink } = this;
    if (value.kind === 'scalar') {
      const scalar = value.value;
      if (typeof scalar === 'number' && Number.isFinite(scalar)) return sink.number(scalar);
      const { form } = value;
      if (form !== 'time') return sink.add(form === 'digits' ? String(scalar) : scalarJson(scalar));
      return sink.add(`"${String(scalar)}"`);
    }
    if (value.kind === 'missing') return this.marker('$missing', value.reason);
    if (value.kind === 'text' && typeof value.content !== 'string' && sink.storedIfPlain(value.content)) return;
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
    if (value.kind === 'object') return this.object(value, home, id);
    if (value.kind === 'map' && hasDistinctNames(value)) return this.mapAsObject(value, home, id);
    const bounds = this.options.isPlain && value.kind === 'list' ? value.dimensions?.lowerBounds : undefined;
    if (id === undefined && !bounds) return this.sequence(value, home);
    const frame = this.openObject(id, 1, () => {
      this.sink.add(this.key(bounds ? 'items' : '$values'));
      this.sequence(value, home);
    });
    if (!bounds) return;
    this.startItem(frame);
    this.sink.add(this.key('lowerBounds') + JSON.stringify(bounds));
  }

  private openObject(id: string | undefined, count: number, member: (i: number) => void): Frame {
    const frame = this.open(BRACE, count, member);
    if (id === undefined) return frame;
    this.startItem(frame);
    this.sink.add(`${this.key('$id')}"${id}"`);
    return frame;
  }

  private object(value: ObjectValue, home: number, id?: string): void {
    const hasType = this.options.isPlain ? value.isTagged : value.type.name !== '';
    if (value.isFlat && id === undefined && value.names.length > 0) return this.flatObject(value, hasType);
    const frame = this.openObject(id, value.names.length, (i) => {
      this.sink.put(this.keys.of(value.names[i]));
      this.child(value.at(i), home, i);
    });
    if (!hasType) return;
    this.startItem(frame);
    this.sink.put(this.types.of(value.type.name));
  }

  /** The commonest thing in a large file needs no frame, and all but its values is the same each time. */
  private flatObject(value: ObjectValue, hasType = false): void {
    const { sink } = this;
    const texts = this.textsAround(value, hasType);
    for (let i = 0; i < value.names.length; i++) {
      sink.put(texts[i]);
      this.child(value.at(i), NO_NODE, i);
    }
    sink.put(texts[value.names.length]);
  }

  /** What stands before each member's value, and after the last. */
  private textsAround({ names, type }: ObjectValue, hasType: boolean): Phrase[] {
    const indent = this.options.compact ? 0 : indentAt(this.stack.length);
    let known = this.flatTexts.get(names);
    if (!known) this.flatTexts.set(names, (known = []));
    return (known[indent + (hasType ? 1 : 0)] ??= this.spellAround(
      names,
      hasType ? this.types.of(type.name).text : undefined,
    ));
  }

  private spellAround(names: readonly string[], typeMember?: string): Phrase[] {
    const [outer, inner] = [0, 1].map((deeper) =>
      this.options.compact ? '' : `\n${' '.repeat(indentAt(this.stack.length + deeper))}`,
    );
    const start = typeMember === undefined ? '{' : `{${inner}${typeMember},`;
    return [...names.map((name, i) => (i === 0 ? start : ',') + inner + this.key(name)), `${outer}}`].map(phrase);
  }

  private sequence(value: ListValue | MapValue, home: number): void {
    if (value.kind === 'map') this.mapAsArray(value, home);
    else this.list(value, home);
  }

  private list(value: ListValue, home: number): void {
    const lengths = value.dimensions?.lengths ?? [];
    const item = (i: number): void => this.child(value.at(i), home, i);
    if (lengths.length < 2 || value.lacking > 0) return this.items(value, item);
    const dimension = (rank: number, before: number): Frame =>
      this.open(BRACKET, lengths[rank], (i) => {
        const position = before * lengths[rank] + i;
        if (rank + 1 < lengths.length) dimension(rank + 1, position);
        else item(position);
      });
    dimension(0, 0);
  }

  private items({ count, lacking }: ListValue | MapValue, item: (i: number) => void): void {
    this.open(BRACKET, count + (lacking > 0 ? 1 : 0), (i) =>
      i < count ? item(i) : this.marker('$missing', lackingNote(lacking)),
    );
  }

  private mapAsArray(value: MapValue, home: number): void {
    this.items(value, (i) => {
      const entry = value.at(i);
      this.open(BRACE, 2, (side) => {
        this.sink.put(this.keys.of(side === 0 ? 'key' : 'value'));
        this.child(side === 0 ? entry.key : entry.value, home, 2 * i + side);
      });
    });
  }

  private mapAsObject(value: MapValue, home: number, id?: string): void {
    this.openObject(id, value.count, (i) => {
      const entry = value.at(i);
      if (entry.key.kind === 'text') this.leaf(entry.key);
      else this.sink.add(`"${keyName(entry.key) ?? ''}"`);
      this.sink.add(this.colon);
      this.child(entry.value, home, 2 * i + 1);
    });
  }
}
