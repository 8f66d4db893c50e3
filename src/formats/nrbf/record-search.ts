import { isPause, progress, type Task } from '../../bytes/task';
import type { Hit, OnHit } from '../../data/hit';
import { preview } from '../../data/previews';
import { Primitive } from '../../dotnet/primitives';
import type { ObjectGraph } from './data/graph';
import { type Held, heldAt, heldRecord } from './data/held';
import { StoredValues } from './data/stored-values';
import type { NrbfFile } from './records/nrbf-file';
import type { Shape } from './records/shapes';
import { Item, Slots } from './records/slots';

/** The RootId is the Int32 after a SerializationHeader's record type, [MS-NRBF] 2.6.1. */
const ROOT_ID = { offset: 1, length: 4 };

/** A record whose items are being walked. */
interface OpenRecord {
  record: number;
  slots: Slots;
  visitsItems: boolean;
}

/** Lists records of an NRBF file by what they are. It reads the index, not the tree, so it keeps up with huge files. */
export class RecordSearch {
  private readonly values: StoredValues;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly decoding: NrbfFile,
    private readonly layer: number,
  ) {
    this.values = new StoredValues(graph, layer);
  }

  /** The members and elements that hold `target`. */
  *referrers(target: number, onHit: OnHit): Task<void> {
    const { index } = this.graph;
    const id = index.id(target);
    const stream = index.streamOf(target);
    if (index.root(stream) === target) {
      const header = { offset: index.offset(index.streams.get(stream)) + ROOT_ID.offset, length: ROOT_ID.length };
      onHit({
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
        if (mayHold && slots.target() === target)
          onHit(this.slotHit(record, slots, this.preview(heldRecord(index, record))));
      },
    );
  }

  /** The objects of a type, or one member's values in them. */
  *instances(typeName: string, member: string | undefined, onHit: OnHit): Task<void> {
    yield* this.eachItem(
      (record, shape) => {
        if (shape.name === typeName && member === undefined) onHit(this.recordHit(record));
        return shape.name === typeName && member !== undefined;
      },
      (record, slots) => {
        if (slots.shape.members[slots.slot]?.name === member) onHit(this.slotHit(record, slots));
      },
    );
  }

  *boxes(primitive: Primitive, onHit: OnHit): Task<void> {
    yield* this.eachItem(
      (_, shape) => !shape.element.primitive,
      (record, slots) => {
        if (slots.kind === Item.Boxed && slots.primitive === primitive) onHit(this.slotHit(record, slots));
      },
    );
  }

  /** The strings with the same text as the string `original`. */
  *copies(original: number, onHit: OnHit): Task<void> {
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
          onHit(this.slotHit(record, slots));
      },
    );
  }

  /** A depth-first walk, in the order of the file. `enter` sees each record, and says whether to visit its items. */
  private *eachItem(
    enter: (record: number, shape: Shape) => boolean,
    visit: (record: number, slots: Slots) => void,
  ): Task<void> {
    const { index } = this.graph;
    const open: OpenRecord[] = [];
    let depth = -1;
    const push = (record: number): void => {
      const shape = index.shape(record);
      const visitsItems = enter(record, shape);
      if (shape.kind === 'string' || (!visitsItems && shape.element.primitive)) return;
      depth++;
      const slots = open[depth]?.slots ?? new Slots(index);
      open[depth] = { record, slots: slots.open(record), visitsItems };
    };
    for (let stream = 0, steps = 0; stream < index.streams.length; stream++) {
      push(index.streams.get(stream));
      while (depth >= 0) {
        const { record, slots, visitsItems } = open[depth];
        if (isPause(steps++)) yield progress('Searching', slots.offset, index.bytes.length);
        if (!slots.next()) {
          depth--;
          continue;
        }
        if (slots.kind === Item.NoSlot) continue;
        if (visitsItems) visit(record, slots);
        if (slots.kind === Item.Nested) push(slots.nested);
      }
    }
  }

  private preview(held: Held): string {
    return preview(this.values.of(held));
  }

  recordHit(record: number): Hit {
    const { graph } = this;
    const detail = this.preview(heldRecord(graph.index, record));
    return { layer: this.layer, ...graph.index.span(record), label: this.decoding.tree.title(record), detail };
  }

  slotHit(record: number, slots: Slots, detail?: string): Hit {
    const { tree } = this.decoding;
    const { offset, length, slot } = slots;
    const label =
      slots.shape.kind === 'stream'
        ? tree.title(slots.nested)
        : `${tree.title(record)} › ${tree.slotNamer(record)(slot)}`;
    return {
      layer: this.layer,
      offset,
      length,
      label,
      detail: detail ?? this.preview(heldAt(slots, slot)),
    };
  }
}
