import { decodeText } from '../../../bytes/encodings';
import { bytesPreview, count, plural, quote } from '../../../bytes/format';
import { sliceSource } from '../../../bytes/source';
import { endOf, type Span } from '../../../bytes/span';
import { pictureIn, pictureKindOf } from '../../../data/pictures';
import { elementName } from '../../../data/steps';
import { describe, Fields, textDetails } from '../../../decode/fields';
import { type Children, concat, leafNode, listOf, type Node, withEndsInView } from '../../../decode/node';
import { prefixedText } from '../../../dotnet/binary-reader';
import { Primitive } from '../../../dotnet/primitives';
import { propertyName } from '../../../dotnet/type-names';
import { HEADER_LENGTH, HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { primitiveDetails } from './primitives';
import { recordFields } from './record-fields';
import type { RecordIndex } from './record-index';
import { RECORDS, RecordType } from './record-types';
import { type ArrayHead, BinaryType, primitiveValue } from './records';
import { isByteArray, packedWidth } from './shapes';
import { Item, Slots } from './slots';

/** A stream's first records say what it holds, so this many are shown outside the collapsed ranges of a long list. */
const RECORDS_IN_VIEW = 12;
const BARE_MEMBER = "A member's value, with no tag: the class description gives its type";
const BARE_ELEMENT = "An element, with no tag: the array's record gives its type";
const RECORD_MEANINGS = RECORDS.map(([name, meaning]) => `${name}: ${meaning[0].toLowerCase()}${meaning.slice(1)}`);

/** Makes the record tree's nodes from the index and the bytes. */
export class RecordTree {
  constructor(private readonly index: RecordIndex) {}

  /** The header and the records of the stream with this record number. */
  streamRecords(record: number): Children {
    const { index } = this;
    const stream = index.streamOf(record);
    const header = this.plainRecord({ offset: index.offset(record), length: HEADER_LENGTH });
    const root = index.find(stream, index.rootId(stream));
    header.shown = `root #${index.rootId(stream)}`;
    if (root >= 0) header.link = index.span(root);
    return concat(listOf([header]), withEndsInView(this.items(record), RECORDS_IN_VIEW, 1));
  }

  /** How a record is named wherever it is mentioned: `Demo.A #1`, `int[4] #7`. */
  title(record: number): string {
    const { index } = this;
    const shape = index.shape(record);
    if (shape.kind === 'stream') return `Stream ${count(index.streamOf(record) + 1)}`;
    if (shape.kind === 'method' || shape.kind === 'external') return RECORDS[index.type(record)][0];
    const name = shape.kind === 'array' ? sizedArrayName(shape.shortName, index.array(record)) : shape.shortName;
    return `${name} #${index.id(record)}`;
  }

  /** Returns a function that names the record's members or elements by their position. */
  slotNamer(record: number): (slot: number) => string {
    const shape = this.index.shape(record);
    if (shape.kind === 'class') return (slot) => propertyName(shape.members[slot].name);
    if (shape.kind !== 'array') return () => '';
    const head = this.index.array(record);
    return (slot) => elementName(head, slot);
  }

  private items(record: number): Children {
    const slots = new Slots(this.index).open(record);
    const nameOf = this.slotNamer(record);
    return {
      count: slots.countItems(),
      at: (item) => {
        slots.seekItem(item);
        return this.itemNode(slots, nameOf);
      },
      indexAt(offset) {
        slots.seekOffset(offset);
        return offset < slots.start ? -1 : slots.item;
      },
    };
  }

  private itemNode(slots: Slots, nameOf: (slot: number) => string): Node {
    const { bytes } = this.index;
    const { offset, length, slot, filled } = slots;
    if (slots.kind === Item.NoSlot) return this.aside({ offset, length });
    const name = nameOf(slot);
    switch (slots.kind) {
      case Item.Bare: {
        const f = new Fields(bytes, offset, offset + length);
        primitiveValue(f, name, slots.primitive);
        const [node] = f.nodes;
        node.meaning ??= slots.shape.kind === 'class' ? BARE_MEMBER : BARE_ELEMENT;
        return node;
      }
      case Item.Boxed:
        return Object.assign(
          this.plainRecord({ offset, length }, name),
          primitiveDetails(bytes, slots.primitive, slots.valueOffset),
        );
      case Item.Nulls: {
        const node = this.plainRecord({ offset, length });
        if (filled === 0) return Object.assign(node, { shown: 'no nulls' });
        if (filled === 1) return Object.assign(node, { name, value: null });
        return Object.assign(node, {
          name: `${name} … ${nameOf(slot + filled - 1)}`,
          shown: `null × ${count(filled)}`,
        });
      }
      case Item.Reference:
        return this.reference(slots, name);
      case Item.Nested:
        return slots.shape.kind === 'stream' ? this.object(slots.nested) : this.nestedObject(slots, name);
    }
  }

  private reference(slots: Slots, name: string): Node {
    const { index } = this;
    const node = this.plainRecord(slots, name);
    const target = slots.target();
    const id = slots.referencedId;
    node.role = 'references';
    node.value = id;
    if (target < 0) {
      node.shown = `→ #${id}, ${index.isGrowing ? 'not indexed yet' : 'not found'}`;
      return node;
    }
    const text = index.shape(target).kind === 'string' ? this.textOf(target).value : undefined;
    node.shown = `→ ${typeof text === 'string' ? `${quote(text, 80)} #${id}` : this.title(target)}`;
    node.link = index.span(target);
    return node;
  }

  private nestedObject(slots: Slots, name: string): Node {
    const node = this.object(slots.nested);
    const shape = this.index.shape(slots.nested);
    const declared = slots.shape.kind === 'class' ? slots.shape.members[slots.slot] : slots.shape.element;
    const inline = shape.kind === 'class' && declared.kind !== BinaryType.Object;
    node.shown = shape.kind === 'string' ? undefined : node.name;
    node.name = name;
    node.object = { record: slots.nested, inline };
    return node;
  }

  private object(record: number): Node {
    const { index } = this;
    const shape = index.shape(record);
    const span = index.span(record);
    const node = this.plainRecord(span);
    if (shape.kind === 'method' || shape.kind === 'external') return node;
    node.name = this.title(record);
    node.object = { record, inline: false };
    node.role = shape.kind === 'string' ? 'payload' : 'typeMetadata';
    if (shape.kind === 'string') return Object.assign(node, this.textOf(record), { type: 'String' });
    const valuesStart = index.valuesStart(record);
    if (isByteArray(shape)) {
      node.content = { offset: valuesStart, length: endOf(span) - valuesStart };
      const source = sliceSource(index.bytes.source, valuesStart, node.content.length);
      if (pictureKindOf(source)) node.picture = () => pictureIn(source);
    }
    node.opens = true;
    node.type = shape.shortName;
    node.fullType = shape.library ? `${shape.name}, ${shape.library}` : shape.name;
    node.children = () =>
      concat(listOf(this.fields(span.offset, valuesStart)), this.values(record, valuesStart, node.content));
    return node;
  }

  private values(record: number, offset: number, content?: Span): Children {
    const { index } = this;
    const shape = index.shape(record);
    const length = endOf(index.span(record)) - offset;
    if (length === 0 || shape.kind === 'class' || shape.element.primitive === Primitive.None) return this.items(record);
    const shown = content ? bytesPreview(index.bytes, offset, length) : plural(index.elementCount(record), 'element');
    const packed = packedWidth(shape) > 0;
    const type = shape.shortName;
    return listOf([
      {
        name: 'Values',
        offset,
        length,
        role: 'payload',
        type,
        shown,
        packed,
        content,
        opens: !content,
        children: () => this.items(record),
      },
    ]);
  }

  /** A record that stands among values without being one, as a BinaryLibrary does. */
  private aside(span: Span): Node {
    const { bytes } = this.index;
    const node = this.plainRecord(span);
    if (bytes.u8(span.offset) !== RecordType.BinaryLibrary) return node;
    const name = prefixedText(bytes, span.offset + HeadLength.Library);
    const value = decodeText(bytes.peek(name.offset, name.length), 'utf8');
    return { ...node, role: 'typeMetadata', value, shown: value.split(',', 1)[0] };
  }

  /** A record that holds no values of other records. */
  private plainRecord({ offset, length }: Span, name?: string): Node {
    const type = this.index.bytes.u8(offset);
    const node = leafNode(name ?? RECORDS[type][0], offset, length, 'framing');
    node.meaning = RECORD_MEANINGS[type];
    if (length > 1) node.children = (): Children => listOf(this.fields(offset, offset + length));
    return node;
  }

  private fields(offset: number, end: number): Node[] {
    return describe(this.index.bytes, offset, end, recordFields);
  }

  private textOf(record: number): Pick<Node, 'value' | 'readMore'> {
    return textDetails(this.index.bytes, this.index.text(record), 'utf8');
  }
}

/** Puts the lengths in the first brackets: `int[][]` becomes `int[3][]`. */
function sizedArrayName(name: string, { lengths, lowerBounds }: ArrayHead): string {
  const sizes = lengths.map((length, i) =>
    lowerBounds?.[i] ? `${lowerBounds[i]}..${lowerBounds[i] + length - 1}` : length,
  );
  const afterTypeArguments = name.lastIndexOf('>') + 1;
  return name.slice(0, afterTypeArguments) + name.slice(afterTypeArguments).replace(/\[,*\]/, `[${sizes.join(', ')}]`);
}
