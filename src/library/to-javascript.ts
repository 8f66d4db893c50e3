import { Bytes } from '../bytes/bytes';
import { count, hex } from '../bytes/format';
import { lackingNote } from '../data/children';
import { hasDistinctNames } from '../data/map-keys';
import { keyName, readText } from '../data/text';
import {
  type Data,
  type ListValue,
  type MapValue,
  NO_ID,
  type ObjectValue,
  type Scalar,
  type ScalarValue,
  type Value,
} from '../data/value';
import { BIG_INTEGER } from '../dotnet/primitives';
import { ParseError } from './parse-error';

/**
 * The number of values is limited to this plus VALUES_PER_BYTE for each byte of input. Five bytes can stand for two
 * billion nulls, whereas any other value takes at least one bit.
 */
const BASE_VALUE_BUDGET = 8_000_000;
const VALUES_PER_BYTE = 8;
/** The same kind of limit for copied bytes: many pictures can share one array, and each gets a copy. */
const BASE_COPY_BUDGET = 256_000_000;
/** Past these, JavaScript engines end the process or slow to a halt. */
const MAX_ITEMS = 100_000_000;
const MAX_KEYS = 8_000_000;
const MAX_TEXT_BYTES = 500_000_000;
/** Converted values are kept in pages by id, since a Map holds at most 16 million entries. */
const PAGE_BITS = 12;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

type Fields = Record<string, unknown>;

/** A value and all that it reaches. What is one object in the file is one in JavaScript. */
export function toJavaScript(data: Data, root: Value): unknown {
  return new Converter(data).convert(root);
}

class Converter {
  private readonly pagesOfConverted = new Map<number, unknown[]>();
  /** Containers that are made but still empty. They are filled from this list, so that deep data needs no recursion. */
  private readonly unfilled: (() => void)[] = [];
  private valuesLeft: number;
  private copiedBytesLeft: number;

  constructor(data: Data) {
    this.valuesLeft = BASE_VALUE_BUDGET + VALUES_PER_BYTE * data.inputBytes;
    this.copiedBytesLeft = BASE_COPY_BUDGET + VALUES_PER_BYTE * data.inputBytes;
  }

  convert(root: Value): unknown {
    const result = this.of(root);
    while (this.unfilled.length > 0) {
      const fill = this.unfilled.pop()!;
      fill();
    }
    return result;
  }

  private of(value: Value): unknown {
    if (value.id === NO_ID || (value.kind === 'scalar' && !value.cost)) return this.make(value);
    const pageNumber = value.id >>> PAGE_BITS;
    let page = this.pagesOfConverted.get(pageNumber);
    if (!page) {
      page = [];
      this.pagesOfConverted.set(pageNumber, page);
    }
    const slot = value.id & PAGE_MASK;
    page[slot] ??= this.make(value);
    return page[slot];
  }

  private make(value: Value): unknown {
    if (value.kind === 'bytes') this.copiedBytesLeft -= value.size;
    if (value.kind === 'text') this.copiedBytesLeft -= value.content.length;
    if (this.copiedBytesLeft < 0)
      refuse(value, 'Texts or bytes that are repeated by reference make this far larger than the input');
    switch (value.kind) {
      case 'scalar':
        return scalarOf(value);
      case 'text':
        if (value.content.length > MAX_TEXT_BYTES) refuse(value, 'This text is longer than a JavaScript string can be');
        return readText(value, Infinity).text;
      case 'bytes':
        return new Bytes(value.source()).slice(0, value.size);
      case 'missing':
        return { $missing: value.reason };
      case 'object':
        return this.object(value);
      case 'list':
        return this.list(value);
      case 'map':
        return this.map(value);
    }
  }

  private spend(value: Value, items: number, maxItems = MAX_ITEMS): void {
    if (items > maxItems) refuse(value, `${count(items)} items are more than JavaScript holds in one place`);
    this.valuesLeft -= items;
    if (this.valuesLeft < 0) refuse(value, 'Long runs of nulls make this far more values than the input has bytes');
  }

  private object(value: ObjectValue): Fields {
    const fields: Fields = value.isTagged ? { $type: value.type.name } : {};
    this.spend(value, value.names.length);
    this.unfilled.push(() => value.names.forEach((name, i) => define(fields, name, this.of(value.at(i)))));
    return fields;
  }

  private array(value: ListValue | MapValue, length: number, at: (index: number) => unknown): unknown[] {
    const items: unknown[] = [];
    this.spend(value, length);
    this.unfilled.push(() => {
      for (let i = 0; i < length; i++) items.push(at(i));
      if (value.lacking > 0) items.push({ $missing: lackingNote(value.lacking) });
    });
    return items;
  }

  private list(value: ListValue): unknown {
    const { lengths = [], lowerBounds } = value.dimensions ?? {};
    const sizes = lengths.length < 2 || value.lacking > 0 ? [value.count] : lengths;
    const dimension = (rank: number, before: number): unknown[] =>
      this.array(value, sizes[rank], (i) => {
        const position = before * sizes[rank] + i;
        return rank + 1 < sizes.length ? dimension(rank + 1, position) : this.of(value.at(position));
      });
    return lowerBounds ? { lowerBounds: [...lowerBounds], items: dimension(0, 0) } : dimension(0, 0);
  }

  private map(value: MapValue): unknown {
    if (value.parts === 'numbered') return this.array(value, value.count, (i) => this.of(value.at(i).value));
    if (!hasDistinctNames(value, { allowsMarkers: true }))
      return this.array(value, value.count, (i) => {
        const entry = value.at(i);
        return { key: this.of(entry.key), value: this.of(entry.value) };
      });
    const fields: Fields = {};
    this.spend(value, value.count, MAX_KEYS);
    this.unfilled.push(() => {
      for (let i = 0; i < value.count; i++) {
        const entry = value.at(i);
        define(fields, keyName(entry.key) ?? '', this.of(entry.value));
      }
    });
    return fields;
  }
}

/** A type always gives the same kind of value: a small Int64 is a bigint too. */
function scalarOf({ form, value, type }: ScalarValue): Scalar {
  const isWide =
    form === 'digits' ? type.name.startsWith(BIG_INTEGER) : form === 'integer' && /^System\.U?Int64$/.test(type.name);
  return isWide && value !== null ? BigInt(value) : value;
}

/**
 * Assigning to `__proto__` would change the object's prototype, and assigning over a frozen one's member would fail.
 */
function define(fields: Fields, key: string, value: unknown): void {
  if (key in fields)
    Object.defineProperty(fields, key, { value, enumerable: true, writable: true, configurable: true });
  else fields[key] = value;
}

function refuse(value: Value, cause: string): never {
  throw new ParseError(`At ${hex(value.offset)}: ${cause}. Use open() to read it in parts.`, value);
}
