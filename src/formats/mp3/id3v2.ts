import { Bytes } from '../../bytes/bytes';
import { crc32Of } from '../../bytes/checksums';
import { lastAtMost } from '../../bytes/columns';
import { count, hex, plural, quote } from '../../bytes/format';
import { type BitSpec, Fields } from '../../decode/fields';
import { contentInCopy, type Node, relocate, shownValue } from '../../decode/node';
import { Damage } from '../../decode/problems';
import { inflateWhole } from '../../decode/wrappers/inflate';
import { frameBody, frameTitle, modernId } from './id3v2-frames';
import { extendedHeader, flag, syncsafeField } from './id3v2-header';
import { type SubFrames, TimedFrames } from './id3v2-timed';
import type { Claim } from './info-frame';
import { checkItemCount, MAX_BUFFERED, type TagFindings, type Warn, warnerOf } from './tag';
import { ID3V2_HEADER, syncsafe } from './tag-locations';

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

/** An unused word, the delay, the padding, and the samples between them. */
const ITUNES_GAPLESS = /^ ?[\dA-F]{8} ([\dA-F]{8}) ([\dA-F]{8}) ([\dA-F]{16})/i;

/** Chapters hold frames, and a table of contents might hold those. */
const MAX_FRAME_NESTING = 3;

export function id3v2(f: Fields, findings: TagFindings): void {
  new Id3v2Reader(f, findings).tag(f);
}

class Id3v2Reader {
  private version = 0;
  private allUnsynchronised = false;
  private frames = 0;
  private depth = 0;
  private inflatable = MAX_BUFFERED;
  /** The text of each frame inside the one that is being read. */
  private subTexts = new Map<string, string>();
  private readonly warn: Warn;
  private readonly timed: TimedFrames;

  constructor(
    { bytes, offset, end }: Fields,
    private readonly findings: TagFindings,
  ) {
    this.warn = warnerOf(findings);
    const whole = { offset, length: end - offset };
    this.timed = new TimedFrames(findings, (f, start) =>
      f.bytes === bytes ? { offset: start, length: f.offset - start } : whole,
    );
  }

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
      const crc = flags & 0x40 ? this.extendedHeader(g) : undefined;
      const first = g.offset;
      const framesEnd = this.frameList(g);
      if (crc) this.checkCrc(g, crc, first, framesEnd);
    };
    this.tolerate(f, size, () => (this.allUnsynchronised && this.version < 4 ? this.resynchronised(f, body) : body(f)));
    this.timed.checkEntries();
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

  private extendedHeader(f: Fields): Claim | undefined {
    if (this.version === 2)
      throw new Damage(f.offset, 'The tag is marked as compressed, for which ID3v2.2 defines no method.');
    if (this.idAt(f, f.offset))
      return void this.warn(f.offset, 'The tag announces an extended header, but its frames start here.');
    const { crc, isUpdate } = f.group('Extended header', () => extendedHeader(f, this.version, this.warn));
    this.findings.isUpdate = isUpdate;
    return crc;
  }

  /** Section 3.2. ID3v2.3 covers the frames and ID3v2.4 the padding too; writers mix the two up. */
  private checkCrc({ bytes, end }: Fields, stored: Claim, first: number, framesEnd: number): void {
    const ofFrames = crc32Of(bytes, first, framesEnd);
    const withPadding = crc32Of(bytes, framesEnd, end, ofFrames);
    if (stored.value === ofFrames || stored.value === withPadding) return;
    const computed = hex(this.version === 4 ? withPadding : ofFrames, 8);
    this.warn(
      stored.offset,
      `The tag's CRC is ${hex(stored.value, 8)}, but its bytes give ${computed}: it is damaged, or was edited by a tool that left the CRC. Some players then ignore the tag.`,
    );
  }

  /** Returns where the frames end. */
  private frameList(f: Fields): number {
    const plainSizes = this.hasPlainSizes(f);
    for (let id; (id = this.idAt(f, f.offset) ?? this.oddIdAt(f, f.offset, plainSizes));) {
      checkItemCount(this.frames++, f.offset);
      const [known, title] = [id, frameTitle(id)];
      if (!this.idAt(f, f.offset))
        this.warn(
          f.offset,
          `${quote(id)} is no frame id, which has only capitals and digits. Some players stop reading the tag here.`,
        );
      f.group(
        title ? `${id} ${title}` : id,
        () => this.frame(f, known, plainSizes),
        (details) => ({ ...details, key: title || known }),
      );
    }
    const framesEnd = f.offset;
    let dirt = framesEnd;
    while (dirt < f.end && f.bytes.u8(dirt) === 0) dirt++;
    f.role = 'framing';
    f.blob('Padding', dirt - framesEnd, { shown: '', meaning: 'Zeros that let the tag grow without moving the audio' });
    if (dirt === f.end) return framesEnd;
    const isPadded = dirt > framesEnd;
    throw new Damage(
      dirt,
      isPadded
        ? 'The padding holds other bytes than zeros, perhaps those of an older tag. Players ignore them.'
        : 'Neither a frame nor padding starts here.',
    );
  }

  /** Writers of each version have used the other's kind of size. */
  private hasPlainSizes(f: Fields): boolean {
    if (this.version === 2) return true;
    const lead = this.framesThatFit(f, (word) => word) - this.framesThatFit(f, syncsafe);
    if (this.version === 4 && lead > 0)
      this.warn(
        f.offset + 4,
        'Frame sizes are plain integers, as iTunes writes them; ID3v2.4 asks for seven bits a byte.',
      );
    if (this.version === 3 && lead < 0)
      this.warn(
        f.offset + 4,
        'Frame sizes have seven bits a byte, which ID3v2.3 does not know. Most players lose the frames from the first long one on.',
      );
    return this.version === 4 ? lead > 0 : lead >= 0;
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
    const content = (g: Fields): void => {
      details = this.frameContent(g, id, flags);
      if (g.bytes !== f.bytes) Object.assign(details, contentInCopy(details, g.bytes));
    };
    if (this.version === 4 && (flags & 2 || (this.allUnsynchronised && this.depth === 0))) {
      this.tolerate(f, size, () => this.resynchronised(f, content));
    } else if (size > 0) this.tolerate(f, size, () => content(f));
    if (this.depth > 0 && typeof details.value === 'string') this.subTexts.set(modernId(id), details.value);
    if (this.depth === 0 && typeof details.value === 'string') {
      if (modernId(id) === 'TIT2') this.findings.title ||= details.value;
      if (modernId(id) === 'TPE1') this.findings.artist ||= details.value;
      if (modernId(id) === 'TSSE') this.findings.encoder ||= details.value;
      const gapless = details.shown?.startsWith('iTunSMPB: ') ? ITUNES_GAPLESS.exec(details.value) : null;
      const [delay, padding, samples] = gapless?.slice(1).map((digits) => parseInt(digits, 16)) ?? [];
      if (gapless) this.findings.gapless = { delay, padding, samples };
      if (details.shown?.startsWith('MP3GAIN_UNDO: ')) this.findings.isLevelled = true;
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
    const subFrames: SubFrames = () => {
      if (this.depth >= MAX_FRAME_NESTING)
        throw new Damage(f.offset, `Frames nest more than ${MAX_FRAME_NESTING} deep.`);
      const [outer, own] = [this.subTexts, new Map<string, string>()];
      this.subTexts = own;
      this.depth++;
      this.tolerate(f, f.left, () => this.frameList(f));
      this.depth--;
      this.subTexts = outer;
      return own;
    };
    return frameBody(f, id, { version: this.version, subFrames, findings: this.findings, timed: this.timed });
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
    const copy = Bytes.of(data);
    const inner = this.readCopy(
      copy,
      (g) => (details = this.body(g, id)),
      () => start,
    );
    Object.assign(details, contentInCopy(details, copy));
    const holds = inner.slice(0, 8).map((node) => `${node.name} ${shownValue(node)}`);
    f.blob('Compressed data', f.left, {
      type: 'zlib',
      picture: details.picture,
      decoded: details.decoded,
      value: details.decoded ? undefined : details.value,
      meaning: `Holds: ${holds.join('; ')}`,
    });
    return details;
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
    const copy = Bytes.of(data.subarray(0, length));
    for (const node of this.readCopy(copy, read, toFile)) f.nodes.push(relocate(node, toFile, copy));
    f.offset = f.end;
  }

  private readCopy(copy: Bytes, read: (g: Fields) => void, toFile: (offset: number) => number): Node[] {
    const g = new Fields(copy, 0, copy.length);
    g.littleEndian = false;
    const known = this.findings.problems.length;
    this.tolerate(g, copy.length, () => read(g));
    for (const problem of this.findings.problems.slice(known)) problem.offset = toFile(problem.offset);
    return g.nodes;
  }

  /** How many frames in a row fit when their sizes are read this way. Reaching the padding counts for one more. */
  private framesThatFit(f: Fields, readSize: (word: number) => number): number {
    let frames = 0;
    let at = f.offset;
    for (; (this.idAt(f, at) ?? this.oddIdAt(f, at, readSize !== syncsafe)) && frames < 1000; frames++) {
      at += ID3V2_HEADER + readSize(f.bytes.u32(at + 4, false));
      if (at > f.end) return frames;
    }
    return frames + (f.bytes.isZero(at, Math.min(f.end, at + 1024)) ? 1 : 0);
  }

  /** Some writers put three-letter ids, padded with a zero or a space, in later versions. */
  private idAt(f: Fields, offset: number): string | undefined {
    if (offset + (this.version === 2 ? 6 : ID3V2_HEADER) > f.end) return undefined;
    const id = String.fromCharCode(...f.bytes.peek(offset, this.version === 2 ? 3 : 4));
    return /^([A-Z\d]{3,4})[\0 ]?$/.exec(id)?.[1];
  }

  /** An id with other characters still heads a frame, if its size leads to another one. One that is text may be the last. */
  private oddIdAt(f: Fields, offset: number, plainSize: boolean): string | undefined {
    const [width, header] = this.version === 2 ? [3, 6] : [4, ID3V2_HEADER];
    const isPrintable = (at: number): boolean =>
      at + header <= f.end &&
      /^[!-~\xa0-\xfe][ -~\xa0-\xfe]+\0?$/.test(String.fromCharCode(...f.bytes.peek(at, width)));
    if (offset + header > f.end || f.bytes.u8(offset) === 0) return undefined;
    const word = this.version === 2 ? f.bytes.u32(offset + 2, false) & 0xffffff : f.bytes.u32(offset + 4, false);
    const next = offset + header + (plainSize ? word : syncsafe(word));
    const isLast = next <= f.end && f.bytes.isZero(next, Math.min(f.end, next + header));
    const leadsOn = this.idAt(f, next) !== undefined || (isPrintable(offset) && (isPrintable(next) || isLast));
    return leadsOn ? String.fromCharCode(...f.bytes.peek(offset, width)).replace(/[\0 ]+$/, '') : undefined;
  }

  /** Damage inside one part of a tag leaves the other parts readable. */
  private tolerate(f: Fields, length: number, read: () => void): void {
    const damage = f.within(length, read);
    if (damage) this.warn(damage.offset, damage.message);
  }
}
