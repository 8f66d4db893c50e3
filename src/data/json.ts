import { Bytes } from '../bytes/bytes';
import { toBase64 } from '../bytes/encodings';
import { isPause, progress, type Task } from '../bytes/task';
import { type Phrase, phrase, Phrases, TextSink, type Write } from '../bytes/text-sink';
import { NO_NODE } from './breadth-first-tree';
import { OutputBudget } from './budget';
import { documentsOf, isContainer, lackingNote } from './children';
import { indentAt } from './indent';
import { hasDistinctNames } from './map-keys';
import { type Sharing, sharingByCopy, sharingById } from './sharing';
import { eachTextPiece, keyName, scalarText } from './text';
import type { BytesValue, Container, Data, ListValue, MapValue, ObjectValue, Scalar, Value } from './value';

/** A JSON array or object whose closing bracket is still to be written. */
interface OpenContainer {
  count: number;
  next: number;
  /** Whether anything has been written in it, so that the next item needs a comma. */
  hasItems: boolean;
  close: number;
  /** Writes one item. For an item that is a container, it only opens that. */
  item(i: number): void;
}

export interface JsonOptions {
  compact?: boolean;
  /** No ids, and types only where they are not the declared ones. */
  isPlain?: boolean;
}

/** A multiple of three, so that base64 pieces join up. */
const BASE64_PIECE = 3 << 16;
const BRACKET = 0x5b;
const BRACE = 0x7b;
const COMMA = 0x2c;
/** In ASCII, each closing bracket is two after its opening one. */
const CLOSING = 2;

/**
 * Writes one document, or one for each stream, and returns the number of `$ref`s in them. Where the output would pass
 * its budget, it throws a `Refusal` before it writes anything.
 */
export function* writeJson(data: Data, root: Value, options: JsonOptions, write: Write): Task<number> {
  const sharing = options.isPlain ? yield* sharingByCopy(data, root) : yield* sharingById(data, root);
  const sink = new TextSink(options.isPlain ? new OutputBudget(data.inputBytes).guard(write) : write);
  const writer = new JsonWriter(sharing, options, sink, data.inputBytes);
  const documents = documentsOf(root);
  for (let i = 0; i < (documents?.count ?? 1); i++) {
    const value = documents?.at(i).value ?? root;
    sharing.startDocument();
    const node = documents && isContainer(value) ? sharing.nodeAt(0, 2 * i + 1, value) : 0;
    yield* writer.write(value, node);
    sink.add('\n');
  }
  sink.flush();
  return sharing.referenceCount;
}

export function scalarJson(value: Scalar): string {
  const needsQuotes = typeof value === 'string' || (typeof value === 'number' && !Number.isFinite(value));
  return needsQuotes ? JSON.stringify(String(value)) : scalarText(value);
}

export function eachBase64Piece(value: BytesValue, use: (piece: string) => void): void {
  const bytes = new Bytes(value.source());
  for (let done = 0; done < bytes.length; done += BASE64_PIECE) use(toBase64(bytes.slice(done, BASE64_PIECE)));
}

export class JsonWriter {
  private readonly stack: OpenContainer[] = [];
  private readonly colon: string;
  private readonly keys = new Phrases((name) => this.key(name));
  private readonly types = new Phrases((name) => this.key('$type') + JSON.stringify(name));
  /**
   * The results of `phrasesAround`: by member names, then by indentation (always even) plus one if the type is written.
   */
  private readonly flatObjectPhrases = new WeakMap<readonly string[], Phrase[][]>();
  private offset = 0;

  constructor(
    private readonly sharing: Sharing,
    private readonly options: JsonOptions,
    private readonly sink: TextSink,
    private readonly inputBytes: number,
  ) {
    this.colon = options.compact ? ':' : ': ';
  }

  *write(value: Value, node: number): Task<void> {
    if (isContainer(value)) this.container(value, node);
    else this.leaf(value);
    while (!this.writeSome()) yield progress('Writing JSON', this.offset, this.inputBytes);
  }

  /** Writes until a pause is due. Returns whether all is written. */
  private writeSome(): boolean {
    const { stack, sink } = this;
    for (let steps = 0; stack.length > 0; steps++) {
      if (isPause(steps)) return false;
      const container = stack[stack.length - 1];
      if (container.next < container.count) {
        this.startItem(container);
        container.item(container.next++);
      } else {
        stack.pop();
        if (container.hasItems) this.breakLine();
        sink.byte(container.close);
      }
    }
    return true;
  }

  private startItem(container: OpenContainer): void {
    if (container.hasItems) this.sink.byte(COMMA);
    container.hasItems = true;
    this.breakLine();
  }

  private breakLine(): void {
    if (this.options.compact) return;
    this.sink.endLine();
    this.sink.spaces(indentAt(this.stack.length));
  }

  private open(bracket: number, count: number, item: (i: number) => void): OpenContainer {
    const container = { count, next: 0, hasItems: false, close: bracket + CLOSING, item };
    this.sink.byte(bracket);
    this.stack.push(container);
    return container;
  }

  private key(name: string): string {
    return JSON.stringify(name) + this.colon;
  }

  private marker(key: string, text: string): void {
    this.sink.byte(BRACE);
    this.sink.put(this.keys.of(key));
    this.sink.add(JSON.stringify(text));
    this.sink.byte(BRACE + CLOSING);
  }

  private child(value: Value, parent: number, position: number): void {
    if (isContainer(value)) this.container(value, this.sharing.nodeAt(parent, position, value));
    else this.leaf(value);
  }

  private leaf(value: Exclude<Value, Container>): void {
    const { sink } = this;
    if (value.kind === 'scalar') {
      const scalar = value.value;
      if (typeof scalar === 'number' && Number.isFinite(scalar)) return sink.number(scalar);
      const { form } = value;
      if (form === 'time') return sink.add(`"${String(scalar)}"`);
      return sink.add(form === 'digits' ? String(scalar) : scalarJson(scalar));
    }
    if (value.kind === 'missing') return this.marker('$missing', value.reason);
    if (value.kind === 'text' && typeof value.content !== 'string' && sink.storedIfPlain(value.content)) return;
    sink.add('"');
    if (value.kind === 'text') eachTextPiece(value, (piece) => sink.add(JSON.stringify(piece).slice(1, -1)));
    else eachBase64Piece(value, (piece) => sink.add(piece));
    sink.add('"');
  }

  private container(value: Container, node: number): void {
    const reference = this.sharing.referenceTo(value, node);
    if (reference !== undefined) return this.marker('$ref', reference);
    this.offset = Math.max(this.offset, value.offset);
    const id = this.sharing.idOf(value);
    if (value.kind === 'object') return this.object(value, node, id);
    if (value.kind === 'map' && hasDistinctNames(value)) return this.mapAsObject(value, node, id);
    const bounds = this.options.isPlain && value.kind === 'list' ? value.dimensions?.lowerBounds : undefined;
    if (id === undefined && !bounds) return this.sequence(value, node);
    // A JSON array has no place for an id or for lower bounds, so an object goes around it.
    const container = this.openObject(id, 1, () => {
      this.sink.add(this.key(bounds ? 'items' : '$values'));
      this.sequence(value, node);
    });
    if (!bounds) return;
    this.startItem(container);
    this.sink.add(this.key('lowerBounds') + JSON.stringify(bounds));
  }

  private openObject(id: string | undefined, count: number, member: (i: number) => void): OpenContainer {
    const container = this.open(BRACE, count, member);
    if (id === undefined) return container;
    this.startItem(container);
    this.sink.add(`${this.key('$id')}"${id}"`);
    return container;
  }

  private object(value: ObjectValue, node: number, id?: string): void {
    const hasType = this.options.isPlain ? value.isTagged : value.type.name !== '';
    if (value.isFlat && id === undefined && value.names.length > 0) return this.flatObject(value, hasType);
    const container = this.openObject(id, value.names.length, (i) => {
      this.sink.put(this.keys.of(value.names[i]));
      this.child(value.at(i), node, i);
    });
    if (!hasType) return;
    this.startItem(container);
    this.sink.put(this.types.of(value.type.name));
  }

  /**
   * The commonest value in a large file. It needs no entry on the stack, and only its members' values differ each time.
   */
  private flatObject(value: ObjectValue, hasType = false): void {
    const { sink } = this;
    const phrases = this.phrasesAround(value, hasType);
    for (let i = 0; i < value.names.length; i++) {
      sink.put(phrases[i]);
      this.child(value.at(i), NO_NODE, i);
    }
    sink.put(phrases[value.names.length]);
  }

  /** The text before each member's value, and after the last. */
  private phrasesAround({ names, type }: ObjectValue, hasType: boolean): Phrase[] {
    let variants = this.flatObjectPhrases.get(names);
    if (!variants) {
      variants = [];
      this.flatObjectPhrases.set(names, variants);
    }
    const indent = this.options.compact ? 0 : indentAt(this.stack.length);
    const variant = indent + (hasType ? 1 : 0);
    variants[variant] ??= this.makePhrasesAround(names, hasType ? this.types.of(type.name).text : undefined);
    return variants[variant];
  }

  private makePhrasesAround(names: readonly string[], typeMember?: string): Phrase[] {
    const outerBreak = this.lineBreakAt(this.stack.length);
    const innerBreak = this.lineBreakAt(this.stack.length + 1);
    const start = typeMember === undefined ? '{' : `{${innerBreak}${typeMember},`;
    const beforeValues = names.map((name, i) => (i === 0 ? start : ',') + innerBreak + this.key(name));
    return [...beforeValues, `${outerBreak}}`].map(phrase);
  }

  private lineBreakAt(depth: number): string {
    return this.options.compact ? '' : `\n${' '.repeat(indentAt(depth))}`;
  }

  private sequence(value: ListValue | MapValue, node: number): void {
    if (value.kind === 'map') this.mapAsArray(value, node);
    else this.list(value, node);
  }

  private list(value: ListValue, node: number): void {
    const lengths = value.dimensions?.lengths ?? [];
    const item = (i: number): void => this.child(value.at(i), node, i);
    if (lengths.length < 2 || value.lacking > 0) return this.items(value, item);
    const openDimension = (dimension: number, outerPosition: number): OpenContainer =>
      this.open(BRACKET, lengths[dimension], (i) => {
        const position = outerPosition * lengths[dimension] + i;
        if (dimension + 1 < lengths.length) openDimension(dimension + 1, position);
        else item(position);
      });
    openDimension(0, 0);
  }

  private items({ count, lacking }: ListValue | MapValue, item: (i: number) => void): void {
    this.open(BRACKET, count + (lacking > 0 ? 1 : 0), (i) => {
      if (i < count) item(i);
      else this.marker('$missing', lackingNote(lacking));
    });
  }

  private mapAsArray(value: MapValue, node: number): void {
    this.items(value, (i) => {
      const entry = value.at(i);
      this.open(BRACE, 2, (side) => {
        this.sink.put(this.keys.of(side === 0 ? 'key' : 'value'));
        this.child(side === 0 ? entry.key : entry.value, node, 2 * i + side);
      });
    });
  }

  private mapAsObject(value: MapValue, node: number, id?: string): void {
    this.openObject(id, value.count, (i) => {
      const entry = value.at(i);
      if (entry.key.kind === 'text') this.leaf(entry.key);
      else this.sink.add(`"${keyName(entry.key) ?? ''}"`);
      this.sink.add(this.colon);
      this.child(entry.value, node, 2 * i + 1);
    });
  }
}
