import { Bytes } from '../bytes/bytes';
import { IntColumn } from '../bytes/columns';
import { count, hexBytes, quote, visible } from '../bytes/format';
import { type ByteSource, sliceSource } from '../bytes/source';
import { isPause, progress, type Task } from '../bytes/task';
import { OutputBudget } from './budget';
import { countOf, documentsOf, isContainer, lackingNote } from './children';
import { preview, scalarShown, withNote } from './previews';
import { NO_HOME, Reach } from './reach';
import { nameByContent } from './shared-names';
import { StableOrder } from './stable-order';
import { itemName, keyLiteral, ROOT } from './steps';
import { eachTextPiece } from './text';
import { indent, type TextSink } from './text-sink';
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
  private readonly order = new StableOrder();
  private readonly stack: Frame[] = [];
  /** By home: whether the path to its children has a position in it, which an insertion would shift. */
  private readonly shifts = new IntColumn();
  private names = new Map<number, string>();
  private depths?: Int32Array;
  private offset = 0;

  constructor(
    private readonly data: Data,
    private readonly sink: TextSink,
  ) {
    const forecast = new OutputBudget(data.inputBytes).forecast();
    this.reach = new Reach(data, data.root, {
      hasDocuments: documentsOf(data.root) !== undefined,
      arrange: (container) => this.order.of(container),
      visit: forecast.visit,
      enter: (container, home) => {
        forecast.enter(container, home);
        const isNumbered =
          container.kind === 'list' ||
          (container.kind === 'map' && container.count > 0 && isContainer(container.at(0).key));
        this.shifts.push(isNumbered || this.mayShift(home) ? 1 : 0);
      },
    });
  }

  *write(): Task<void> {
    const { data, stack, reach } = this;
    yield* reach.walk();
    this.names = yield* nameByContent(
      reach,
      reach.sharedHomes().filter((home) => this.mayShift(home)),
    );
    const parts = data.root.kind === 'map' && data.root.parts ? data.root : undefined;
    for (let i = 0, steps = 0; i < (parts?.count ?? 1); i++) {
      const part = parts?.at(i);
      if (!part) this.line('', data.root, 0);
      else this.child(parts?.parts === 'named' ? `[${preview(part.key)}] = ` : '', part.value, 0, 2 * i + 1);
      while (stack.length > 0) {
        const frame = stack[stack.length - 1];
        const { container } = frame;
        if (frame.valueIsDue || frame.next < countOf(container)) this.nextChild(frame);
        else {
          if (container.kind !== 'object' && container.lacking > 0)
            this.sink.add(`${indent(stack.length)}missing: ${lackingNote(container.lacking)}\n`);
          stack.pop();
        }
        if (isPause(steps++)) yield progress('Writing text', this.offset, data.inputBytes);
      }
    }
  }

  private mayShift(home: number): boolean {
    return home > 0 && this.shifts.get(this.reach.holderOf(home)) === 1;
  }

  private nextChild(frame: Frame): void {
    const { container, home } = frame;
    const i = frame.valueIsDue ? frame.next - 1 : frame.next++;
    if (container.kind === 'object') return this.child(`${visible(container.names[i])} = `, container.at(i), home, i);
    // Numbers would shift with every insertion, so only a few stand, each on a line of its own.
    if (container.kind === 'list' && container.needsLandmarks && i % LANDMARK_ITEMS === 0)
      this.sink.add(`${indent(this.stack.length)}(from [${i}] on)\n`);
    if (container.kind === 'list')
      return this.child(container.dimensions ? `${itemName(container, i)} = ` : '- ', container.at(i), home, i);
    const { key, value } = container.at(i);
    const literal = keyLiteral(key);
    if (literal !== undefined) return this.child(`[${literal}] = `, value, home, 2 * i + 1);
    frame.valueIsDue = !frame.valueIsDue;
    if (frame.valueIsDue) this.child('key = ', key, home, 2 * i);
    else this.child('value = ', value, home, 2 * i + 1);
  }

  private child(label: string, value: Value, holder: number, position: number): void {
    this.line(label, value, isContainer(value) ? this.reach.homeAt(holder, position, value) : NO_HOME);
  }

  private line(label: string, value: Value, home: number): void {
    const { sink, stack } = this;
    sink.add(indent(stack.length) + label);
    if (value.kind === 'scalar') return this.scalar(value);
    if (value.kind === 'text') return this.text(value);
    if (value.kind === 'bytes') return this.bytes((storedBytesOf(value) ?? value).source());
    if (value.kind === 'missing') return sink.add(`${preview(value)}\n`);
    if (value.kind === 'object' && value.digest) return sink.add(`${value.digest()}\n`);
    if (home === NO_HOME) return sink.add(`→ ${this.nameOf(this.reach.homeOf(value.id))}\n`);
    sink.add(`${this.names.get(home) ?? visible(value.type.shortName)}\n`);
    this.offset = Math.max(this.offset, value.offset);
    stack.push({ home, container: this.order.of(value), next: 0, valueIsDue: false });
  }

  private scalar(value: ScalarValue): void {
    const type = value.isTagged ? `(${visible(value.type.shortName)}) ` : '';
    this.sink.add(`${type}${withNote(scalarShown(value), value.note)}\n`);
  }

  private text(value: TextValue): void {
    let mayBeInvalid = false;
    this.sink.add('"');
    eachTextPiece(value, (piece) => {
      mayBeInvalid ||= piece.includes('\ufffd');
      this.sink.add(quote(piece).slice(1, -1));
    });
    const { content } = value;
    if (!mayBeInvalid || typeof content === 'string') return this.sink.add('"\n');
    this.sink.add('" from ');
    this.bytes(sliceSource(content.bytes.source, content.offset, content.length));
  }

  private bytes(source: ByteSource): void {
    const bytes = new Bytes(source);
    this.sink.add('byte[]\n');
    for (let done = 0; done < bytes.length; done += BYTES_PER_LINE)
      this.sink.add(`${indent(this.stack.length + 1)}${hexBytes(bytes.peek(done, BYTES_PER_LINE))}\n`);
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
