// The structure of an ID3v2 tag, versions 2.2 to 2.4: its header, its list of frames, and the unsynchronisation and
// compression that may wrap them. id3v2-frames.ts reads what is inside a frame.
import { Bytes } from '../../bytes/bytes';
import { crc32Of } from '../../bytes/checksums';
import { lastAtMost } from '../../bytes/columns';
import { count, hex, plural, quote } from '../../bytes/format';
import { type BitSpec, Fields } from '../../decode/fields';
import { contentInCopy, type Node, relocate, shownValue } from '../../decode/node';
import { Damage } from '../../decode/problems';
import { inflateWhole } from '../../decode/wrappers/inflate';
import { frameIdAt, framesThatFit, idWidth, validIdAt } from './id3v2-frame-ids';
import { frameBody, type FrameDetails, frameTitle, modernId } from './id3v2-frames';
import { extendedHeader, flag, syncsafeField } from './id3v2-header';
import { type SubFrames, TimedFrames } from './id3v2-timed';
import type { Claim } from './info-frame';
import { checkItemCount, MAX_BUFFERED, type TagFindings, type Warn, warnerOf } from './tag';
import { ID3V2_HAS_FOOTER, ID3V2_HEADER } from './tag-locations';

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

const TAG_UNSYNCHRONISED = 0x80;
/** In ID3v2.2 this bit means that the tag is compressed. */
const TAG_HAS_EXTENDED_HEADER = 0x40;
const TAG_SIZE_OFFSET = 6;
/** Section 3.3.1 of ID3v2.3, and section 4.1.2 of ID3v2.4. */
const V3_FRAME = { compressed: 0x80, encrypted: 0x40, grouped: 0x20 };
const V4_FRAME = { grouped: 0x40, compressed: 0x08, encrypted: 0x04, unsynchronised: 0x02, hasDataLength: 0x01 };
const ZLIB_HEADER = 2;
/** Of the fields in a compressed frame, in the text that says what it holds. */
const MAX_LISTED_FIELDS = 8;

/** An unused word, the delay, the padding, and the samples between them. */
const ITUNES_GAPLESS = /^ ?[\dA-F]{8} ([\dA-F]{8}) ([\dA-F]{8}) ([\dA-F]{16})/i;

/** Chapters hold frames, and a table of contents might hold those. */
const MAX_FRAME_NESTING = 3;

export function id3v2(f: Fields, findings: TagFindings): void {
  new Id3v2Reader(f, findings).tag(f);
}

/** Keeps the texts that the summary of the file needs. */
function noteText(findings: TagFindings, id: string, label: string | undefined, text: string): void {
  if (id === 'TIT2') findings.title ||= text;
  if (id === 'TPE1') findings.artist ||= text;
  if (id === 'TSSE') findings.encoder ||= text;
  if (label === 'MP3GAIN_UNDO') findings.isLevelled = true;
  const gapless = label === 'iTunSMPB' ? ITUNES_GAPLESS.exec(text) : null;
  if (!gapless) return;
  const [delay, padding, samples] = gapless.slice(1).map((digits) => parseInt(digits, 16));
  findings.gapless = { delay, padding, samples };
}

class Id3v2Reader {
  private version = 0;
  private allUnsynchronised = false;
  private frames = 0;
  private depth = 0;
  /** How many more bytes the compressed frames of this tag may expand to. */
  private inflateBudget = MAX_BUFFERED;
  /** The text of each frame inside the one that is being read. */
  private subTexts = new Map<string, string>();
  private readonly warn: Warn;
  private readonly timed: TimedFrames;

  constructor(
    { bytes, offset, end }: Fields,
    private readonly findings: TagFindings,
  ) {
    this.warn = warnerOf(findings);
    // What is read from a decoded copy has no exact place in the file, so it gets the span of the whole tag.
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
    this.allUnsynchronised = (flags & TAG_UNSYNCHRONISED) !== 0;
    if (size > f.left) {
      const message = `Cut short: the tag's size is ${plural(size, 'byte')}, and only ${count(f.left)} follow.`;
      this.findings.problems.push({ offset: start + TAG_SIZE_OFFSET, severity: 'error', message });
    }
    const body = (g: Fields): void => {
      const crc = flags & TAG_HAS_EXTENDED_HEADER ? this.extendedHeader(g) : undefined;
      const first = g.offset;
      const framesEnd = this.frameList(g);
      if (crc) this.checkCrc(g, crc, first, framesEnd);
    };
    this.tolerate(f, size, () => {
      // ID3v2.4 unsynchronises frame by frame, and earlier versions the tag as a whole.
      if (this.allUnsynchronised && this.version < 4) this.resynchronised(f, body);
      else body(f);
    });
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
    const footer = this.version === 4 && flags & ID3V2_HAS_FOOTER ? ID3V2_HEADER : 0;
    const size = syncsafeField(f, 'Size', (value) => {
      const next = hex(start + ID3V2_HEADER + value + footer);
      return `The tag's length after its 10-byte header${footer ? ' and before its footer' : ''}, so ${start === 0 ? 'audio' : 'what follows'} starts at ${next}`;
    });
    return { flags, size };
  }

  private extendedHeader(f: Fields): Claim | undefined {
    if (this.version === 2)
      throw new Damage(f.offset, 'The tag is marked as compressed, for which ID3v2.2 defines no method.');
    if (validIdAt(f, f.offset, this.version)) {
      this.warn(f.offset, 'The tag announces an extended header, but its frames start here.');
      return undefined;
    }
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
    for (;;) {
      const id = frameIdAt(f, f.offset, this.version, plainSizes);
      if (!id) break;
      checkItemCount(this.frames, f.offset);
      this.frames++;
      const title = frameTitle(id);
      if (!validIdAt(f, f.offset, this.version))
        this.warn(
          f.offset,
          `${quote(id)} is no frame id, which has only capitals and digits. Some players stop reading the tag here.`,
        );
      f.group(
        title ? `${id} ${title}` : id,
        () => this.frame(f, id, plainSizes),
        (details) => ({ ...details, key: title || id }),
      );
    }
    const framesEnd = f.offset;
    let paddingEnd = framesEnd;
    while (paddingEnd < f.end && f.bytes.u8(paddingEnd) === 0) paddingEnd++;
    f.role = 'framing';
    f.blob('Padding', paddingEnd - framesEnd, {
      shown: '',
      isPadding: true,
      meaning: 'Zeros that let the tag grow without moving the audio',
    });
    if (paddingEnd === f.end) return framesEnd;
    const isPadded = paddingEnd > framesEnd;
    throw new Damage(
      paddingEnd,
      isPadded
        ? 'The padding holds other bytes than zeros, perhaps those of an older tag. Players ignore them.'
        : 'Neither a frame nor padding starts here.',
    );
  }

  /** Frame sizes are plain integers in ID3v2.3 and syncsafe in ID3v2.4, but writers mix them up. So both are tried. */
  private hasPlainSizes(f: Fields): boolean {
    if (this.version === 2) return true;
    const plainLead = framesThatFit(f, this.version, true) - framesThatFit(f, this.version, false);
    if (this.version === 4 && plainLead > 0)
      this.warn(
        f.offset + 4,
        'Frame sizes are plain integers, as iTunes writes them; ID3v2.4 asks for seven bits a byte.',
      );
    if (this.version === 3 && plainLead < 0)
      this.warn(
        f.offset + 4,
        'Frame sizes have seven bits a byte, which ID3v2.3 does not know. Most players lose the frames from the first long one on.',
      );
    return this.version === 4 ? plainLead > 0 : plainLead >= 0;
  }

  /** Section 4 */
  private frame(f: Fields, id: string, plainSize: boolean): Partial<Node> {
    const width = idWidth(this.version);
    f.role = 'typeMetadata';
    f.text('Id', width, 'latin1', frameTitle(id));
    f.role = 'framing';
    const about = "The frame's length after its header";
    const size = plainSize ? f.unsigned('Size', width, about) : syncsafeField(f, 'Size', () => about);
    const flags = this.version === 2 ? 0 : f.bits('Flags', 2, FRAME_FLAGS[this.version]);
    if (size > f.left)
      this.warn(f.offset, `Frame ${id} needs ${plural(size, 'byte')}, and the tag has ${count(f.left)} left.`);
    let details: FrameDetails = {};
    const content = (g: Fields): void => {
      details = this.frameContent(g, id, flags);
      if (g.bytes !== f.bytes) Object.assign(details, contentInCopy(details, g.bytes));
    };
    const isUnsynchronised = flags & V4_FRAME.unsynchronised || (this.allUnsynchronised && this.depth === 0);
    if (this.version === 4 && isUnsynchronised) this.tolerate(f, size, () => this.resynchronised(f, content));
    else if (size > 0) this.tolerate(f, size, () => content(f));
    const { label, ...row } = details;
    if (typeof row.value === 'string') {
      if (this.depth > 0) this.subTexts.set(modernId(id), row.value);
      else noteText(this.findings, modernId(id), label, row.value);
    }
    return { ...row, role: 'payload' };
  }

  private frameContent(f: Fields, id: string, flags: number): FrameDetails {
    const v4 = this.version === 4;
    const bits = v4 ? V4_FRAME : V3_FRAME;
    const compressed = flags & bits.compressed;
    const encrypted = flags & bits.encrypted;
    const grouped = flags & bits.grouped;
    // The fields that the flags add come in the order of the flags, which differs between the versions.
    let declared: number | undefined;
    if (!v4 && compressed) declared = f.u32('Decompressed size');
    if (v4 && grouped) f.u8('Group');
    if (encrypted) f.u8('Encryption method');
    if (!v4 && grouped) f.u8('Group');
    if (v4 && flags & V4_FRAME.hasDataLength)
      declared = syncsafeField(f, 'Data length', () => 'The length once decompressed and resynchronised');
    f.role = 'payload';
    if (encrypted) {
      f.blob('Encrypted data', f.left);
      return { shown: 'encrypted' };
    }
    if (compressed) return this.compressedBody(f, id, declared);
    return this.body(f, id);
  }

  private body(f: Fields, id: string): FrameDetails {
    const subFrames: SubFrames = () => {
      if (this.depth >= MAX_FRAME_NESTING)
        throw new Damage(f.offset, `Frames nest more than ${MAX_FRAME_NESTING} deep.`);
      const outer = this.subTexts;
      const own = new Map<string, string>();
      this.subTexts = own;
      this.depth++;
      this.tolerate(f, f.left, () => this.frameList(f));
      this.depth--;
      this.subTexts = outer;
      return own;
    };
    return frameBody(f, id, { version: this.version, subFrames, findings: this.findings, timed: this.timed });
  }

  private compressedBody(f: Fields, id: string, declared?: number): FrameDetails {
    const start = f.offset;
    const { data, damage } = inflateWhole(f.bytes, Math.min(start + ZLIB_HEADER, f.end), f.end, this.inflateBudget);
    this.inflateBudget -= data.length;
    if (damage) this.warn(damage.offset, `Frame ${id} does not decompress: ${damage.message}`);
    else if (declared !== undefined && declared !== data.length) {
      this.warn(
        start,
        `Frame ${id} decompresses to ${plural(data.length, 'byte')}, not the ${count(declared)} that it declares.`,
      );
    }
    let details: FrameDetails = {};
    const copy = Bytes.of(data);
    const read = (g: Fields): void => {
      details = this.body(g, id);
    };
    const inner = this.readCopy(copy, read, () => start);
    Object.assign(details, contentInCopy(details, copy));
    const holds = inner.slice(0, MAX_LISTED_FIELDS).map((node) => `${node.name} ${shownValue(node)}`);
    f.blob('Compressed data', f.left, {
      type: 'zlib',
      picture: details.picture,
      decoded: details.decoded,
      value: details.decoded ? undefined : details.value,
      meaning: `Holds: ${holds.join('; ')}`,
    });
    return details;
  }

  /**
   * Unsynchronisation puts a zero after each 0xFF, so that no part of the tag looks like an MPEG header. This reads the
   * rest from a copy without those zeros. In the nodes, each zero then belongs to the field before it.
   */
  private resynchronised(f: Fields, read: (g: Fields) => void): void {
    if (f.left > MAX_BUFFERED) throw new Damage(f.offset, 'Unsynchronised data over 64 MiB is not decoded.');
    const start = f.offset;
    const data = f.bytes.slice(start, f.left);
    const removed: number[] = [];
    let length = 0;
    for (let i = 0; i < data.length; i++) {
      data[length] = data[i];
      length++;
      if (data[i] === 0xff && data[i + 1] === 0) {
        removed.push(length);
        i++;
      }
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

  /** Damage inside one part of a tag leaves the other parts readable. */
  private tolerate(f: Fields, length: number, read: () => void): void {
    const damage = f.within(length, read);
    if (damage) this.warn(damage.offset, damage.message);
  }
}
