import type { Bytes } from '../../bytes/bytes';
import { byteSize } from '../../bytes/format';
import { MemoryStore } from '../../bytes/source';
import { Damage, damageIn } from '../problems';

const HISTORY = 1 << 15;
const LONGEST_MATCH = 258;
const INPUT_BLOCK = 1 << 16;
/** More than a block's header can take, so that it is read without refilling. */
const INPUT_MARGIN = 1024;

// RFC 1951 3.2.5
const LENGTH_EXTRA = Uint8Array.from({ length: 29 }, (_, i) => (i < 8 || i === 28 ? 0 : (i >> 2) - 1));
const DISTANCE_EXTRA = Uint8Array.from({ length: 30 }, (_, i) => (i < 4 ? 0 : (i >> 1) - 1));
const LENGTH_BASE = bases(LENGTH_EXTRA, 3).fill(LONGEST_MATCH, 28);
const DISTANCE_BASE = bases(DISTANCE_EXTRA, 1);
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

function bases(extra: Uint8Array, first: number): Uint16Array {
  return Uint16Array.from(extra, (bits) => (first += 1 << bits) - (1 << bits));
}

/** RFC 1951 3.2.2. Indexed by the next bits of input; an entry is symbol × 16 + code length, or 0 for no code. */
function huffmanTable(lengths: Uint8Array): Uint16Array | undefined {
  const table = new Uint16Array(1 << Math.max(1, ...lengths));
  for (let length = 1, code = 0; 1 << length <= table.length; length++, code <<= 1) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
      if (code >= 1 << length) return undefined;
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed |= ((code >> bit) & 1) << (length - 1 - bit);
      for (let i = reversed; i < table.length; i += 1 << length) table[i] = (symbol << 4) | length;
    }
  }
  return table;
}

const FIXED_LITERALS = huffmanTable(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280));
const FIXED_DISTANCES = huffmanTable(new Uint8Array(32).fill(5));

/** Streams a deflate stream out in chunks. Unlike a library, it says where the stream ends or breaks. */
export class Inflater {
  /** Set once the last chunk has been returned. */
  done = false;
  damage?: Damage;
  private readonly output: Uint8Array;
  private written = 0;
  private readonly input: Uint8Array;
  private inputStart: number;
  private inputBits = 0;
  private bit = 0;
  private isLastBlock = false;
  private storedLeft = 0;
  private literals?: Uint16Array;
  private distances: Uint16Array = new Uint16Array(0);

  constructor(
    private readonly bytes: Bytes,
    start: number,
    private readonly end: number,
    private readonly chunkSize = 1 << 18,
  ) {
    this.inputStart = start;
    this.input = new Uint8Array(Math.min(INPUT_BLOCK, end - start) + INPUT_MARGIN);
    this.output = new Uint8Array(HISTORY + chunkSize + LONGEST_MATCH);
  }

  /** The first byte that has not been read. */
  get offset(): number {
    return Math.min(this.end, this.inputStart + ((this.bit + 7) >> 3));
  }

  /** The next bytes of output, valid until the next call. */
  next(): Uint8Array {
    if (this.written > HISTORY) {
      this.output.copyWithin(0, this.written - HISTORY, this.written);
      this.written = HISTORY;
    }
    const from = this.written;
    const [full, pause] = [from + this.chunkSize, this.offset + INPUT_BLOCK];
    this.damage = damageIn(() => {
      while (this.written < full && this.offset < pause && !this.done) this.step(full);
    });
    if (this.damage) this.done = true;
    return this.output.subarray(from, this.written);
  }

  private step(full: number): void {
    this.refill();
    if (this.literals) this.compressed(this.literals, full);
    else if (this.storedLeft > 0) this.stored(full);
    else if (this.isLastBlock) this.done = true;
    else this.blockHeader();
  }

  private refill(): void {
    if (this.bit + INPUT_MARGIN * 8 < this.inputBits || this.inputStart + (this.inputBits >> 3) === this.end) return;
    this.inputStart += this.bit >> 3;
    this.bit &= 7;
    const length = Math.min(INPUT_BLOCK, this.end - this.inputStart);
    this.bytes.source.readInto(this.input.subarray(0, length), this.inputStart);
    this.input.fill(0, length, length + 16);
    this.inputBits = length * 8;
  }

  private take(count: number): number {
    const value = peek(this.input, this.bit) & ((1 << count) - 1);
    if ((this.bit += count) > this.inputBits) throw this.broken('');
    return value;
  }

  private blockHeader(): void {
    this.isLastBlock = this.take(1) === 1;
    const kind = this.take(2);
    if (kind === 0) {
      this.bit = (this.bit + 7) & ~7;
      this.storedLeft = this.take(16);
      if ((this.storedLeft ^ this.take(16)) !== 0xffff) throw this.broken("a stored block's length fails its check");
    } else if (kind === 1) this.useTables(FIXED_LITERALS, FIXED_DISTANCES);
    else if (kind === 2) this.dynamicTables();
    else throw this.broken('a block has the reserved type 3');
  }

  /** RFC 1951 3.2.7 */
  private dynamicTables(): void {
    const [literalCount, distanceCount, codeCount] = [this.take(5) + 257, this.take(5) + 1, this.take(4) + 4];
    const codeLengths = new Uint8Array(19);
    for (let i = 0; i < codeCount; i++) codeLengths[CODE_LENGTH_ORDER[i]] = this.take(3);
    const codes = huffmanTable(codeLengths);
    const lengths = new Uint8Array(literalCount + distanceCount);
    for (let i = 0; i < lengths.length;) {
      const entry = codes?.[peek(this.input, this.bit) & (codes.length - 1)] ?? 0;
      this.take(entry & 15);
      const symbol = entry >> 4;
      const repeats =
        symbol < 16 ? 1 : symbol === 16 ? 3 + this.take(2) : symbol === 17 ? 3 + this.take(3) : 11 + this.take(7);
      if (entry === 0 || i + repeats > lengths.length || (symbol === 16 && i === 0)) return this.useTables();
      lengths.fill(symbol < 16 ? symbol : symbol === 16 ? lengths[i - 1] : 0, i, (i += repeats));
    }
    this.useTables(huffmanTable(lengths.subarray(0, literalCount)), huffmanTable(lengths.subarray(literalCount)));
  }

  private useTables(literals?: Uint16Array, distances?: Uint16Array): void {
    if (!literals || !distances) throw this.broken("a block's Huffman codes are invalid");
    this.literals = literals;
    this.distances = distances;
  }

  private stored(full: number): void {
    const length = Math.min(this.storedLeft, full - this.written, (this.inputBits - this.bit) >> 3);
    if (length === 0) this.take(8);
    this.output.set(this.input.subarray(this.bit >> 3, (this.bit >> 3) + length), this.written);
    this.written += length;
    this.bit += length * 8;
    this.storedLeft -= length;
  }

  private compressed(literals: Uint16Array, full: number): void {
    const { input, output, distances, inputBits } = this;
    const [literalMask, distanceMask] = [literals.length - 1, distances.length - 1];
    // Away from the end, stop while the longest symbol still fits; at the end, reading past it is the damage.
    const lastBit = this.inputStart + (inputBits >> 3) === this.end ? inputBits : inputBits - 64;
    let { bit, written } = this;
    let fault: string | undefined;
    while (written < full && bit <= lastBit) {
      let entry = literals[peek(input, bit) & literalMask];
      let symbol = entry >> 4;
      bit += entry & 15;
      if (entry === 0 || symbol > 285 || bit > inputBits) {
        fault = 'a code stands for no symbol';
        break;
      }
      if (symbol < 256) {
        output[written++] = symbol;
        continue;
      }
      if (symbol === 256) {
        this.literals = undefined;
        break;
      }
      symbol -= 257;
      const length = LENGTH_BASE[symbol] + (peek(input, bit) & ((1 << LENGTH_EXTRA[symbol]) - 1));
      bit += LENGTH_EXTRA[symbol];
      entry = distances[peek(input, bit) & distanceMask];
      bit += entry & 15;
      symbol = Math.min(entry >> 4, 29);
      const distance = DISTANCE_BASE[symbol] + (peek(input, bit) & ((1 << DISTANCE_EXTRA[symbol]) - 1));
      bit += DISTANCE_EXTRA[symbol];
      if (entry === 0 || entry >> 4 > 29 || distance > written || bit > inputBits) {
        fault = 'a match points outside the output';
        break;
      }
      if (distance === 1 && length > 16) output.fill(output[written - 1], written, (written += length));
      else for (const stop = written + length; written < stop; written++) output[written] = output[written - distance];
    }
    this.bit = bit;
    this.written = written;
    if (fault) throw this.broken(fault);
  }

  private broken(cause: string): Damage {
    if (this.bit > this.inputBits)
      return new Damage(this.end, 'Cut short: the compressed data ends before its last block does.');
    return new Damage(Math.max(this.inputStart, this.offset - 1), `The compressed data is damaged: ${cause}.`);
  }
}

/** At least the next 17 bits. */
function peek(input: Uint8Array, bit: number): number {
  const at = bit >> 3;
  return (input[at] | (input[at + 1] << 8) | (input[at + 2] << 16)) >> (bit & 7);
}

/** For small streams. Stops, with damage, once the output passes `limit`. */
export function inflateWhole(
  bytes: Bytes,
  start: number,
  end: number,
  limit: number,
): { data: Uint8Array; damage?: Damage } {
  const inflater = new Inflater(bytes, start, end, 1 << 14);
  const store = new MemoryStore();
  while (!inflater.done && store.length <= limit) store.append(inflater.next());
  const data = new Uint8Array(store.length);
  store.readInto(data, 0);
  const tooLarge = (): Damage =>
    new Damage(inflater.offset, `It expands past the ${byteSize(Math.max(0, limit))} allowed.`);
  return { data, damage: inflater.done ? inflater.damage : tooLarge() };
}
