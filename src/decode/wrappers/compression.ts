import { Bytes } from '../../bytes/bytes';
import { adler32, crc32 } from '../../bytes/checksums';
import { byteSize, count, hex, plural } from '../../bytes/format';
import { sliceSource } from '../../bytes/source';
import { finish, progress, type Task } from '../../bytes/task';
import { Fields } from '../fields';
import { gap } from '../node';
import { Damage, damageIn, type Problems } from '../problems';
import { Inflater } from './inflate';
import {
  type InnerFormat,
  type IsKnown,
  MAX_PIECES,
  type Output,
  SLIVER,
  type Unwrapped,
  type Wrapping,
} from './wrapper';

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
  startsAt: (bytes, offset) => bytes.matches(offset, '\x1f\x8b\x08'),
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
    if (flags & 4) f.blob('Extra', f.u16('Extra length'));
    for (const [bit, name] of [
      [8, 'Name'],
      [16, 'Comment'],
    ] as const) {
      if (!(flags & bit)) continue;
      const zero = f.bytes.indexOf(0, f.offset, f.end);
      f.longText(name, (zero < 0 ? f.end : zero) - f.offset, 'latin1');
      f.blob('Terminator', 1);
    }
    if (flags & 0xe0) problems?.warn(start + 3, 'The gzip header sets reserved flags.');
    const computed =
      flags & 2 && f.offset - start < 1 << 20 ? crc32(0, f.bytes.peek(start, f.offset - start)) & 0xffff : undefined;
    if (flags & 2 && f.u16('Header CRC') !== computed) problems?.warn(f.offset - 2, "The header's CRC is wrong.");
  },
  checksum: { start: 0, update: crc32 },
  trailer(f, checksum, length, problems) {
    checked(f, 'CRC-32', checksum, problems);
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
    return (word & 0x8f20) === 0x0800 && word % 31 === 0;
  },
  header(f) {
    f.littleEndian = false;
    f.bits('Method and flags', 2, [
      ['Window', 4, (raw) => `${count(256 << raw)} bytes`],
      ['Method', 4, 'deflate'],
      ['Level', 2, ['fastest', 'fast', 'default', 'best']],
      ['Dictionary', 1],
      ['Check', 5, 'makes both bytes a multiple of 31'],
    ]);
  },
  checksum: { start: 1, update: adler32 },
  trailer: (f, checksum, _length, problems) => checked(f, 'Adler-32', checksum, problems),
};

const DEFLATE: Envelope = { name: 'deflate', startsAt: () => true, header: () => {}, trailer: () => {} };

function checked(f: Fields, name: string, computed: number, problems: Problems): void {
  const stored = f.u32(name, (value) => ({ shown: `${hex(value, 8)} ${value === computed ? 'correct' : 'wrong'}` }));
  if (stored === computed) return;
  problems.error(
    f.offset - 4,
    `The ${name} is ${hex(stored, 8)}, but the decompressed bytes give ${hex(computed, 8)}: some are damaged.`,
  );
}

/** How far into a file a program's own header may reach. */
const MAX_OWN_HEADER = 1 << 16;
const TRIAL_OUTPUT = 1 << 14;

export function findCompression(bytes: Bytes, isKnown: IsKnown, formats: readonly InnerFormat[]): Wrapping | undefined {
  if (GZIP.startsAt(bytes, 0)) return wrapping(bytes, GZIP, 0);
  // These two have next to no signature, so what comes out must vouch for them.
  for (const envelope of [ZLIB, DEFLATE]) {
    const tried = trial(bytes, envelope, 0);
    if (!tried) continue;
    const { inflater, head } = tried;
    const isDynamic = (bytes.u8(0) & 6) === 4;
    const endsWithInput = inflater.done && inflater.offset === bytes.length && head.length > bytes.length;
    const decodes = !inflater.damage && (envelope === ZLIB || endsWithInput || (isDynamic && !inflater.done));
    const isCutZlib =
      envelope === ZLIB &&
      bytes.u8(0) === 0x78 &&
      inflater.damage?.offset === bytes.length &&
      head.length > bytes.length;
    if (decodes || isCutZlib || isKnown(head)) return wrapping(bytes, envelope, 0);
  }
  return behindOwnHeader(bytes, formats);
}

function behindOwnHeader(bytes: Bytes, formats: readonly InnerFormat[]): Wrapping | undefined {
  const last = Math.min(MAX_OWN_HEADER, bytes.length);
  for (let offset = 1, trials = 0; offset < last && trials < 256; offset++) {
    const envelope = GZIP.startsAt(bytes, offset)
      ? GZIP
      : bytes.u8(offset) === 0x78 && ZLIB.startsAt(bytes, offset)
        ? ZLIB
        : undefined;
    if (!envelope) continue;
    trials++;
    const head = trial(bytes, envelope, offset)?.head;
    const format = head && formats.find((one) => one.recognizes?.(head));
    if (!format) continue;
    // Where the format has started before, this is only the content of one of its values.
    const before = new Bytes(sliceSource(bytes.source, 0, offset));
    return format.occursIn && finish(format.occursIn(before)) ? undefined : wrapping(bytes, envelope, offset);
  }
  return undefined;
}

function trial(bytes: Bytes, envelope: Envelope, offset: number): { inflater: Inflater; head: Bytes } | undefined {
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
          if (members++ === MAX_PIECES)
            throw new Damage(f.offset, `There are more than ${count(MAX_PIECES)} members, which is the limit.`);
          yield* member(f, envelope, output, problems);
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
      const isSliver = envelope === DEFLATE && f.offset < bytes.length * SLIVER;
      if (f.left > 0) f.nodes.push(gap('Not decoded', f.offset, f.end));
      return { nodes: f.nodes, doubt: isSliver ? 'sliver' : undefined };
    },
  };
}

function* member(f: Fields, envelope: Envelope, output: Output, problems: Problems): Task<void> {
  f.group(
    'Header',
    () => envelope.header(f, problems),
    () => ({ isEnvelope: true }),
  );
  const inflater = new Inflater(f.bytes, f.offset, f.end, Math.min(1 << 18, 1024 + f.left * 4));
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
