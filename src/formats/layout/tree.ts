import { bytesPreview, count, plural, quote, visible } from '../../bytes/format';
import { sevenBitWorking } from '../../bytes/seven-bit';
import { endOf } from '../../bytes/span';
import { scalarText } from '../../data/text';
import { textDetails } from '../../decode/fields';
import { type Children, concat, listOf, type Node, shownValue } from '../../decode/node';
import { Primitive } from '../../dotnet/primitives';
import type { Length, ListPart, Member, NumberPart, ObjectPart, TextPart } from './layout';
import { readNumber } from './numbers';
import type { Piece, Pieces } from './pieces';
import { terminatorWidth } from './texts';

const PREVIEWED_MEMBERS = 4;
const PREVIEWED_CHARACTERS = 40;

/** The records of a file with a layout. A member that takes no bytes gets no row. */
export class LayoutTree {
  constructor(private readonly pieces: Pieces) {}

  node(name: string, piece: Piece, meaning?: string): Node {
    const { part, offset, length } = piece;
    const node: Node = { name, offset, length, role: 'payload', type: part.type.simpleName, meaning };
    if (part.kind === 'number') return { ...node, ...this.number(part, piece) };
    if (part.kind === 'text') return { ...node, ...this.text(part, piece, meaning) };
    if (part.kind === 'list') return { ...node, ...this.list(part, piece, meaning) };
    if (part.kind === 'object') return length > 0 ? { ...node, ...this.object(part, piece) } : node;
    const value = this.pieces.unwrap(piece);
    if (!value) return { ...node, role: 'framing', value: null, working: 'A bool that is false, so no value follows' };
    const inner = this.node('Value', value, meaning);
    const flag: Node = {
      name: 'HasValue',
      offset,
      length: 1,
      role: 'framing',
      value: true,
      type: 'bool',
      meaning: 'A value follows',
    };
    return { ...node, shown: shownValue(inner), children: () => listOf(value.length > 0 ? [flag, inner] : [flag]) };
  }

  private number(part: NumberPart, { offset, length }: Piece): Partial<Node> {
    const { bytes } = this.pieces;
    const { form, value, note } = readNumber(bytes, part, offset);
    const isSevenBit = part.width === 0 && part.primitive !== Primitive.Char;
    const byteOrder = part.width > 1 ? `, ${part.isBigEndian ? 'big' : 'little'}-endian` : '';
    const text = form === 'char' ? `'${visible(String(value))}'` : scalarText(value);
    return {
      value,
      shown: note ? `${text} ${note}` : text,
      type: part.type.simpleName + (isSevenBit ? ', 7-bit' : byteOrder),
      working: isSevenBit ? sevenBitWorking(bytes.slice(offset, length)) : undefined,
    };
  }

  private prefix(name: string, length: Length, offset: number, meaning: string): Node[] {
    return length.by === 'prefix'
      ? [{ ...this.node(name, this.pieces.at(length.part, offset), meaning), role: 'framing' }]
      : [];
  }

  private text(part: TextPart, piece: Piece, meaning?: string): Partial<Node> {
    const { bytes } = this.pieces;
    const span = this.pieces.text(part, piece);
    const { type, ...details } = textDetails(bytes, span, part.encoding);
    if (span.length === piece.length) return details;
    const rest = { offset: endOf(span), length: endOf(piece) - endOf(span) };
    const children = (): Children => {
      const nodes: Node[] = [
        ...this.prefix(
          'Length',
          part.length,
          piece.offset,
          `The length of the text in ${part.unit === 'chars' ? 'characters' : 'bytes'}`,
        ),
        { name: 'Text', ...span, role: 'payload', type, meaning, ...details },
        {
          name: terminatorWidth(part) > 0 ? 'Terminator' : 'Padding',
          ...rest,
          role: 'framing',
          shown: bytesPreview(bytes, rest.offset, rest.length),
        },
      ];
      return listOf(nodes.filter(({ length }) => length > 0));
    };
    return { ...details, children };
  }

  private list(part: ListPart, piece: Piece, meaning?: string): Partial<Node> {
    const items = this.pieces.items(part, piece);
    const prefix = (): Children => listOf(this.prefix('Count', part.length, piece.offset, 'How many items follow'));
    if (part.shows === 'bytes') {
      const content = { offset: items.start, length: items.count };
      const details = { content, shown: bytesPreview(this.pieces.bytes, content.offset, content.length) };
      const data: Node[] =
        content.length > 0 ? [{ name: 'Bytes', ...content, role: 'payload', meaning, ...details }] : [];
      return items.start === piece.offset ? details : { ...details, children: () => concat(prefix(), listOf(data)) };
    }
    const rows: Children = {
      count: items.count,
      indexAt: items.indexAt,
      at: (i) => this.node(`[${i}]`, items.at(i), meaning),
    };
    return {
      shown: (items.count < items.declared ? `${count(items.count)} of ` : '') + plural(items.declared, 'item'),
      children: piece.length > 0 ? () => concat(prefix(), rows) : undefined,
    };
  }

  private object(part: ObjectPart, piece: Piece): Partial<Node> {
    const members = this.pieces.members(part, piece);
    const previews = members.slice(0, PREVIEWED_MEMBERS).map((member) => {
      if (member?.part.kind === 'number') return this.number(member.part, member).shown;
      if (member?.part.kind === 'text')
        return quote(String(this.text(member.part, member).value), PREVIEWED_CHARACTERS);
      return member ? '…' : 'null';
    });
    return {
      shown: `{ ${[...previews, ...(members.length > previews.length ? ['…'] : [])].join(', ')} }`,
      children: () =>
        listOf(
          members.flatMap((member, i) =>
            member?.length ? this.node(part.names[i], member, meaningOf(part.members[i])) : [],
          ),
        ),
    };
  }
}

function meaningOf({ where, condition, count: countField }: Member): string | undefined {
  const sentences = [
    where && `Declared at ${where}`,
    condition && `Read because ${condition.name} ${condition.range ? 'has a value that [If] allows' : 'is set'}`,
    countField && `${countField.name} gives its count`,
  ];
  return sentences.filter(Boolean).join('. ') || undefined;
}
