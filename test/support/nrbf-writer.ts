/** Builds NRBF records by hand, for streams that no real writer makes or that are too large to keep. */
export class NrbfWriter {
  private buffer = Buffer.alloc(1 << 16);
  private used = 0;
  private flushed = 0;

  /** With a `sink`, the bytes are handed over as they come. */
  constructor(private readonly sink?: (chunk: Buffer) => void) {}

  get length(): number {
    return this.flushed + this.used;
  }

  u8(...values: number[]): this {
    this.room(values.length);
    for (const value of values) this.buffer[this.used++] = value;
    return this;
  }

  i32(...values: number[]): this {
    this.room(4 * values.length);
    for (const value of values) this.used = this.buffer.writeInt32LE(value, this.used);
    return this;
  }

  text(text: string): this {
    let length = Buffer.byteLength(text);
    this.room(length + 5);
    for (; length > 0x7f; length >>= 7) this.u8((length & 0x7f) | 0x80);
    this.u8(length).used += this.buffer.write(text, this.used);
    return this;
  }

  header(rootId = 1): this {
    return this.u8(0).i32(rootId, -1, 1, 0);
  }

  /** A member's type is a primitive's number, 'string', 'object', or a system class's name. */
  systemClass(id: number, name: string, members: [name: string, type: number | string][]): this {
    this.u8(4).i32(id).text(name).i32(members.length);
    for (const [member] of members) this.text(member);
    for (const [, type] of members)
      this.u8(typeof type === 'number' ? 0 : type === 'string' ? 1 : type === 'object' ? 2 : 3);
    for (const [, type] of members) {
      if (typeof type === 'number') this.u8(type);
      else if (type !== 'string' && type !== 'object') this.text(type);
    }
    return this;
  }

  sameClass(id: number, describedBy: number): this {
    return this.u8(1).i32(id, describedBy);
  }

  string(id: number, text: string): this {
    return this.u8(6).i32(id).text(text);
  }

  reference(id: number): this {
    return this.u8(9).i32(id);
  }

  objectArray(id: number, length: number): this {
    return this.u8(16).i32(id, length);
  }

  classArray(id: number, length: number, elementType: string): this {
    return this.u8(7).i32(id).u8(0).i32(1, length).u8(3).text(elementType);
  }

  /** Ends the stream, and gives all that a sink has not taken. */
  end(): Buffer {
    return this.u8(11).bytes();
  }

  bytes(): Buffer {
    const bytes = this.buffer.subarray(0, this.used);
    this.sink?.(bytes);
    return bytes;
  }

  private room(length: number): void {
    if (this.used + length <= this.buffer.length) return;
    if (this.sink) {
      this.sink(this.buffer.subarray(0, this.used));
      this.flushed += this.used;
      this.used = 0;
    }
    if (this.used + length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * (this.used + length));
  }
}

export const INT16 = 7;
export const INT32 = 8;

const ASSEMBLY = 'mscorlib, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089';

export const onlyNulls = (count: number) => new NrbfWriter().header().objectArray(1, count).u8(14).i32(count).end();

/** An array of `count` small objects, laid out as BinaryFormatter would: all references, then all objects. */
export function smallObjects(writer: NrbfWriter, count: number): Buffer {
  writer.header().classArray(1, count, 'Demo.Item');
  for (let i = 0; i < count; i++) writer.reference(i + 2);
  for (let i = 0; i < count; i++) {
    if (i === 0)
      writer.systemClass(2, 'Demo.Item', [
        ['Id', INT32],
        ['Kind', INT16],
      ]);
    else writer.sameClass(i + 2, 2);
    writer.i32(i).u8(i % 7, 0);
  }
  return writer.end();
}

/** A word of four to thirteen letters; about a third of them repeat. */
export function word(i: number): string {
  let seed = Math.imul(i % 3 === 0 ? i % 30_011 : i, 0x9e3779b1) >>> 0;
  let text = '';
  for (let letters = 4 + (seed % 10); letters > 0; letters--) {
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    text += String.fromCharCode(97 + ((seed >>> 16) % 26));
  }
  return text;
}

type KeyType = 'Int32' | 'String';
const typeArguments = (key: KeyType) => `[[System.${key}, ${ASSEMBLY}],[System.String, ${ASSEMBLY}]]`;
const pairType = (key: KeyType) => `System.Collections.Generic.KeyValuePair\`2${typeArguments(key)}`;

function dictionaryHead(writer: NrbfWriter, key: KeyType, count: number): NrbfWriter {
  const comparer = `System.Collections.Generic.GenericEqualityComparer\`1[[System.${key}, ${ASSEMBLY}]]`;
  writer.header().systemClass(1, `System.Collections.Generic.Dictionary\`2${typeArguments(key)}`, [
    ['Version', INT32],
    ['Comparer', comparer],
    ['HashSize', INT32],
    ['KeyValuePairs', `${pairType(key)}[]`],
  ]);
  writer
    .i32(count)
    .reference(2)
    .i32(Math.ceil(count * 1.2))
    .reference(3);
  return writer.systemClass(2, comparer, []).classArray(3, count, pairType(key));
}

function pairHead(writer: NrbfWriter, key: KeyType, index: number): NrbfWriter {
  if (index > 0) return writer.sameClass(-4 - 2 * index, -4);
  return writer.systemClass(-4, pairType(key), [
    ['key', key === 'Int32' ? INT32 : 'string'],
    ['value', 'string'],
  ]);
}

/** A Dictionary<int, string>, laid out as BinaryFormatter would. */
export function wordDictionary(writer: NrbfWriter, count: number): Buffer {
  dictionaryHead(writer, 'Int32', count);
  for (let i = 0; i < count; i++)
    pairHead(writer, 'Int32', i)
      .i32(i)
      .string(5 + 2 * i, word(i));
  return writer.end();
}

/** A Dictionary<string, string>, laid out as BinaryFormatter would. */
export function statsDictionary(stats: Record<string, string>): Buffer {
  const entries = Object.entries(stats);
  const writer = dictionaryHead(new NrbfWriter(), 'String', entries.length);
  for (const [i, [key, value]] of entries.entries())
    pairHead(writer, 'String', i)
      .string(4 + 2 * i, key)
      .string(5 + 2 * i, value);
  return writer.end();
}

/** An array of orders, each with an Int32, one of 200 shared customers, a Decimal, a DateTime and a string. */
export function orderArray(writer: NrbfWriter, count: number): Buffer {
  const [firstOrder, firstCustomer, firstString] = [2, count + 2, count + 202];
  const time = Buffer.alloc(8);
  writer.header().classArray(1, count, 'Shop.Order');
  for (let i = 0; i < count; i++) writer.reference(firstOrder + i);
  for (let i = 0; i < count; i++) {
    const scattered = Math.imul(i, 0x9e3779b1) >>> 0;
    if (i > 0) writer.sameClass(firstOrder + i, firstOrder);
    else
      writer.systemClass(firstOrder, 'Shop.Order', [
        ['Id', INT32],
        ['Customer', 'Shop.Customer'],
        ['Total', 5],
        ['Placed', 13],
        ['Note', 'string'],
      ]);
    time.writeBigInt64LE(638_000_000_000_000_000n + BigInt(scattered) * 70_001n);
    writer
      .i32(i)
      .reference(firstCustomer + (scattered % 200))
      .text(((scattered % 100_000) / 100).toFixed(2))
      .u8(...time)
      .string(firstString + i, word(i));
  }
  for (let i = 0; i < 200; i++) {
    if (i > 0) writer.sameClass(firstCustomer + i, firstCustomer);
    else writer.systemClass(firstCustomer, 'Shop.Customer', [['Name', 'string']]);
    writer.string(firstString + count + i, `Customer ${i}`);
  }
  return writer.end();
}
