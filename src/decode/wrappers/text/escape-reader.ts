import { encodeUtf8 } from '../../../bytes/encodings';
import { CONCATENATION, type TextCursor, type ValueReader } from './cursor';

const SAMPLE = /[^\n]{0,4096}/y;
/** A piece is a run of plain characters, one escape, or a quote. */
const PIECE = /[^\\'"\r\n]{1,256}|\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|[0-7]{1,3}|\r?\n|.)|''|""|['"]/y;
/** MySQL has no numbered escapes: a digit after its `\0` is a digit. */
const MYSQL_PIECE = /[^\\'"\r\n]{1,256}|\\[^\r\n]|\r(?!\n)|''|['"]/y;
const URL_PIECE = /[^%&\s+"']{1,256}|%[\da-fA-F]{2}|\+/y;
/** The byte for each character that may follow a backslash. */
export const ESCAPE_LETTERS: Record<string, number> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  Z: 26,
  e: 27,
  0: 0,
};

/** Reads a string literal of bytes, as Python, redis-cli, C, JSON, URLs, PostgreSQL and mysqldump write them. */
export class EscapeReader implements ValueReader {
  stopped = false;
  private readonly piece: RegExp;
  private readonly isTripleQuoted: boolean;

  /** With no `quote`, the value ends with its line. */
  constructor(
    private readonly cursor: TextCursor,
    public offset: number,
    private readonly quote?: string,
  ) {
    this.piece = piecePatternFor(cursor.match(SAMPLE, offset)?.[0] ?? '', quote);
    this.isTripleQuoted = cursor.match(/(?<="""|''')/y, offset) !== null;
  }

  get end(): number {
    return this.offset;
  }

  read(target: Uint8Array): Uint8Array {
    const { cursor, quote } = this;
    let filled = 0;
    while (!this.stopped) {
      const text = cursor.match(this.piece, this.offset)?.[0];
      if (text === undefined || text === quote || (this.isTripleQuoted && text === quote?.repeat(2))) {
        const next = text === undefined ? this.offset : cursor.after(CONCATENATION, this.offset);
        this.stopped = next === this.offset;
        this.offset = next;
        continue;
      }
      const data = this.bytesOf(text);
      if (filled + data.length > target.length) break;
      target.set(data, filled);
      filled += data.length;
      this.offset += text.length * cursor.unit;
    }
    return target.subarray(0, filled);
  }

  private bytesOf(piece: string): ArrayLike<number> {
    if (this.piece === URL_PIECE)
      return piece[0] === '%' ? [parseInt(piece.slice(1), 16)] : rawBytes(piece.replace('+', ' '));
    // SQL and CSV double their quote.
    return piece[0] === '\\' ? unescaped(piece) : rawBytes(piece === this.quote?.repeat(2) ? this.quote : piece);
  }
}

/** Tells the dialect from the start of a literal. MySQL leaves a byte such as 0x01 as it is, where others escape it. */
function piecePatternFor(start: string, quote: string | undefined): RegExp {
  const sample = start.replaceAll('\\\\', '');
  if (!quote && sample.startsWith('%')) return URL_PIECE;
  const hasNumberedEscapes = /\\(?:[1-7xu]|00[01])/.test(sample);
  return hasNumberedEscapes && !sample.includes('\x01') ? PIECE : MYSQL_PIECE;
}

function unescaped(text: string): ArrayLike<number> {
  const body = text.slice(1);
  if (body.endsWith('\n')) return [];
  if (body.length > 1 && /[xu]/.test(body[0])) return rawBytes(String.fromCharCode(parseInt(body.slice(1), 16)));
  if (/^[0-7]/.test(body)) return [parseInt(body, 8)];
  return body in ESCAPE_LETTERS ? [ESCAPE_LETTERS[body]] : rawBytes(body);
}

/**
 * A character above U+00FF is not a byte. It is kept as UTF-8, so that the damage by a text encoding can be recognized.
 */
function rawBytes(text: string): number[] {
  const data: number[] = [];
  for (const char of text) {
    if (char <= '\xff') data.push(char.charCodeAt(0));
    else data.push(...encodeUtf8(char));
  }
  return data;
}
