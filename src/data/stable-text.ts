import { Bytes } from '../bytes/bytes';
import { IntColumn } from '../bytes/columns';
import { count, hexBytes, quote, visible } from '../bytes/format';
import { type ByteSource, sliceSource } from '../bytes/source';
import { isPause, progress, type Task } from '../bytes/task';
import { Phrases, TextSink } from '../bytes/text-sink';
import { isModestTree, OutputBudget } from './budget';
import { childAt, countOf, documentsOf, isContainer, lackingNote } from './children';
import { indentAt } from './indent';
import { preview, scalarShown, withNote } from './previews';
import { NO_HOME, Reach } from './reach';
import { nameByContent } from './shared-names';
import { StableOrder } from './stable-order';
import { itemName, keyLiteral, ROOT } from './steps';
import { eachTextPiece } from './text';

import type { BytesValue, Container, Data, ScalarValue, TextValue, Value } from './value';

interface Frame {
  home: number;
  container: Container;
  next: number;
  /** In a map, whether the value of the last key is still to be written. */
  valueIsDue: boolean;
}

const BYTES_PER_LINE = 16;
const PATH_STEPS = 12;
const LANDMARK_ITEMS = 100;

/**
 * Writes the data one value to a line, for comparing. Nothing in it depends on ids or offsets: an object is
 * written where it is nearest the root and named elsewhere, and hashed collections are sorted.
 */
export class StableText {
  private readonly reach: Reach;
  /** Then each container is written where it stands, and needs no home. */
  private readonly isTree: boolean;
  private readonly order = new StableOrder();
  private readonly stack: Frame[] = [];
  /** By home: whether the path to its children has a position in it, which an insertion would shift. */
  private readonly shifts = new IntColumn();
  private names = new Map<number, string>();
  private readonly members = new Phrases((name) => `${visible(name)} = `);
  private readonly types = new Phrases((name) => `${visible(name)}\n`);
  private depths?: Int32Array;
  private offset = 0;

  constructor(
    private readonly data: Data,
    private readonly sink: TextSink,
  ) {
    this.isTree = isModestTree(data);
    const forecast = new OutputBudget(data.inputBytes).forecast();
    this.reach = new Reach(data, data.root, {
      hasDocuments: documentsOf(data.root) !== undefined,
      arrange: (container) => this.order.of(container),
      visit: forecast.visit,
      found: (container, home) => {
        forecast.found(container, home);
        const first =
          container.kind === 'map' && container.count > 0 ? childAt(this.order.of(container), 0) : undefined;
        const isNumbered = container.kind === 'list' || (first !== undefined && isContainer(first));
        this.shifts.push(isNumbered || this.mayShift(home) ? 1 : 0);
      },
    });
  }

  *write(): Task<void> {
    const { data, reach } = this;
    if (!this.isTree) yield* reach.walk();
    this.names = yield* nameByContent(
      reach,
      reach.sharedHomes().filter((home) => this.mayShift(home)),
    );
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

  private mayShift(home: number): boolean {
    return home > 0 && this.shifts.get(this.reach.holderOf(home)) === 1;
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
      if (container.needsLandmarks && i % LANDMARK_ITEMS === 0) this.startLine(`(from [${i}] on)\n`);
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
    this.value(value, isContainer(value) && !this.isTree ? this.reach.homeAt(holder, position, value) : 0);
  }

  /** Ends the line. */
  private value(value: Value, home: number): void {
    const { sink, stack } = this;
    if (value.kind === 'scalar') return this.scalar(value);
    if (value.kind === 'text') return this.text(value);
    if (value.kind === 'bytes') return this.bytes((storedBytesOf(value) ?? value).source());
    if (value.kind === 'missing') return sink.add(`${preview(value)}\n`);
    if (value.kind === 'object' && value.digest) return sink.add(`${value.digest()}\n`);
    if (home === NO_HOME) return sink.add(`→ ${this.nameOf(this.reach.homeOf(value.id))}\n`);
    const name = this.names.size > 0 ? this.names.get(home) : undefined;
    if (name === undefined) sink.put(this.types.of(value.type.shortName));
    else sink.add(`${name}\n`);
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
    for (let done = 0; done < bytes.length; done += BYTES_PER_LINE)
      this.startLine(`${hexBytes(bytes.peek(done, BYTES_PER_LINE))}\n`, 1);
  }

  private nameOf(home: number): string {
    const name = this.names.get(home);
    if (name !== undefined) return name;
    const { steps, start } = this.reach.pathOf(home, { most: PATH_STEPS });
    return `${ROOT}${this.reach.isTop(start) ? '' : `(${count(this.depth(home))} steps)`}${steps}`;
  }

  private depth(home: number): number {
    const { reach } = this;
    if (!this.depths) {
      this.depths = new Int32Array(reach.count);
      for (let at = 1; at < reach.count; at++) this.depths[at] = this.depths[reach.holderOf(at)] + 1;
    }
    return this.depths[home];
  }
}

/** An image list's mask is not among its bytes, so it is compared as it is stored. */
function storedBytesOf(value: BytesValue): BytesValue | undefined {
  const raw = value.picture && value.raw?.();
  const stored = raw?.kind === 'object' ? raw.at(0) : undefined;
  return stored?.kind === 'bytes' ? stored : undefined;
}
