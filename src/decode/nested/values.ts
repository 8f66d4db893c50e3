import { covers, endOf } from '../../bytes/span';
import { bytesAt, list, map, missing, object, scalar, text, typeNamed, valueBase } from '../../data/make';
import type { DataType, Entry, Value, ValueBase } from '../../data/value';
import { NestedReader, type NestedValue } from './reader';
import { isContainerToken, type Token } from './syntax';

/** Nested values as data. */
export class NestedValues {
  private readonly types = new Map<string, DataType>();

  constructor(
    private readonly reader: NestedReader,
    private readonly layer: number,
  ) {}

  of(value: NestedValue): Value {
    const { bytes, syntax } = this.reader;
    const { token, offset, length } = value;
    const base = valueBase({ layer: this.layer, offset, length }, this.typeOf(token));
    if (isContainerToken(token)) return this.container(value, base);
    const content = this.reader.contentOf(value);
    if (token.kind === 'text') return text(base, { bytes, ...content, encoding: 'utf8' });
    if (token.kind === 'bytes') return bytesAt(base, bytes, content);
    return { ...scalar(base, syntax.scalar(bytes, token, content)), framingBytes: length - content.length };
  }

  private container(value: NestedValue, base: ValueBase): Value {
    const { token, children } = value;
    const cursor = this.reader.childrenOf(value);
    const childAt = (position: number): Value =>
      position < children
        ? this.of(cursor.at(position))
        : missing({ layer: this.layer, offset: endOf(value), length: 0 }, 'the data stops before it');
    const positionAt = (offset: number): number => (covers(value, offset) ? cursor.indexAt(offset) : -1);
    const lacking = (count: number): number => (token.count ?? count) - count;
    if (token.kind === 'list') return { ...list(base, children, childAt, positionAt), lacking: lacking(children) };

    const entryAt = (offset: number): number => Math.floor(positionAt(offset) / 2);
    const members = this.reader.memberNames(value, cursor);
    if (members)
      return { ...object(base, members.names, (i) => childAt(2 * i + 1)), indexAt: entryAt, nameBytes: members.bytes };
    const entries = Math.ceil(children / 2);
    const at = (i: number): Entry => ({ key: childAt(2 * i), value: childAt(2 * i + 1) });
    return { ...map(base, entries, at, entryAt), lacking: lacking(entries) };
  }

  private typeOf({ type: name }: Token): DataType {
    const type = this.types.get(name) ?? { ...typeNamed(name), isStructural: true };
    this.types.set(name, type);
    return type;
  }
}
