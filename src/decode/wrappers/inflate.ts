// A decoder for DEFLATE (RFC 1951): LZ77 matches and literals in Huffman codes, which it decodes by table lookup.
import type { Bytes } from '../../bytes/bytes';
import { byteSize } from '../../bytes/format';
import { MemoryStore } from '../../bytes/source';
import { Damage, damageIn } from '../problems';

/** A match reaches back at most this far. */
const WINDOW_SIZE = 1 << 15;
const MIN_MATCH_LENGTH = 3;
const MAX_MATCH_LENGTH = 258;
/** For a longer run of one byte, `fill` is quicker than a loop. */
const MAX_LOOPED_RUN = 16;

const INPUT_BLOCK = 1 << 16;
/** More than a block's header can take, so that it is read without refilling. */
const INPUT_MARGIN = 1024;
/** More than the codes and the extra bits of one match can take. */
const MAX_MATCH_BITS = 64;
/** The zeros after the input, which a last match may read before that is noticed. */
const INPUT_PADDING = 16;
const DEFAULT_CHUNK_SIZE = 1 << 18;
const SMALL_CHUNK_SIZE = 1 << 14;
const MIN_CHUNK_SIZE = 1024;
const TYPICAL_EXPANSION = 4;

/** RFC 1951 3.2.3 */
export const enum BlockType {
  Stored = 0,
  Fixed = 1,
  Dynamic = 2,
}

/** RFC 1951 3.2.5. The symbols below `EndOfBlock` are literal bytes. */
const enum Alphabet {
  EndOfBlock = 256,
  FirstLength = 257,
  LastLength = 285,
  LastDistance = 29,
}

/** RFC 1951 3.2.7. The symbols below `RepeatPrevious` are code lengths. */
const enum LengthCode {
  RepeatPrevious = 16,
  FewZeros = 17,
}

/** An entry of a Huffman table has the length of the code in its low bits, and the symbol above them. */
const enum TableEntry {
  NoCode = 0,
  LengthMask = 0xf,
  SymbolShift = 4,
}

// The two tables of RFC 1951 3.2.5: how many extra bits follow each symbol, and the value to which they are added.
// prettier-ignore
const LENGTH_EXTRA = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 0);
// prettier-ignore
const DISTANCE_EXTRA = Uint8Array.of(
  0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13,
);
const LENGTH_BASE = bases(LENGTH_EXTRA, MIN_MATCH_LENGTH);
// The last symbol breaks the pattern: it stands for the longest match.
LENGTH_BASE[Alphabet.LastLength - Alphabet.FirstLength] = MAX_MATCH_LENGTH;
const DISTANCE_BASE = bases(DISTANCE_EXTRA, 1);
/** RFC 1951 3.2.7 */
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** The range of each symbol starts where that of the one before ends. */
function bases(extraBits: Uint8Array, first: number): Uint16Array {
  const result = new Uint16Array(extraBits.length);
  result[0] = first;
  for (let i = 1; i < result.length; i++) result[i] = result[i - 1] + (1 << extraBits[i - 1]);
  return result;
}

/**
 * The lookup table, indexed by the next bits of input, for the canonical Huffman code with these lengths
 * (RFC 1951 3.2.2). Absent where there are more codes of some length than there can be.
 */
function huffmanTable(lengths: Uint8Array): Uint16Array | undefined {
  const maxLength = Math.max(1, ...lengths);
  const table = new Uint16Array(1 << maxLength);
  let code = 0;
  for (let length = 1; length <= maxLength; length++) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1)) {
      if (code >= 1 << length) return undefined;
      // A code is stored with its highest bit first, but the input is read from the lowest bit.
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed |= ((code >> bit) & 1) << (length - 1 - bit);
      for (let i = reversed; i < table.length; i += 1 << length) table[i] = (symbol << TableEntry.SymbolShift) | length;
      code++;
    }
    code <<= 1;
  }
  return table;
}

// The fixed code lengths of RFC 1951 3.2.6.
const FIXED_LITERALS = huffmanTable(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280));
const FIXED_DISTANCES = huffmanTable(new Uint8Array(32).fill(5));

/** A chunk size that spares a small stream the cost of a large buffer. */
export function chunkSizeFor(compressedLength: number, maxSize = DEFAULT_CHUNK_SIZE): number {
  return Math.min(maxSize, MIN_CHUNK_SIZE + compressedLength * TYPICAL_EXPANSION);
}

/** Streams a deflate stream out in chunks. Unlike a library, it says where the stream ends or breaks. */
export class Inflater {
  /** Set once the last chunk has been returned. */
  done = false;
  damage?: Damage;
  private readonly output: Uint8Array;
  private written = 0;
  private readonly input: Uint8Array;
  /** The offset in `bytes` of what `input` holds, and how many bits that is. */
  private inputStart: number;
  private inputBits = 0;
  /** The next bit of `input` to read. */
  private bit = 0;
  private isLastBlock = false;
  private storedLeft = 0;
  /** The Huffman table for literals and lengths. Present only inside a compressed block. */
  private literals?: Uint16Array;
  private distances: Uint16Array = new Uint16Array(0);

  constructor(
    private readonly bytes: Bytes,
    start: number,
    private readonly end: number,
    private readonly chunkSize = DEFAULT_CHUNK_SIZE,
  ) {
    this.inputStart = start;
    this.input = new Uint8Array(Math.min(INPUT_BLOCK, end - start) + INPUT_MARGIN);
    this.output = new Uint8Array(WINDOW_SIZE + chunkSize + MAX_MATCH_LENGTH);
  }

  /** The first byte that has not been read. */
  get offset(): number {
    return Math.min(this.end, this.inputStart + ((this.bit + 7) >> 3));
  }

  /** The next bytes of output, valid until the next call. */
  next(): Uint8Array {
    if (this.written > WINDOW_SIZE) {
      this.output.copyWithin(0, this.written - WINDOW_SIZE, this.written);
      this.written = WINDOW_SIZE;
    }
    const from = this.written;
    const outputEnd = from + this.chunkSize;
    // Empty blocks give no output, so the input of one call is limited too.
    const pause = this.offset + INPUT_BLOCK;
    this.damage = damageIn(() => {
      while (this.written < outputEnd && this.offset < pause && !this.done) this.step(outputEnd);
    });
    if (this.damage) this.done = true;
    return this.output.subarray(from, this.written);
  }

  private step(outputEnd: number): void {
    this.refill();
    if (this.literals) this.compressed(this.literals, outputEnd);
    else if (this.storedLeft > 0) this.stored(outputEnd);
    else if (this.isLastBlock) this.done = true;
    else this.blockHeader();
  }

  private refill(): void {
    if (this.bit + INPUT_MARGIN * 8 < this.inputBits || this.inputStart + (this.inputBits >> 3) === this.end) return;
    this.inputStart += this.bit >> 3;
    this.bit &= 7;
    const length = Math.min(INPUT_BLOCK, this.end - this.inputStart);
    this.bytes.source.readInto(this.input.subarray(0, length), this.inputStart);
    this.input.fill(0, length, length + INPUT_PADDING);
    this.inputBits = length * 8;
  }

  private take(count: number): number {
    const value = peek(this.input, this.bit) & ((1 << count) - 1);
    this.bit += count;
    if (this.bit > this.inputBits) throw this.cutShort();
    return value;
  }

  private blockHeader(): void {
    this.isLastBlock = this.take(1) === 1;
    const type: BlockType = this.take(2);
    if (type === BlockType.Stored) this.storedHeader();
    else if (type === BlockType.Fixed) this.useTables(FIXED_LITERALS, FIXED_DISTANCES);
    else if (type === BlockType.Dynamic) this.dynamicTables();
    else throw this.broken('a block has the reserved type 3');
  }

  /** RFC 1951 3.2.4: from the next whole byte, a length and its complement. */
  private storedHeader(): void {
    this.bit = (this.bit + 7) & ~7;
    this.storedLeft = this.take(16);
    const complement = this.take(16);
    if ((this.storedLeft ^ complement) !== 0xffff) throw this.broken("a stored block's length fails its check");
  }

  /** RFC 1951 3.2.7: the lengths of the block's codes, which are themselves in a Huffman code. */
  private dynamicTables(): void {
    const literalCount = this.take(5) + Alphabet.FirstLength; // HLIT
    const distanceCount = this.take(5) + 1; // HDIST
    const codeCount = this.take(4) + 4; // HCLEN
    const codeLengths = new Uint8Array(CODE_LENGTH_ORDER.length);
    for (let i = 0; i < codeCount; i++) codeLengths[CODE_LENGTH_ORDER[i]] = this.take(3);
    const codes = huffmanTable(codeLengths);
    const lengths = new Uint8Array(literalCount + distanceCount);
    let filled = 0;
    while (filled < lengths.length) {
      const entry = codes?.[peek(this.input, this.bit) & (codes.length - 1)] ?? TableEntry.NoCode;
      this.take(entry & TableEntry.LengthMask);
      const symbol = entry >> TableEntry.SymbolShift;
      const end = filled + this.repeatsOf(symbol);
      const lacksPrevious = symbol === LengthCode.RepeatPrevious && filled === 0;
      if (entry === TableEntry.NoCode || end > lengths.length || lacksPrevious) throw this.invalidCodes();
      // The other symbols stand for zeros, which the array holds already.
      if (symbol < LengthCode.RepeatPrevious) lengths[filled] = symbol;
      else if (symbol === LengthCode.RepeatPrevious) lengths.fill(lengths[filled - 1], filled, end);
      filled = end;
    }
    this.useTables(huffmanTable(lengths.subarray(0, literalCount)), huffmanTable(lengths.subarray(literalCount)));
  }

  /** How many code lengths a symbol stands for, by the table in RFC 1951 3.2.7. It reads the symbol's extra bits. */
  private repeatsOf(symbol: number): number {
    if (symbol < LengthCode.RepeatPrevious) return 1;
    if (symbol === LengthCode.RepeatPrevious) return 3 + this.take(2);
    if (symbol === LengthCode.FewZeros) return 3 + this.take(3);
    return 11 + this.take(7);
  }

  private useTables(literals?: Uint16Array, distances?: Uint16Array): void {
    if (!literals || !distances) throw this.invalidCodes();
    this.literals = literals;
    this.distances = distances;
  }

  private stored(outputEnd: number): void {
    const length = Math.min(this.storedLeft, outputEnd - this.written, (this.inputBits - this.bit) >> 3);
    if (length === 0) throw this.cutShort();
    this.output.set(this.input.subarray(this.bit >> 3, (this.bit >> 3) + length), this.written);
    this.written += length;
    this.bit += length * 8;
    this.storedLeft -= length;
  }

  private compressed(literals: Uint16Array, outputEnd: number): void {
    const { input, output, distances, inputBits } = this;
    const literalMask = literals.length - 1;
    const distanceMask = distances.length - 1;
    // Before the last block of input, stop for a refill while a whole match still fits. In the last, an overrun is
    // damage.
    const isLastInput = this.inputStart + (inputBits >> 3) === this.end;
    const lastBit = isLastInput ? inputBits : inputBits - MAX_MATCH_BITS;
    let { bit, written } = this;
    let fault: string | undefined;
    while (written < outputEnd && bit <= lastBit) {
      const entry = literals[peek(input, bit) & literalMask];
      const symbol = entry >> TableEntry.SymbolShift;
      bit += entry & TableEntry.LengthMask;
      if (entry === TableEntry.NoCode || symbol > Alphabet.LastLength || bit > inputBits) {
        fault = 'a code stands for no symbol';
        break;
      }
      if (symbol < Alphabet.EndOfBlock) {
        output[written++] = symbol;
        continue;
      }
      if (symbol === Alphabet.EndOfBlock) {
        this.literals = undefined;
        break;
      }
      const lengthIndex = symbol - Alphabet.FirstLength;
      const length = LENGTH_BASE[lengthIndex] + (peek(input, bit) & ((1 << LENGTH_EXTRA[lengthIndex]) - 1));
      bit += LENGTH_EXTRA[lengthIndex];

      const distanceEntry = distances[peek(input, bit) & distanceMask];
      const distanceSymbol = distanceEntry >> TableEntry.SymbolShift;
      bit += distanceEntry & TableEntry.LengthMask;
      const distanceIndex = Math.min(distanceSymbol, Alphabet.LastDistance);
      const distance = DISTANCE_BASE[distanceIndex] + (peek(input, bit) & ((1 << DISTANCE_EXTRA[distanceIndex]) - 1));
      bit += DISTANCE_EXTRA[distanceIndex];
      const isInvalid = distanceEntry === TableEntry.NoCode || distanceSymbol > Alphabet.LastDistance;
      if (isInvalid || distance > written || bit > inputBits) {
        fault = 'a match points outside the output';
        break;
      }

      const matchEnd = written + length;
      if (distance === 1 && length > MAX_LOOPED_RUN) {
        output.fill(output[written - 1], written, matchEnd);
      } else {
        for (let i = written; i < matchEnd; i++) output[i] = output[i - distance];
      }
      written = matchEnd;
    }
    this.bit = bit;
    this.written = written;
    if (fault) throw this.broken(fault);
  }

  private cutShort(): Damage {
    return new Damage(this.end, 'Cut short: the compressed data ends before its last block does.');
  }

  private invalidCodes(): Damage {
    return this.broken("a block's Huffman codes are invalid");
  }

  private broken(cause: string): Damage {
    if (this.bit > this.inputBits) return this.cutShort();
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
  const inflater = new Inflater(bytes, start, end, SMALL_CHUNK_SIZE);
  const store = new MemoryStore();
  while (!inflater.done && store.length <= limit) store.append(inflater.next());
  const data = new Uint8Array(store.length);
  store.readInto(data, 0);
  if (inflater.done) return { data, damage: inflater.damage };
  return { data, damage: new Damage(inflater.offset, `It expands past the ${byteSize(Math.max(0, limit))} allowed.`) };
}
