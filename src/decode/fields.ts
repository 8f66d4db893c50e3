import type { Bytes } from '../bytes/bytes';
import { decodeText, type Encoding, ENCODING_NAMES } from '../bytes/encodings';
import { bytesPreview, hexBytes, plural } from '../bytes/format';
import type { Span } from '../bytes/span';
import { PREVIEW_BYTES, readStoredText, type TextStart } from '../bytes/stored-text';
import { type Children, gap, group, leafNode, type Node, type Role } from './node';
import { Damage, damageIn } from './problems';

/** A field's meaning: fixed words, or the details that follow from its value. */
export type About<T> = string | ((value: T) => Partial<Node>);

/** A bit field: its name, its width, and the meanings of its values. */
export type BitSpec = [name: string, width: number, about?: string | readonly string[] | ((raw: number) => string)];

type TypeNames = readonly [littleEndian: string, bigEndian: string];

const inBothByteOrders = (type: string): TypeNames => [`${type}, little-endian`, `${type}, big-endian`];
const INT32 = inBothByteOrders('Int32');
const MAX_UNSIGNED_WIDTH = 6;
/** By width in bytes. */
const UNSIGNED = Array.from({ length: MAX_UNSIGNED_WIDTH + 1 }, (_, width): TypeNames =>
  width === 1 ? ['Byte', 'Byte'] : inBothByteOrders(`UInt${width * 8}`),
);

/** Reads fields in order and names them: one call reads a field, returns its value and adds its node. */
export class Fields {
  nodes: Node[] = [];
  /** The role of the fields that follow. */
  role: Role = 'framing';
  littleEndian = true;

  /** A `quiet` reader makes no nodes: an index pass wants only the values. */
  constructor(
    readonly bytes: Bytes,
    public offset: number,
    public end: number,
    readonly quiet = false,
  ) {}

  get left(): number {
    return this.end - this.offset;
  }

  need(name: string, length: number): void {
    if (length > this.left) throw cutShort(name, this.offset, length, this.end);
  }

  /** Adds a leaf of `length` bytes. */
  leaf(name: string, length: number, details?: () => Partial<Node>): void {
    this.need(name, length);
    if (!this.quiet) this.nodes.push(Object.assign(leafNode(name, this.offset, length, this.role), details?.()));
    this.offset += length;
  }

  u8(name: string, about?: About<number>): number {
    return this.unsigned(name, 1, about);
  }

  u16(name: string, about?: About<number>): number {
    return this.unsigned(name, 2, about);
  }

  u32(name: string, about?: About<number>): number {
    return this.unsigned(name, 4, about);
  }

  int32(name: string, about?: About<number>): number {
    this.need(name, 4);
    return this.integer(name, 4, this.bytes.i32(this.offset, this.littleEndian), INT32, about);
  }

  /** An unsigned integer of one to six bytes. */
  unsigned(name: string, width: number, about?: About<number>): number {
    return this.integer(name, width, this.peekUnsigned(name, width), UNSIGNED[width], about);
  }

  /** A byte that picks one of `names`. */
  choice(name: string, names: readonly (string | undefined)[], meaning?: string): number {
    return this.u8(name, (value) => ({ ...namedNumber(value, names[value] ?? '(unknown)'), meaning }));
  }

  /** An integer that opens into bit fields, highest bits first. */
  bits(name: string, width: number, specs: readonly BitSpec[], about?: About<number>): number {
    const { offset, role, littleEndian } = this;
    return this.unsigned(name, width, (value) => ({
      shown: hexBytes(this.bytes.peek(offset, width)),
      bitFields: () =>
        bitFields(value.toString(2).padStart(width * 8, '0'), { offset, length: width }, littleEndian, role, specs),
      ...detailsOf(about, value),
    }));
  }

  /** Any number of bytes that open into bit fields, highest bits first. */
  bitString(name: string, length: number, specsOf: (data: Uint8Array) => BitSpec[], details: Partial<Node> = {}): void {
    this.leaf(name, length, () => {
      const { bytes, offset, role } = this;
      const read = (): Node[] => {
        const data = bytes.slice(offset, length);
        const digits = Array.from(data, (byte) => byte.toString(2).padStart(8, '0')).join('');
        return bitFields(digits, { offset, length }, false, role, specsOf(data));
      };
      return { shown: bytesPreview(bytes, offset, length), bitFields: read, ...details };
    });
  }

  /** A list of integers of one width, whose rows are made when they are asked for. */
  table(
    name: string,
    entries: number,
    width: number,
    entry: (index: number, value: number) => Partial<Node>,
    meaning?: string,
  ): void {
    const { bytes, offset, role, littleEndian } = this;
    const at = (index: number): Node => {
      const f = new Fields(bytes, offset + index * width, offset + entries * width);
      f.role = role;
      f.littleEndian = littleEndian;
      f.unsigned(`[${index}]`, width, (value) => entry(index, value));
      return f.nodes[0];
    };
    const indexAt = (place: number): number =>
      Math.max(-1, Math.min(entries - 1, Math.floor((place - offset) / width)));
    const children = (): Children => ({ count: entries, at, indexAt });
    if (entries > 0)
      this.leaf(name, entries * width, () => ({ shown: plural(entries, 'entry', 'entries'), meaning, children }));
  }

  /** Text of a known length. Returns all of it, so the caller bounds `length`. */
  text(name: string, length: number, encoding: Encoding, about?: About<string>): string {
    this.need(name, length);
    const value = decodeText(this.bytes.peek(this.offset, length), encoding);
    this.leaf(name, length, () => ({ value, type: ENCODING_NAMES[encoding], ...detailsOf(about, value) }));
    return value;
  }

  /** Text of any length, read only as far as it is shown. */
  longText(name: string, length: number, encoding: Encoding, meaning?: string): void {
    this.leaf(name, length, () => ({ meaning, ...textDetails(this.bytes, { offset: this.offset, length }, encoding) }));
  }

  /** Bytes with no inner structure. An empty range adds nothing. */
  blob(name: string, length: number, details: Partial<Node> = {}): void {
    if (length > 0)
      this.leaf(name, length, () => ({ shown: bytesPreview(this.bytes, this.offset, length), ...details }));
  }

  /** Puts the fields that `read` adds under one parent, even where damage stops it. */
  group<T>(name: string, read: () => T, details?: (value: T) => Partial<Node>): T {
    if (this.quiet) return read();
    const outer = this.nodes;
    const inner: Node[] = [];
    this.nodes = inner;
    let extra: Partial<Node> | undefined;
    try {
      const value = read();
      extra = details?.(value);
      return value;
    } finally {
      this.nodes = outer;
      if (inner.length > 0) outer.push(group(name, inner, extra));
    }
  }

  /** Runs `read` on the next `length` bytes. What it leaves, or cannot read, becomes a gap. */
  within(length: number, read: () => void): Damage | undefined {
    const { end, role } = this;
    this.end = Math.min(end, this.offset + length);
    const damage = damageIn(read);
    if (this.left > 0 && !this.quiet) this.nodes.push(gap('Not decoded', this.offset, this.end, damage?.message));
    this.offset = this.end;
    this.end = end;
    this.role = role;
    return damage;
  }

  private peekUnsigned(name: string, width: number): number {
    this.need(name, width);
    let value = 0;
    for (let i = 0; i < width; i++)
      value = value * 256 + this.bytes.u8(this.offset + (this.littleEndian ? width - 1 - i : i));
    return value;
  }

  private integer(name: string, width: number, value: number, types: TypeNames, about?: About<number>): number {
    if (!this.quiet) {
      const node = leafNode(name, this.offset, width, this.role);
      node.value = value;
      node.type = types[this.littleEndian ? 0 : 1];
      if (typeof about === 'function') Object.assign(node, about(value));
      else node.meaning = about;
      this.nodes.push(node);
    }
    this.offset += width;
    return value;
  }
}

/** The details of a number that stands for a name. */
export function namedNumber(value: number, note: string | undefined): Partial<Node> {
  return { shown: note ? `${value} ${note}` : String(value), note };
}

/** The fields that `read` finds in [offset, end), with a gap for the rest. */
export function describe(bytes: Bytes, offset: number, end: number, read: (f: Fields) => void): Node[] {
  const f = new Fields(bytes, offset, end);
  f.within(end - offset, () => read(f));
  return f.nodes;
}

export function cutShort(name: string, offset: number, length: number, end: number): Damage {
  const left = end - offset;
  const rest = left === 0 ? 'the data ends here' : `only ${plural(left, 'is', 'are')} left`;
  return new Damage(offset, `Cut short: ${name} needs ${plural(length, 'byte')}, and ${rest}.`);
}

/** The value of a text field, with a way to read on where it is long. */
export function textDetails(bytes: Bytes, span: Span, encoding: Encoding): Pick<Node, 'value' | 'type' | 'readMore'> {
  const read = (maxBytes: number): TextStart => readStoredText({ bytes, ...span, encoding }, maxBytes);
  const { text, complete } = read(PREVIEW_BYTES);
  return { value: text, type: ENCODING_NAMES[encoding], readMore: complete ? undefined : read };
}

/** Up to 17 bits from bit `at` on, highest first. Bits past the end are zeros. */
export function bitsAt(data: Uint8Array, at: number, width: number): number {
  const byte = at >> 3;
  const threeBytes = (data[byte] << 16) | (data[byte + 1] << 8) | data[byte + 2];
  return (threeBytes >> (24 - (at & 7) - width)) & ((1 << width) - 1);
}

function detailsOf<T>(about: About<T> | undefined, value: T): Partial<Node> | undefined {
  if (typeof about === 'function') return about(value);
  return about === undefined ? undefined : { meaning: about };
}

function meaningOfBits(about: BitSpec[2], value: number): string | undefined {
  if (typeof about === 'function') return about(value);
  return typeof about === 'string' ? about : about?.[value];
}

function bitFields(
  allDigits: string,
  span: Span,
  littleEndian: boolean,
  role: Role,
  specs: readonly BitSpec[],
): Node[] {
  let endBit = 0;
  return specs.map(([name, width, about]) => {
    const firstBit = endBit;
    endBit += width;
    const digits = allDigits.slice(firstBit, endBit);
    const value = parseInt(digits, 2);
    const meaning = meaningOfBits(about, value);
    let shown = digits;
    if (width > 1) shown += ` (${value})`;
    if (meaning) shown += ` ${meaning}`;
    const firstByte = firstBit >> 3;
    const endByte = (endBit + 7) >> 3;
    const offset = span.offset + (littleEndian ? span.length - endByte : firstByte);
    return { name, offset, length: endByte - firstByte, role, value, meaning, shown, bits: digits };
  });
}
