import { Bytes } from '../../bytes/bytes';
import { decodeText, unitSize } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import type { Part } from '../decoder';
import { Fields } from '../fields';
import type { TextForm } from '../plain/text-sniffing';
import { gzipHead } from './compression';
import { type Alphabet, charactersAt, DigitReader, EMBEDDED_BASE64, EMBEDDED_HEX, unitAt } from './digit-reader';
import { decodeValue, surroundingText } from './encoded-text';
import { MAX_PIECES, type Unwrapped, type Wrapping } from './wrapper';

interface Embedded {
  offset: number;
  digits: Alphabet;
  gzipped: boolean;
}

const NRBF_START = '\0\x01\0\0\0\xff\xff\xff\xff';
/** An escape ends in a letter or digit, but no word goes on after it. */
const ENDS_IN_ESCAPE = /(?:\\[nrtx]|\\u[\da-f]{4}|%[\da-f]{2})$/i;
/** No encoder breaks lines shorter than this. */
const SHORTEST_LINE = 40;

/** Finds streams spelled in base64 or hex among other text: in `.resx` and other XML, JSON, or a query's result. */
export function* findEmbeddedText(bytes: Bytes, text: TextForm): Task<Wrapping | undefined> {
  const finder = new EmbeddedFinder(bytes, text);
  const first = yield* finder.next(text.start);
  if (!first) return undefined;
  const isXml = /^\s*</.test(charactersAt(bytes, text, text.start, 1024));
  return {
    name: `${first.digits.name}-in-${isXml ? 'xml' : 'text'}`,
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const parts: Part[] = [];
      for (let next: Embedded | undefined = first; next;) {
        if (parts.length === MAX_PIECES) {
          problems.error(next.offset, `There are more than ${count(MAX_PIECES)} values, which is the limit.`);
          break;
        }
        const start = Math.max(f.offset, next.offset - 1024);
        const before = decodeText(bytes.slice(start, next.offset - start), text.encoding);
        const limit = /(?:>|CDATA\[|["']|\\u0022)(?:\s|\\[nrt]|&#\w+;)*$/.test(before)
          ? bytes.length
          : finder.endOfBare(next);
        const reader: DigitReader = new DigitReader(bytes, text, next.digits, next.offset, { limit });
        if (next.gzipped === first.gzipped) {
          const part = { name: nameAtEndOf(before), offset: output.length, length: 0 };
          surroundingText(f, text, next.offset);
          const complete = yield* decodeValue(
            f,
            text,
            reader,
            part.name || `${next.digits.name} text`,
            output,
            problems,
          );
          parts.push({ ...part, length: output.length - part.offset });
          if (!complete) break;
        } else {
          problems.warn(
            next.offset,
            `This value is ${next.gzipped ? '' : 'not '}compressed, unlike the first, so it is left out. Decode it on its own.`,
          );
          reader.read(new Uint8Array(NRBF_START.length));
        }
        next = yield* finder.next(Math.max(reader.end, next.offset + unitSize(text.encoding)));
      }
      surroundingText(f, text, bytes.length);
      return { nodes: f.nodes, parts };
    },
  };
}

class EmbeddedFinder {
  private readonly unit: number;

  constructor(
    private readonly bytes: Bytes,
    private readonly text: TextForm,
  ) {
    this.unit = unitSize(text.encoding);
  }

  *next(from: number): Task<Embedded | undefined> {
    const { bytes, text, unit } = this;
    let previous = 0;
    let escapeAt = -Infinity;
    for (let offset = from, pause = from + BYTES_PER_STEP; offset < bytes.length; offset += unit) {
      const code = unitAt(bytes, text, offset);
      // A value starts with "AA", "H4" or "0", and not in the middle of a word.
      if (code === 0x41 || code === 0x48 || code === 0x30) {
        const followsEscape =
          offset - escapeAt <= 6 * unit &&
          ENDS_IN_ESCAPE.test(charactersAt(bytes, text, escapeAt, (offset - escapeAt) / unit));
        const found = !(EMBEDDED_BASE64.values[previous] >= 0) || followsEscape ? this.valueAt(offset) : undefined;
        if (found) return found;
      } else if (code === 0x5c || code === 0x25) escapeAt = offset;
      previous = code;
      if (offset < pause) continue;
      pause += BYTES_PER_STEP;
      yield progress('Looking for encoded streams', offset, bytes.length);
    }
    return undefined;
  }

  /**
   * Where a value ends that no quote or element encloses, as in a row of a query's result. It goes on over a line
   * break only after a full line, into a line that holds nothing else.
   */
  endOfBare({ offset, digits }: Embedded): number {
    const isSpace = (code: number): boolean => code === 0x20 || code === 0x09;
    const isBreak = (code: number): boolean => code === 0x0a || code === 0x0d || code < 0;
    const inValue = (code: number): boolean =>
      digits.values[code] >= 0 || code === 0x3d || (digits.name === 'hex' && (code | 0x20) === 0x78);
    let end = this.skip(offset, (code) => !isSpace(code) && !isBreak(code));
    const width = end - offset;
    for (let line = width; line === width && width >= SHORTEST_LINE * this.unit;) {
      const start = this.skip(end, (code) => isSpace(code) || isBreak(code));
      const lineEnd = this.skip(start, inValue);
      const isAlone =
        isBreak(unitAt(this.bytes, this.text, this.skip(end, isSpace))) &&
        isBreak(unitAt(this.bytes, this.text, this.skip(lineEnd, isSpace)));
      line = lineEnd - start;
      if (!isAlone || line === 0 || line > width || this.valueAt(start)) break;
      end = lineEnd;
    }
    return end;
  }

  private skip(offset: number, skips: (code: number) => boolean): number {
    for (let code; (code = unitAt(this.bytes, this.text, offset)) >= 0 && skips(code);) offset += this.unit;
    return offset;
  }

  private valueAt(offset: number): Embedded | undefined {
    const digits = unitAt(this.bytes, this.text, offset) === 0x30 ? EMBEDDED_HEX : EMBEDDED_BASE64;
    const decode = (length: number): Uint8Array =>
      new DigitReader(this.bytes, this.text, digits, offset).read(new Uint8Array(length));
    const head = decode(NRBF_START.length);
    if (String.fromCharCode(...head) === NRBF_START) return { offset, digits, gzipped: false };
    const isGzip = head[0] === 0x1f && head[1] === 0x8b;
    return isGzip && gzipHead(Bytes.of(decode(2048)))?.matches(0, NRBF_START)
      ? { offset, digits, gzipped: true }
      : undefined;
  }
}

/** The `name` attribute, element or JSON key that a value stands in. */
function nameAtEndOf(before: string): string {
  const match =
    /\sname\s*=\s*(?:"([^"]*)"|'([^']*)')[^<>]*>\s*(?:<value[^<>]*>\s*)?(?:<!\[CDATA\[\s*)?$/i.exec(before) ??
    /<([\w:.-]+)[^<>]*>\s*(?:<!\[CDATA\[\s*)?$/.exec(before) ??
    /([\w.-]{1,100})"?\s*[:=]\s*["']$/.exec(before);
  return match?.[1] ?? match?.[2] ?? '';
}
