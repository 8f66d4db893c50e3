// Deflate in its three forms: inside gzip, inside zlib, and raw.
import { Bytes } from '../../bytes/bytes';
import { adler32, crc32 } from '../../bytes/checksums';
import { byteSize, count, hex, plural } from '../../bytes/format';
import { sliceSource } from '../../bytes/source';
import { finish, progress, type Task } from '../../bytes/task';
import { Fields } from '../fields';
import { gap } from '../node';
import { Damage, damageIn, type Problems } from '../problems';
import { BlockType, chunkSizeFor, Inflater } from './inflate';
import {
  type InnerFormat,
  type IsKnown,
  MAX_PIECES,
  MIN_EXPLAINED_SHARE,
  type Output,
  type Unwrapped,
  type Wrapping,
} from './wrapper';

export const GZIP_MAGIC = '\x1f\x8b\x08';
/** RFC 1952 2.3.1 */
const enum GzipFlag {
  HeaderCrc = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
  Reserved = 0xe0,
}
const GZIP_FLAGS_OFFSET = 3;
/** A header that is this long is not read whole to check its CRC. */
const MAX_CHECKED_HEADER = 1 << 20;

/** RFC 1950 2.2: these bits of the header say deflate, a window of at most 32 KiB, and no preset dictionary. */
const ZLIB_FIXED_BITS = 0x8f20;
const ZLIB_FIXED_VALUE = 0x0800;
/** The two bytes of the header are a multiple of this. */
const ZLIB_CHECK_DIVISOR = 31;
/** Deflate with a window of 32 KiB, as nearly every writer has it. */
const ZLIB_USUAL_FIRST_BYTE = 0x78;
const ZLIB_MIN_WINDOW = 256;

/** The header and the trailer around a deflate stream. */
interface Envelope {
  name: string;
  startsAt(bytes: Bytes, offset: number): boolean;
  header(f: Fields, problems?: Problems): void;
  checksum?: { start: number; update(previous: number, data: Uint8Array): number };
  trailer(f: Fields, checksum: number, length: number, problems: Problems): void;
}

/** RFC 1952 2.3 */
const GZIP: Envelope = {
  name: 'gzip',
  startsAt: (bytes, offset) => bytes.matches(offset, GZIP_MAGIC),
  header(f, problems) {
    const start = f.offset;
    f.blob('Magic', 2);
    f.u8('Method', '8 is deflate');
    const flags = f.bits('Flags', 1, [
      ['Reserved', 3],
      ['Comment', 1],
      ['Name', 1],
      ['Extra', 1],
      ['Header CRC', 1],
      ['Text', 1],
    ]);
    f.u32('Modified', (seconds) => ({ shown: seconds ? new Date(seconds * 1000).toISOString() : 'not set' }));
    f.u8('Extra flags', '2 for the best compression, 4 for the fastest');
    f.u8('System', '0 is FAT, 3 Unix, 11 NTFS, 255 unknown');
    if (flags & GzipFlag.Extra) f.blob('Extra', f.u16('Extra length'));
    if (flags & GzipFlag.Name) zeroTerminatedText(f, 'Name');
    if (flags & GzipFlag.Comment) zeroTerminatedText(f, 'Comment');
    if (flags & GzipFlag.Reserved) problems?.warn(start + GZIP_FLAGS_OFFSET, 'The gzip header sets reserved flags.');
    if (flags & GzipFlag.HeaderCrc) {
      const length = f.offset - start;
      const computed = length < MAX_CHECKED_HEADER ? crc32(0, f.bytes.peek(start, length)) & 0xffff : undefined;
      const stored = f.u16('Header CRC');
      if (stored !== computed) problems?.warn(f.offset - 2, "The header's CRC is wrong.");
    }
  },
  checksum: { start: 0, update: crc32 },
  trailer(f, checksum, length, problems) {
    checkChecksum(f, 'CRC-32', checksum, problems);
    const size = f.u32('Size', 'The decompressed length, modulo 2^32');
    if (size !== length % 2 ** 32)
      problems.error(f.offset - 4, `The trailer gives ${plural(size, 'byte')}, but there are ${count(length)}.`);
  },
};

/** RFC 1950 2.2 */
const ZLIB: Envelope = {
  name: 'zlib',
  startsAt(bytes, offset) {
    const word = offset + 2 < bytes.length ? bytes.u16(offset, false) : 0;
    return (word & ZLIB_FIXED_BITS) === ZLIB_FIXED_VALUE && word % ZLIB_CHECK_DIVISOR === 0;
  },
  header(f) {
    f.littleEndian = false;
    f.bits('Method and flags', 2, [
      ['Window', 4, (raw) => `${count(ZLIB_MIN_WINDOW << raw)} bytes`],
      ['Method', 4, 'deflate'],
      ['Level', 2, ['fastest', 'fast', 'default', 'best']],
      ['Dictionary', 1],
      ['Check', 5, 'makes both bytes a multiple of 31'],
    ]);
  },
  checksum: { start: 1, update: adler32 },
  trailer: (f, checksum, _length, problems) => checkChecksum(f, 'Adler-32', checksum, problems),
};

const DEFLATE: Envelope = { name: 'deflate', startsAt: () => true, header: () => {}, trailer: () => {} };

function zeroTerminatedText(f: Fields, name: string): void {
  const zero = f.bytes.indexOf(0, f.offset, f.end);
  f.longText(name, (zero < 0 ? f.end : zero) - f.offset, 'latin1');
  f.blob('Terminator', 1);
}

function checkChecksum(f: Fields, name: string, computed: number, problems: Problems): void {
  const stored = f.u32(name, (value) => ({ shown: `${hex(value, 8)} ${value === computed ? 'correct' : 'wrong'}` }));
  if (stored === computed) return;
  problems.error(
    f.offset - 4,
    `The ${name} is ${hex(stored, 8)}, but the decompressed bytes give ${hex(computed, 8)}: some are damaged.`,
  );
}

/** How far into a file a program's own header may reach. */
const MAX_OWN_HEADER = 1 << 16;
/** How many places in such a header are tried as the start of compressed data. */
const MAX_TRIALS = 256;
const TRIAL_OUTPUT = 1 << 14;

/** The start of a stream, decompressed to see whether it is one. */
interface Trial {
  inflater: Inflater;
  head: Bytes;
}

export function findCompression(bytes: Bytes, isKnown: IsKnown, formats: readonly InnerFormat[]): Wrapping | undefined {
  if (GZIP.startsAt(bytes, 0)) return wrapping(bytes, GZIP, 0);
  // These two have next to no signature, so they are judged by how they decompress.
  for (const envelope of [ZLIB, DEFLATE]) {
    const trial = tryInflating(bytes, envelope, 0);
    if (!trial) continue;
    const isPlausible = envelope === ZLIB ? isPlausibleZlib(bytes, trial) : isPlausibleDeflate(bytes, trial);
    if (isPlausible || isKnown(trial.head)) return wrapping(bytes, envelope, 0);
  }
  return behindOwnHeader(bytes, formats);
}

/** It decompresses without damage, or starts in the usual way and expands until the input is cut short. */
function isPlausibleZlib(bytes: Bytes, { inflater: { damage }, head }: Trial): boolean {
  if (!damage) return true;
  return bytes.u8(0) === ZLIB_USUAL_FIRST_BYTE && damage.offset === bytes.length && head.length > bytes.length;
}

/**
 * It expands and ends exactly with the input, or starts with dynamic Huffman codes, which other bytes rarely pass for.
 */
function isPlausibleDeflate(bytes: Bytes, { inflater, head }: Trial): boolean {
  if (inflater.damage) return false;
  if (inflater.done) return inflater.offset === bytes.length && head.length > bytes.length;
  const firstBlockType: BlockType = (bytes.u8(0) >> 1) & 0b11;
  return firstBlockType === BlockType.Dynamic;
}

function envelopeAt(bytes: Bytes, offset: number): Envelope | undefined {
  if (GZIP.startsAt(bytes, offset)) return GZIP;
  return bytes.u8(offset) === ZLIB_USUAL_FIRST_BYTE && ZLIB.startsAt(bytes, offset) ? ZLIB : undefined;
}

/** Finds compressed data that follows a header of the program's own. A sound there is more likely one value among others. */
function behindOwnHeader(bytes: Bytes, formats: readonly InnerFormat[]): Wrapping | undefined {
  const last = Math.min(MAX_OWN_HEADER, bytes.length);
  let trials = 0;
  for (let offset = 1; offset < last && trials < MAX_TRIALS; offset++) {
    const envelope = envelopeAt(bytes, offset);
    if (!envelope) continue;
    trials++;
    const head = tryInflating(bytes, envelope, offset)?.head;
    const format = head && formats.find((one) => one.readsParts && one.recognizes?.(head));
    if (!format) continue;
    // Where any format has started before, this is only the content of one of its values.
    const before = new Bytes(sliceSource(bytes.source, 0, offset));
    return formats.some((one) => one.occursIn && finish(one.occursIn(before)))
      ? undefined
      : wrapping(bytes, envelope, offset);
  }
  return undefined;
}

function tryInflating(bytes: Bytes, envelope: Envelope, offset: number): Trial | undefined {
  const f = new Fields(bytes, offset, bytes.length, true);
  if (offset >= bytes.length || !envelope.startsAt(bytes, offset) || damageIn(() => envelope.header(f)))
    return undefined;
  const inflater = new Inflater(bytes, f.offset, bytes.length, TRIAL_OUTPUT);
  return { inflater, head: Bytes.of(inflater.next()) };
}

function wrapping(bytes: Bytes, envelope: Envelope, start: number): Wrapping {
  return {
    name: envelope.name,
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, start, bytes.length);
      if (start > 0) f.nodes.push(gap('Other data', 0, start, "A program's own header"));
      try {
        let members = 0;
        do {
          members++;
          if (members > MAX_PIECES)
            throw new Damage(f.offset, `There are more than ${count(MAX_PIECES)} members, which is the limit.`);
          yield* readMember(f, envelope, output, problems);
        } while (envelope === GZIP && GZIP.startsAt(bytes, f.offset));
        if (f.left > 0)
          problems.warn(
            f.offset,
            `After the compressed data: ${plural(f.left, 'byte')} of ${bytes.isZero(f.offset, f.end) ? 'zeros' : 'other data'}.`,
          );
      } catch (error) {
        if (!(error instanceof Damage)) throw error;
        problems.error(error.offset, error.message);
      }
      const isSliver = envelope === DEFLATE && f.offset < bytes.length * MIN_EXPLAINED_SHARE;
      if (f.left > 0) f.nodes.push(gap('Not decoded', f.offset, f.end));
      return { nodes: f.nodes, doubt: isSliver ? 'sliver' : undefined };
    },
  };
}

function* readMember(f: Fields, envelope: Envelope, output: Output, problems: Problems): Task<void> {
  f.group(
    'Header',
    () => envelope.header(f, problems),
    () => ({ isEnvelope: true }),
  );
  const inflater = new Inflater(f.bytes, f.offset, f.end, chunkSizeFor(f.left));
  const first = output.length;
  let checksum = envelope.checksum?.start ?? 0;
  try {
    while (!inflater.done) {
      const chunk = inflater.next();
      checksum = envelope.checksum?.update(checksum, chunk) ?? 0;
      output.write(chunk, inflater.offset);
      yield progress('Decompressing', inflater.offset, f.end);
    }
  } finally {
    const link = output.since(first);
    const meaning = 'Deflate blocks; the decompressed bytes are the next layer';
    f.blob('Compressed data', inflater.offset - f.offset, {
      role: 'payload',
      shown: `→ ${byteSize(link.length)}`,
      meaning,
      link,
    });
  }
  if (inflater.damage) throw inflater.damage;
  f.group(
    'Trailer',
    () => envelope.trailer(f, checksum, output.length - first, problems),
    () => ({ isEnvelope: true }),
  );
}
