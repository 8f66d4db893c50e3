import { Bytes } from '../bytes/bytes';
import { hexBytes, quote, visible } from '../bytes/format';
import { type ByteSource, sliceSource } from '../bytes/source';
import { isPause, progress, type Task } from '../bytes/task';
import { Phrases, TextSink } from '../bytes/text-sink';
import { NO_NODE } from './breadth-first-tree';
import { isModestTree } from './budget';
import { lineLength } from './byte-lines';
import { countOf, isContainer, lackingNote } from './children';
import { indentAt } from './indent';
import { preview, scalarShown, withNote } from './previews';
import { StableOrder } from './stable-order';
import { StableTree } from './stable-tree';
import { itemName, keyLiteral } from './steps';
import { eachTextPiece } from './text';
import type { BytesValue, Container, Data, ScalarValue, TextValue, Value } from './value';

interface OpenContainer {
  node: number;
  container: Container;
  next: number;
  /** In a map, whether the value of the last key is still to be written. */
  valueIsDue: boolean;
}

const ITEMS_PER_CHECKPOINT = 100;

/**
 * Writes the data one value to a line, for comparing. Nothing in it depends on ids or offsets: an object is
 * written once and named elsewhere, and hashed collections are sorted.
 */
export class StableText {
  /** Absent where nothing is shared, so that each container is written where it occurs. */
  private stable?: StableTree;
  private readonly order = new StableOrder();
  private readonly stack: OpenContainer[] = [];
  private readonly members = new Phrases((name) => `${visible(name)} = `);
  private readonly types = new Phrases((name) => `${visible(name)}\n`);
  private offset = 0;

  constructor(
    private readonly data: Data,
    private readonly sink: TextSink,
  ) {}

  *write(): Task<void> {
    const { data } = this;
    if (!isModestTree(data)) this.stable = yield* StableTree.of(data, this.order);
    const parts = data.root.kind === 'map' && data.root.parts ? data.root : undefined;
    for (let i = 0; i < (parts?.count ?? 1); i++) {
      if (parts) {
        const { key, value } = parts.at(i);
        if (parts.parts === 'named') this.sink.add(`[${preview(key)}] = `);
        this.child(value, 0, 2 * i + 1);
      } else {
        this.value(data.root, 0);
      }
      while (!this.writeSome()) yield progress('Writing text', this.offset, data.inputBytes);
      if (isPause(i)) yield progress('Writing text', this.offset, data.inputBytes);
    }
  }

  /** Writes until a pause is due. Returns whether all that is open is written. */
  private writeSome(): boolean {
    const { stack } = this;
    for (let steps = 0; stack.length > 0; steps++) {
      if (isPause(steps)) return false;
      const open = stack[stack.length - 1];
      const { container } = open;
      if (open.valueIsDue || open.next < countOf(container)) this.nextChild(open);
      else {
        if (container.kind !== 'object' && container.lacking > 0)
          this.startLine(`missing: ${lackingNote(container.lacking)}\n`);
        stack.pop();
      }
    }
    return true;
  }

  private startLine(text: string, deeper = 0): void {
    this.sink.spaces(indentAt(this.stack.length + deeper));
    this.sink.add(text);
  }

  private nextChild(open: OpenContainer): void {
    const { container, node } = open;
    if (!open.valueIsDue) open.next++;
    const i = open.next - 1;
    if (container.kind === 'object') {
      this.startLine('');
      this.sink.put(this.members.of(container.names[i]));
      return this.child(container.at(i), node, i);
    }
    if (container.kind === 'list') {
      // Every insertion would shift the indices after it, so only a few are written, each on a line of its own.
      if (container.needsNumbering && i % ITEMS_PER_CHECKPOINT === 0) this.startLine(`(from [${i}] on)\n`);
      this.startLine(container.dimensions ? `${itemName(container, i)} = ` : '- ');
      return this.child(container.at(i), node, i);
    }
    const { key, value } = container.at(i);
    const literal = keyLiteral(key);
    if (literal !== undefined) {
      this.startLine(`[${literal}] = `);
      this.child(value, node, 2 * i + 1);
    } else if (open.valueIsDue) {
      open.valueIsDue = false;
      this.startLine('value = ');
      this.child(value, node, 2 * i + 1);
    } else {
      open.valueIsDue = true;
      this.startLine('key = ');
      this.child(key, node, 2 * i);
    }
  }

  private child(value: Value, parent: number, position: number): void {
    this.value(value, isContainer(value) && this.stable ? this.stable.tree.nodeAt(parent, position, value) : 0);
  }

  /** Writes a value and ends the line. For a container, it writes the type and leaves the children to `writeSome`. */
  private value(value: Value, node: number): void {
    const { sink, stack } = this;
    if (value.kind === 'scalar') return this.scalar(value);
    if (value.kind === 'text') return this.text(value);
    if (value.kind === 'bytes') return this.bytes((storedBytesOf(value) ?? value).source());
    if (value.kind === 'missing') return sink.add(`${preview(value)}\n`);
    if (value.kind === 'object' && value.digest) return sink.add(`${value.digest()}\n`);
    if (this.stable && node === NO_NODE)
      return sink.add(`→ ${this.stable.nameOf(this.stable.tree.nodeOf(value.id))}\n`);
    sink.put(this.types.of(value.type.shortName));
    this.offset = Math.max(this.offset, value.offset);
    stack.push({ node, container: this.order.of(value), next: 0, valueIsDue: false });
  }

  private scalar(value: ScalarValue): void {
    const { sink } = this;
    const { value: scalar, note } = value;
    if (value.isTagged) sink.add(`(${visible(value.type.shortName)}) `);
    if (typeof scalar === 'number' && !note) sink.number(scalar);
    else sink.add(withNote(scalarShown(value), note));
    sink.endLine();
  }

  private text(value: TextValue): void {
    const { content } = value;
    if (typeof content !== 'string' && this.sink.storedIfPlain(content)) return this.sink.endLine();
    let mayBeInvalid = false;
    this.sink.add('"');
    eachTextPiece(value, (piece) => {
      mayBeInvalid ||= piece.includes('\ufffd');
      this.sink.add(quote(piece).slice(1, -1));
    });
    if (!mayBeInvalid || typeof content === 'string') return this.sink.add('"\n');
    // Different invalid bytes decode to the same U+FFFD, so the bytes themselves are written too.
    this.sink.add('" from ');
    this.bytes(sliceSource(content.bytes.source, content.offset, content.length));
  }

  private bytes(source: ByteSource): void {
    const bytes = new Bytes(source);
    this.sink.add('byte[]\n');
    let done = 0;
    while (done < bytes.length) {
      const length = lineLength(bytes, done);
      this.startLine(`${hexBytes(bytes.peek(done, length))}\n`, 1);
      done += length;
    }
  }
}

/** The bytes that an image list shows lack its mask, so it is compared by the bytes that are stored. */
function storedBytesOf(value: BytesValue): BytesValue | undefined {
  const raw = value.picture && value.raw?.();
  const stored = raw?.kind === 'object' ? raw.at(0) : undefined;
  return stored?.kind === 'bytes' ? stored : undefined;
}
