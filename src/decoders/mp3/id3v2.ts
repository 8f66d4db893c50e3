import { Bytes } from '../../bytes/bytes';
import { lastAtMost } from '../../bytes/columns';
import { count, hex, hexBytes, plural } from '../../bytes/format';
import { type BitSpec, Fields } from '../fields';
import { type Node, relocate, shownValue } from '../node';
import { Damage } from '../problems';
import { inflateWhole } from '../wrappers/inflate';
import { frameBody, frameTitle, modernId } from './id3v2-frames';
import { checkItemCount, MAX_BUFFERED, type TagFindings } from './tag';
import { ID3V2_HEADER, syncsafe } from './tag-locations';

const NO_YES = ['no', 'yes'];
const flag = (name: string): BitSpec => [name, 1, NO_YES];

const TAG_FLAGS: Record<number, BitSpec[]> = {
  2: [flag('Unsynchronised'), flag('Compressed'), ['Unused', 6]],
  3: [flag('Unsynchronised'), flag('Extended header'), flag('Experimental'), ['Unused', 5]],
  4: [flag('Unsynchronised'), flag('Extended header'), flag('Experimental'), flag('Footer'), ['Unused', 4]],
};
const STATUS_FLAGS = [flag('Drop if the tag changes'), flag('Drop if the audio changes'), flag('Read-only')];
// prettier-ignore
const FRAME_FLAGS: Record<number, BitSpec[]> = {
  3: [...STATUS_FLAGS, ['Unused', 5], flag('Compressed'), flag('Encrypted'), flag('Grouped'), ['Unused', 5]],
  4: [['Unused', 1], ...STATUS_FLAGS, ['Unused', 5], flag('Grouped'), ['Unused', 2], flag('Compressed'), flag('Encrypted'),
    flag('Unsynchronised'), flag('Data length')],
};

/** Chapters hold frames, and a table of contents might hold those. */
const MAX_FRAME_NESTING = 3;

export function id3v2(f: Fields, findings: TagFindings): void {
  new Id3v2Reader(findings).tag(f);
}

class Id3v2Reader {
  private version = 0;
  private allUnsynchronised = false;
  private frames = 0;
  private depth = 0;
  private inflatable = MAX_BUFFERED;

  constructor(private readonly findings: TagFindings) {}

  /** ID3v2.4 structure, section 3 */
  tag(f: Fields): void {
    const start = f.offset;
    const { flags, size } = f.group('Header', () => this.header(f, start));
    this.findings.name = `ID3v2.${this.version}`;
    this.allUnsynchronised = (flags & 0x80) !== 0;
    if (size > f.left) {
      const message = `Cut short: the tag's size is ${plural(size, 'byte')}, and only ${count(f.left)} follow.`;
      this.findings.problems.push({ offset: start + 6, severity: 'error', message });
    }
    const body = (g: Fields): void => {
      if (flags & 0x40) this.extendedHeader(g);
      this.frameList(g);
    };
    this.tolerate(f, size, () => (this.allUnsynchronised && this.version < 4 ? this.resynchronised(f, body) : body(f)));
    if (f.left >= ID3V2_HEADER && f.bytes.matches(f.offset, '3DI')) f.group('Footer', () => this.header(f, start));
  }

  private header(f: Fields, start: number): { flags: number; size: number } {
    f.littleEndian = false;
    f.role = 'framing';
    f.text('Id', 3, 'latin1');
    const version = f.u8('Version', (value) => ({ shown: `2.${value}` }));
    this.version ||= version;
    f.u8('Revision');
    const flags = f.bits('Flags', 1, TAG_FLAGS[this.version]);
    const footer = this.version === 4 && flags & 0x10 ? ID3V2_HEADER : 0;
    const size = syncsafeField(f, 'Size', (value) => {
      const next = hex(start + ID3V2_HEADER + value + footer);
      return `The tag's length after its 10-byte header${footer ? ' and before its footer' : ''}, so ${start === 0 ? 'audio' : 'what follows'} starts at ${next}`;
    });
    return { flags, size };
  }

  private extendedHeader(f: Fields): void {
    if (this.version === 2)
      throw new Damage(f.offset, 'The tag is marked as compressed, for which ID3v2.2 defines no method.');
    if (this.idAt(f, f.offset))
      return this.warn(f.offset, 'The tag announces an extended header, but its frames start here.');
    f.group('Extended header', () => {
      const size = this.version === 4 ? syncsafeField(f, 'Size') - 4 : f.u32('Size');
      f.need('the extended header', size);
      this.tolerate(f, Math.max(0, size), () =>
        this.version === 4 ? void (this.findings.isUpdate = extendedFields4(f)) : extendedFields3(f),
      );
    });
  }

  private frameList(f: Fields): void {
    const plainSizes = this.version < 4 || this.framesThatFit(f, (word) => word) > this.framesThatFit(f, syncsafe);
    if (plainSizes && this.version === 4) {
      this.warn(
        f.offset + 4,
        'Frame sizes are plain integers, as iTunes writes them; ID3v2.4 asks for seven bits a byte.',
      );
    }
    while (this.idAt(f, f.offset)) {
      checkItemCount(this.frames++, f.offset);
      const id = this.idAt(f, f.offset) ?? '';
      const title = frameTitle(id);
      f.group(
        title ? `${id} ${title}` : id,
        () => this.frame(f, id, plainSizes),
        (details) => details,
      );
    }
    f.role = 'framing';
    if (!f.bytes.isZero(f.offset, f.end)) throw new Damage(f.offset, 'Neither a frame nor padding starts here.');
    f.blob('Padding', f.left, { shown: '', meaning: 'Zeros that let the tag grow without moving the audio' });
  }

  /** Section 4 */
  private frame(f: Fields, id: string, plainSize: boolean): Partial<Node> {
    const width = this.version === 2 ? 3 : 4;
    f.role = 'typeMetadata';
    f.text('Id', width, 'latin1', frameTitle(id));
    f.role = 'framing';
    const about = "The frame's length after its header";
    const size = plainSize ? f.unsigned('Size', width, about) : syncsafeField(f, 'Size', () => about);
    const flags = this.version === 2 ? 0 : f.bits('Flags', 2, FRAME_FLAGS[this.version]);
    if (size > f.left)
      this.warn(f.offset, `Frame ${id} needs ${plural(size, 'byte')}, and the tag has ${count(f.left)} left.`);
    let details: Partial<Node> = {};
    const content = (g: Fields): void => void (details = this.frameContent(g, id, flags));
    if (this.version === 4 && (flags & 2 || (this.allUnsynchronised && this.depth === 0))) {
      this.tolerate(f, size, () => this.resynchronised(f, content));
      details.content = undefined;
    } else if (size > 0) this.tolerate(f, size, () => content(f));
    if (this.depth === 0 && typeof details.value === 'string') {
      if (modernId(id) === 'TIT2') this.findings.title ||= details.value;
      if (modernId(id) === 'TPE1') this.findings.artist ||= details.value;
    }
    return { ...details, role: 'payload' };
  }

  private frameContent(f: Fields, id: string, flags: number): Partial<Node> {
    const v4 = this.version === 4;
    const [compressed, encrypted, grouped] = (v4 ? [0x08, 0x04, 0x40] : [0x80, 0x40, 0x20]).map((bit) => flags & bit);
    let declared: number | undefined;
    if (!v4 && compressed) declared = f.u32('Decompressed size');
    if (v4 && grouped) f.u8('Group');
    if (encrypted) f.u8('Encryption method');
    if (!v4 && grouped) f.u8('Group');
    if (v4 && flags & 1)
      declared = syncsafeField(f, 'Data length', () => 'The length once decompressed and resynchronised');
    f.role = 'payload';
    if (!encrypted) return compressed ? this.compressedBody(f, id, declared) : this.body(f, id);
    f.blob('Encrypted data', f.left);
    return { shown: 'encrypted' };
  }

  private body(f: Fields, id: string): Partial<Node> {
    return frameBody(f, id, this.version, () => {
      if (this.depth >= MAX_FRAME_NESTING)
        throw new Damage(f.offset, `Frames nest more than ${MAX_FRAME_NESTING} deep.`);
      this.depth++;
      this.tolerate(f, f.left, () => this.frameList(f));
      this.depth--;
    });
  }

  private compressedBody(f: Fields, id: string, declared?: number): Partial<Node> {
    const start = f.offset;
    const { data, damage } = inflateWhole(f.bytes, Math.min(start + 2, f.end), f.end, this.inflatable);
    this.inflatable -= data.length;
    if (damage) this.warn(damage.offset, `Frame ${id} does not decompress: ${damage.message}`);
    else if (declared !== undefined && declared !== data.length) {
      this.warn(
        start,
        `Frame ${id} decompresses to ${plural(data.length, 'byte')}, not the ${count(declared)} that it declares.`,
      );
    }
    let details: Partial<Node> = {};
    const inner = this.readCopy(
      data,
      (g) => (details = this.body(g, id)),
      () => start,
    );
    const holds = inner.slice(0, 8).map((node) => `${node.name} ${shownValue(node)}`);
    f.blob('Compressed data', f.left, {
      type: 'zlib',
      picture: details.picture,
      meaning: `Holds: ${holds.join('; ')}`,
    });
    return { ...details, content: undefined };
  }

  /** Reads the rest with the zero after each 0xFF taken out, and gives each zero back to the field before it. */
  private resynchronised(f: Fields, read: (g: Fields) => void): void {
    if (f.left > MAX_BUFFERED) throw new Damage(f.offset, 'Unsynchronised data over 64 MiB is not decoded.');
    const start = f.offset;
    const data = f.bytes.slice(start, f.left);
    const removed: number[] = [];
    let length = 0;
    for (let i = 0; i < data.length; i++) {
      if ((data[length++] = data[i]) !== 0xff || data[i + 1] !== 0) continue;
      removed.push(length);
      i++;
    }
    const toFile = (offset: number): number =>
      start + offset + lastAtMost(removed.length, (i) => removed[i], offset) + 1;
    for (const node of this.readCopy(data.subarray(0, length), read, toFile)) f.nodes.push(relocate(node, toFile));
    f.offset = f.end;
  }

  private readCopy(data: Uint8Array, read: (g: Fields) => void, toFile: (offset: number) => number): Node[] {
    const g = new Fields(Bytes.of(data), 0, data.length);
    g.littleEndian = false;
    const known = this.findings.problems.length;
    this.tolerate(g, data.length, () => read(g));
    for (const problem of this.findings.problems.slice(known)) problem.offset = toFile(problem.offset);
    return g.nodes;
  }

  /** How many frames in a row fit when their sizes are read this way. Reaching the padding counts for one more. */
  private framesThatFit(f: Fields, readSize: (word: number) => number): number {
    let frames = 0;
    let at = f.offset;
    for (; this.idAt(f, at) && frames < 1000; frames++) {
      at += ID3V2_HEADER + readSize(f.bytes.u32(at + 4, false));
      if (at > f.end) return frames;
    }
    return frames + (f.bytes.isZero(at, Math.min(f.end, at + 1024)) ? 1 : 0);
  }

  /** Some writers put three-letter ids, padded with a zero or a space, in later versions. */
  private idAt(f: Fields, offset: number): string | undefined {
    if (offset + (this.version === 2 ? 6 : ID3V2_HEADER) > f.end) return undefined;
    const id = String.fromCharCode(...f.bytes.peek(offset, this.version === 2 ? 3 : 4));
    return /^([A-Z][A-Z\d]{2,3})[\0 ]?$/.exec(id)?.[1];
  }

  /** Damage inside one part of a tag leaves the other parts readable. */
  private tolerate(f: Fields, length: number, read: () => void): void {
    const damage = f.within(length, read);
    if (damage) this.warn(damage.offset, damage.message);
  }

  private warn(offset: number, message: string): void {
    this.findings.problems.push({ offset, severity: 'warning', message });
  }
}

function syncsafeField(f: Fields, name: string, meaning?: (value: number) => string): number {
  f.need(name, 4);
  const data = f.bytes.slice(f.offset, 4);
  const value = syncsafe(f.bytes.u32(f.offset, false));
  const terms = Array.from(data, (byte, i) => (i === 3 ? `${byte & 0x7f}` : `${byte & 0x7f}×${count(128 ** (3 - i))}`));
  const working = `${hexBytes(data)} → ${terms.filter((term) => !term.startsWith('0×')).join(' + ')} = ${count(value)} = ${hex(value)}`;
  f.leaf(name, 4, () => ({ value, type: 'Syncsafe integer, seven bits a byte', meaning: meaning?.(value), working }));
  return value;
}

function extendedFields3(f: Fields): void {
  const flags = f.bits('Flags', 2, [flag('CRC'), ['Unused', 15]]);
  f.u32('Padding size');
  if (flags & 0x8000) f.u32('CRC', (value) => ({ shown: hex(value, 8), meaning: 'CRC-32 of the frames; not checked' }));
}

/** Returns whether the tag updates an earlier one. */
function extendedFields4(f: Fields): boolean {
  f.u8('Flag bytes');
  const flags = f.bits('Flags', 1, [['Unused', 1], flag('Update'), flag('CRC'), flag('Restrictions'), ['Unused', 4]]);
  ['Update', 'CRC', 'Restrictions'].forEach((name, i) => {
    if (flags & (0x40 >> i)) f.blob(name, f.u8(`${name} length`));
  });
  return (flags & 0x40) !== 0;
}
