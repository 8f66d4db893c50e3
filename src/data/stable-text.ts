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
import { StableHomes } from './stable-homes';
import { StableOrder } from './stable-order';
import { itemName, keyLiteral } from './steps';
import { eachTextPiece } from './text';
import type { BytesValue, Container, Data, ScalarValue, TextValue, Value } from './value';

interface Frame {
  home: number;
  container: Container;
  next: number;
  /** In a map, whether the value of the last key is still to be written. */
  valueIsDue: boolean;
}

const LANDMARK_ITEMS = 100;

/**
 * Writes the data one value to a line, for comparing. Nothing in it depends on ids or offsets: an object is
 * written once and named elsewhere, and hashed collections are sorted.
 */
export class StableText {
  /** Absent for a tree, in which each container is written where it stands. */
  private homes?: StableHomes;
  private readonly order = new StableOrder();
  private readonly stack: Frame[] = [];
  private readonly members = new Phrases((name) => `${visible(name)} = `);
  private readonly types = new Phrases((name) => `${visible(name)}\n`);
  private offset = 0;

  constructor(
    private readonly data: Data,
    private readonly sink: TextSink,
  ) {}

  *write(): Task<void> {
    const { data } = this;
    if (!isModestTree(data)) this.homes = yield* StableHomes.of(data, this.order);
    const parts = data.root.kind === 'map' && data.root.parts ? data.root : undefined;
    for (let i = 0; i < (parts?.count ?? 1); i++) {
      const part = parts?.at(i);
      if (part && parts?.parts === 'named') this.sink.add(`[${preview(part.key)}] = `);
      if (part) this.child(part.value, 0, 2 * i + 1);
      else this.value(data.root, 0);
      while (!this.writeSome()) yield progress('Writing text', this.offset, data.inputBytes);
      if (isPause(i)) yield progress('Writing text', this.offset, data.inputBytes);
    }
  }

  /** Returns whether all that is open is written. */
  private writeSome(): boolean {
    const { stack } = this;
    for (let steps = 0; stack.length > 0; steps++) {
      if (isPause(steps)) return false;
      const frame = stack[stack.length - 1];
      const { container } = frame;
      if (frame.valueIsDue || frame.next < countOf(container)) this.nextChild(frame);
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

  private nextChild(frame: Frame): void {
    const { container, home } = frame;
    const i = frame.valueIsDue ? frame.next - 1 : frame.next++;
    if (container.kind === 'object') {
      this.startLine('');
      this.sink.put(this.members.of(container.names[i]));
      return this.child(container.at(i), home, i);
    }
    if (container.kind === 'list') {
      // Numbers would shift with every insertion, so only a few stand, each on a line of its own.
      if (container.needsNumbering && i % LANDMARK_ITEMS === 0) this.startLine(`(from [${i}] on)\n`);
      this.startLine(container.dimensions ? `${itemName(container, i)} = ` : '- ');
      return this.child(container.at(i), home, i);
    }
    const { key, value } = container.at(i);
    const literal = keyLiteral(key);
    frame.valueIsDue = literal === undefined && !frame.valueIsDue;
    this.startLine(literal !== undefined ? `[${literal}] = ` : frame.valueIsDue ? 'key = ' : 'value = ');
    if (frame.valueIsDue) this.child(key, home, 2 * i);
    else this.child(value, home, 2 * i + 1);
  }

  private child(value: Value, holder: number, position: number): void {
    this.value(value, isContainer(value) && this.homes ? this.homes.reach.nodeAt(holder, position, value) : 0);
  }

  /** Ends the line. */
  private value(value: Value, home: number): void {
    const { sink, stack } = this;
    if (value.kind === 'scalar') return this.scalar(value);
    if (value.kind === 'text') return this.text(value);
    if (value.kind === 'bytes') return this.bytes((storedBytesOf(value) ?? value).source());
    if (value.kind === 'missing') return sink.add(`${preview(value)}\n`);
    if (value.kind === 'object' && value.digest) return sink.add(`${value.digest()}\n`);
    if (this.homes && home === NO_NODE) return sink.add(`→ ${this.homes.nameOf(this.homes.reach.nodeOf(value.id))}\n`);
    sink.put(this.types.of(value.type.shortName));
    this.offset = Math.max(this.offset, value.offset);
    stack.push({ home, container: this.order.of(value), next: 0, valueIsDue: false });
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
    this.sink.add('" from ');
    this.bytes(sliceSource(content.bytes.source, content.offset, content.length));
  }

  private bytes(source: ByteSource): void {
    const bytes = new Bytes(source);
    this.sink.add('byte[]\n');
    for (let done = 0; done < bytes.length;) {
      const length = lineLength(bytes, done);
      this.startLine(`${hexBytes(bytes.peek(done, length))}\n`, 1);
      done += length;
    }
  }
}

/** An image list's mask is not among its bytes, so it is compared as it is stored. */
function storedBytesOf(value: BytesValue): BytesValue | undefined {
  const raw = value.picture && value.raw?.();
  const stored = raw?.kind === 'object' ? raw.at(0) : undefined;
  return stored?.kind === 'bytes' ? stored : undefined;
}
