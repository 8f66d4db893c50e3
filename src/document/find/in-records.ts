import { quote } from '../../bytes/format';
import { endOf, type Span } from '../../bytes/span';
import { eachStoredPiece } from '../../bytes/stored-text';
import { isPause, progress, type Task } from '../../bytes/task';
import { preview } from '../../data/previews';
import type { NrbfDecoding } from '../../decoders/nrbf/decoding';
import { Primitive } from '../../decoders/nrbf/primitives';
import { isByteArray, perShape, type Shape } from '../../decoders/nrbf/shapes';
import { Item, Slots } from '../../decoders/nrbf/slots';
import type { ObjectGraph } from '../../dotnet/graph';
import { type Held, heldAt, heldRecord } from '../../dotnet/held';
import { BIG_INTEGER, scalarReader } from '../../dotnet/known-values';
import { StoredValues } from '../../dotnet/stored-values';
import type { OnHit } from './hit';

/** Searches over the records of an NRBF file. They read the index, not the tree, so they keep up with huge files. */
export class RecordSearch {
  private readonly values: StoredValues;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly decoding: NrbfDecoding,
    private readonly layer: number,
    private readonly onHit: OnHit,
  ) {
    this.values = new StoredValues(graph, layer);
  }

  /** Type names, member names and values that contain `needle`, which is in lower case. */
  *text(needle: string): Task<void> {
    const { graph } = this;
    const { index } = graph;
    const has = (text: string): boolean => text.toLowerCase().includes(needle);
    const typeMatches = perShape((shape) => (shape.kind === 'class' || shape.kind === 'array') && has(shape.shortName));
    const memberMatches = perShape((shape) => shape.members.map((member) => has(member.name)));
    // Formatting every number is slow, and most searches cannot match one.
    const mayBeScalar =
      /^[\d.:+\-etz]+$/.test(needle) || needle.length <= 2 || ['true', 'false', 'nan', '-infinity'].some(has);
    const isMiss = new Uint8Array(index.count);
    const readerOf = perShape((shape) => scalarReader(graph, shape));
    const isWord = (record: number, shape: Shape, reading = readerOf(shape)?.(record)): boolean =>
      reading !== undefined && 'form' in reading && ['word', 'time', 'duration'].includes(reading.form);
    const isChars = (shape: Shape): boolean => shape.element.primitive === Primitive.Char;
    yield* this.eachItem(
      (record, shape) => {
        if (typeMatches(shape)) this.recordHit(record);
        else if (shape.kind === 'method' || isWord(record, shape) || shape.name === BIG_INTEGER) {
          if (has(this.preview(heldRecord(index, record)))) this.recordHit(record);
        } else if (isChars(shape)) {
          const start = index.offset(record) + shape.headLength;
          if (this.excerpt({ offset: start, length: endOf(index.span(record)) - start }, needle))
            this.recordHit(record);
        }
        return !isChars(shape) && !isByteArray(shape) && (mayBeScalar || !shape.element.primitive);
      },
      (record, slots) => {
        // A shared string is a hit wherever it is used, but is read again only if it matched.
        const target = slots.target();
        const isString = target >= 0 && index.shape(target).kind === 'string' && !isMiss[target];
        const excerpt = isString ? this.excerpt(index.text(target), needle) : undefined;
        if (isString && !excerpt) isMiss[target] = 1;
        const isScalar = mayBeScalar && (slots.kind === Item.Bare || slots.kind === Item.Boxed);
        if (
          excerpt ||
          memberMatches(slots.shape)[slots.slot] ||
          (isScalar && has(this.preview(heldAt(slots, slots.slot))))
        ) {
          this.slotHit(record, slots, excerpt);
        }
      },
    );
  }

  /** The members and elements that hold `target`. */
  *referrers(target: number): Task<void> {
    const { index } = this.graph;
    const id = index.id(target);
    const stream = index.streamOf(target);
    if (index.root(stream) === target) {
      const header = { offset: index.offset(index.streams.get(stream)) + 1, length: 4 };
      this.onHit({
        layer: this.layer,
        ...header,
        label: 'SerializationHeader › RootId',
        detail: 'the root of the stream',
      });
    }
    yield* this.eachItem(
      (_, shape) => shape.kind !== 'stream' && !shape.element.primitive,
      (record, slots) => {
        const mayHold = slots.kind === Item.Nested || (slots.kind === Item.Reference && slots.referencedId === id);
        if (mayHold && slots.target() === target) this.slotHit(record, slots, this.preview(heldRecord(index, record)));
      },
    );
  }

  /** The objects of a type, or one member's values in them. */
  *instances(typeName: string, member?: string): Task<void> {
    yield* this.eachItem(
      (record, shape) => {
        if (shape.name === typeName && member === undefined) this.recordHit(record);
        return shape.name === typeName && member !== undefined;
      },
      (record, slots) => {
        if (slots.shape.members[slots.slot]?.name === member) this.slotHit(record, slots);
      },
    );
  }

  *boxes(primitive: Primitive): Task<void> {
    yield* this.eachItem(
      (_, shape) => !shape.element.primitive,
      (record, slots) => {
        if (slots.kind === Item.Boxed && slots.primitive === primitive) this.slotHit(record, slots);
      },
    );
  }

  /** The strings with the same text as the string `original`. */
  *copies(original: number): Task<void> {
    const { index } = this.graph;
    const text = index.text(original);
    yield* this.eachItem(
      (_, shape) => !shape.element.primitive,
      (record, slots) => {
        if (
          slots.kind === Item.Nested &&
          index.shape(slots.nested).kind === 'string' &&
          index.bytes.areEqual(text, index.text(slots.nested))
        )
          this.slotHit(record, slots);
      },
    );
  }

  /** In the order of the file. `enter` sees each record, and says whether to visit its items. */
  private *eachItem(
    enter: (record: number, shape: Shape) => boolean,
    visit: (record: number, slots: Slots) => void,
  ): Task<void> {
    const { index } = this.graph;
    const open: { record: number; slots: Slots; visits: boolean }[] = [];
    let depth = -1;
    const push = (record: number): void => {
      const shape = index.shape(record);
      const visits = enter(record, shape);
      if (shape.kind === 'string' || (!visits && shape.element.primitive)) return;
      const frame = (open[++depth] ??= { record, slots: new Slots(index), visits });
      frame.record = record;
      frame.visits = visits;
      frame.slots.open(record);
    };
    for (let stream = 0, steps = 0; stream < index.streams.length; stream++) {
      for (push(index.streams.get(stream)); depth >= 0;) {
        const { record, slots, visits } = open[depth];
        if (isPause(steps++)) yield progress('Searching', slots.offset, index.bytes.length);
        if (!slots.next()) depth--;
        else if (slots.kind !== Item.Aside) {
          if (visits) visit(record, slots);
          if (slots.kind === Item.Nested) push(slots.nested);
        }
      }
    }
  }

  /** The text around the first match, quoted. */
  private excerpt(span: Span, needle: string): string | undefined {
    let found: string | undefined;
    let carried = '';
    eachStoredPiece({ bytes: this.graph.index.bytes, ...span, encoding: 'utf8' }, (piece) => {
      const text = carried + piece;
      const at = found ? -1 : text.toLowerCase().indexOf(needle);
      if (at >= 0) found = quote(at > 30 ? `…${text.slice(at - 20, at + 200)}` : text, 100);
      carried = text.slice(-needle.length);
    });
    return found;
  }

  private preview(held: Held): string {
    return preview(this.values.of(held));
  }

  private recordHit(record: number): void {
    const { graph } = this;
    const detail = this.preview(heldRecord(graph.index, record));
    this.onHit({ layer: this.layer, ...graph.index.span(record), label: this.decoding.tree.title(record), detail });
  }

  private slotHit(record: number, slots: Slots, detail?: string): void {
    const { tree } = this.decoding;
    const { offset, length, slot } = slots;
    const label =
      slots.shape.kind === 'stream'
        ? tree.title(slots.nested)
        : `${tree.title(record)} › ${tree.slotNamer(record)(slot)}`;
    this.onHit({
      layer: this.layer,
      offset,
      length,
      label,
      detail: detail ?? this.preview(heldAt(slots, slot)),
    });
  }
}
