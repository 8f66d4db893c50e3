import { byteOrderMark, decodeText, type Encoding, ENCODING_NAMES } from '../../bytes/encodings';
import { type Fields, textDetails } from '../../decode/fields';
import { Damage } from '../../decode/problems';
import { checkItemCount, checkUtf8, legacyEncoding, type TagFindings, warnerOf } from './tag';

const ENCODINGS = ['ISO-8859-1', 'UTF-16 with a byte-order mark', 'UTF-16BE', 'UTF-8'];
/** Indexes of ENCODINGS. */
export const LATIN1 = 0;
const UTF16 = 1;
const UTF16BE = 2;
/** Of a longer text, `read` returns only this much. Its node still covers all of it. */
const MAX_RETURNED_BYTES = 1 << 16;

/** Reads terminated text in the encoding that the frame's first byte gives. */
export class TextReader {
  private code = LATIN1;
  /** A value with no byte-order mark takes the order of the one before it. */
  private utf16: Encoding = 'utf16le';

  constructor(
    private readonly f: Fields,
    private readonly findings: TagFindings,
  ) {}

  encoding(): void {
    const { role } = this.f;
    this.f.role = 'framing';
    this.code = this.f.choice('Encoding', ENCODINGS);
    this.f.role = role;
    if (this.code >= ENCODINGS.length)
      throw new Damage(this.f.offset - 1, `${this.code} is no text encoding of ID3v2.`);
  }

  /** Reads values up to the end of the frame. They take the names in turn. */
  readAll(...names: string[]): string[] {
    const values: string[] = [];
    const { f } = this;
    let end = f.end;
    while (end > f.offset && f.bytes.u8(end - 1) === 0) end--;
    while (f.offset < end) {
      values.push(this.read(names[values.length % names.length]));
      checkItemCount(values.length, f.offset);
    }
    f.blob('Terminator', f.left, { role: 'framing' });
    return values;
  }

  read(name: string, code = this.code): string {
    const { f } = this;
    const { bytes, offset, end } = f;
    if (f.left === 0) return '';
    const unit = code === UTF16 || code === UTF16BE ? 2 : 1;
    let stop = offset;
    while (stop + unit <= end && (unit === 1 ? bytes.u8(stop) : bytes.u16(stop)) !== 0) stop += unit;
    const found = code === LATIN1 ? undefined : byteOrderMark(bytes.peek(offset, Math.min(3, stop - offset)));
    // A byte-order mark counts only if its encoding has the width that the frame declares.
    const mark = found && (found.encoding === 'utf8') === (unit === 1) ? found : undefined;
    if (mark && unit === 2) this.utf16 = mark.encoding;
    const span = { offset: offset + (mark?.length ?? 0), length: stop - offset - (mark?.length ?? 0) };
    const unicode = ([undefined, this.utf16, 'utf16be', 'utf8'] as const)[code];
    const encoding = mark?.encoding ?? unicode ?? legacyEncoding(this.findings, bytes, span);
    const markNote = mark ? ', after a byte-order mark' : '';
    const type = encoding === 'windows1252' ? ENCODINGS[LATIN1] : ENCODING_NAMES[encoding] + markNote;
    if (unicode === 'utf8') checkUtf8(bytes, span, warnerOf(this.findings));
    f.leaf(name, Math.min(stop + unit, end) - offset, () => ({ ...textDetails(bytes, span, encoding), type }));
    return decodeText(bytes.peek(span.offset, Math.min(span.length, MAX_RETURNED_BYTES)), encoding);
  }
}
