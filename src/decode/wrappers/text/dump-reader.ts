import { count, hex } from '../../../bytes/format';
import type { Problem } from '../../problems';
import { charactersAt, type TextCursor, type ValueReader } from './cursor';
import { type DumpLine, type DumpStyle, readDumpLine, styleOf } from './dump-style';

const LINE = /([^\r\n]{0,2000})(?:\r*\n|\r|$)/y;
const SAMPLE_LINES = 12;
const MAX_MARGIN = 200;
/** Blank lines and repeated headings may stand inside a dump. */
const MAX_SKIPPED_LINES = 6;

interface Line {
  text: string;
  /** The offset of the line after it. */
  next: number;
}

/** A line of the dump, with its own offset in the text and that of the line after it. */
type PlacedLine = DumpLine & { start: number; next: number };

/** `margin` is the width of what a log or a quotation puts before each line. */
function lineAt(cursor: TextCursor, offset: number, margin: number): Line | undefined {
  const match = cursor.match(LINE, offset);
  if (!match || match[0] === '') return undefined;
  return { text: match[1].slice(margin).replace(/\xc2?\xa0/g, ' '), next: offset + match[0].length * cursor.unit };
}

function marginBefore({ bytes, text, unit }: TextCursor, offset: number): number {
  const from = Math.max(text.start, offset - MAX_MARGIN * unit);
  return /[^\r\n]*$/.exec(charactersAt(bytes, text, from, (offset - from) / unit))?.[0].length ?? 0;
}

export function dumpStyleAt(cursor: TextCursor, offset: number): DumpStyle | undefined {
  const margin = marginBefore(cursor, offset);
  const lines: string[] = [];
  let at = offset;
  for (let i = 0; i < SAMPLE_LINES; i++) {
    // In the first line, `offset` is past the margin already.
    const line = lineAt(cursor, at, i === 0 ? 0 : margin);
    if (!line) break;
    if (i === 0 || line.text.trim() !== '') lines.push(line.text);
    at = line.next;
  }
  return lines.length > 0 ? (styleOf(lines) ?? styleBySecondLine(lines)) : undefined;
}

/** For a dump whose very first line disagrees with its text column. */
function styleBySecondLine([first, ...others]: string[]): DumpStyle | undefined {
  const style = others.length > 0 && /^\s*(0x)?0{4}/.test(first) ? styleOf(others) : undefined;
  if (!style?.hasTextColumn) return undefined;
  const [line, next] = [first, others[0]].map((text) => readDumpLine(text, style));
  const isBefore = line?.offset !== undefined && line.offset + style.bytesPerLine === next?.offset;
  return isBefore && line.data.length === style.bytesPerLine ? style : undefined;
}

/**
 * Reads the output of xxd, hexdump, od, Format-Hex, a debugger and the like. The offsets check that no line is lost.
 */
export class DumpReader implements ValueReader {
  end: number;
  stopped = false;
  fault?: string;
  /** How many lines have a text column that contradicts their hex, and the offset of the first. */
  private readonly disagreeing = { lines: 0, first: 0 };
  private readonly margin: number;
  private line?: DumpLine;
  /** The bytes that `line` stands for, a `*` after it included, and how many of them have been read. */
  private length = 0;
  private done = 0;
  private following?: PlacedLine;

  constructor(
    private readonly cursor: TextCursor,
    public offset: number,
    private readonly style: DumpStyle,
  ) {
    this.end = offset;
    this.margin = marginBefore(cursor, offset);
    const first = lineAt(cursor, offset, 0);
    const line = first && readDumpLine(first.text, style);
    this.following = line && { ...line, start: offset, next: first.next };
  }

  get warning(): Problem | undefined {
    const { lines, first } = this.disagreeing;
    if (lines === 0) return undefined;
    const where = lines === 1 ? 'this line' : `${count(lines)} lines, from this one on,`;
    const message = `In ${where} the text column shows other bytes than the hex, so one of them was changed. The hex is taken.`;
    return { offset: first, severity: 'warning', message };
  }

  read(target: Uint8Array): Uint8Array {
    let filled = 0;
    while (filled < target.length && !this.stopped) {
      const data = this.line?.data ?? [];
      for (; this.done < this.length && filled < target.length; this.done++)
        target[filled++] = data[this.done % data.length];
      if (this.done === this.length) this.advance();
    }
    return target.subarray(0, filled);
  }

  /** Makes the following line the current one. */
  private advance(): void {
    const line = this.following;
    if (line) {
      this.offset = line.next;
      this.end = line.next;
    }
    if (!line || line.data.length === 0) {
      this.stopped = true;
      return;
    }
    if (line.disagrees) {
      if (this.disagreeing.lines === 0) this.disagreeing.first = line.start;
      this.disagreeing.lines++;
    }
    this.line = line;
    this.length = line.data.length;
    this.done = 0;
    this.following = undefined;
    this.lookAhead(line);
  }

  /** A line's length depends on the next line, whose offset ends a repeat or shows that a last word was padded. */
  private lookAhead(line: PlacedLine): void {
    let repeats = false;
    let at = line.next;
    for (let skipped = 0; skipped <= MAX_SKIPPED_LINES; skipped++) {
      const found = lineAt(this.cursor, at, this.margin);
      if (!found) break;
      const next = readDumpLine(found.text, this.style);
      if (next) return this.link(line, { ...next, start: at, next: found.next }, repeats, skipped);
      if (found.text.trim() === '*') repeats = true;
      else if (line.offset === undefined && found.text.trim() !== '') break;
      at = found.next;
    }
    if (repeats) this.fault = 'A "*" stands for repeated lines, but no offset after it says how many.';
  }

  /**
   * Takes `next` as the following line if it continues `line`. Otherwise the dump ends, with a fault if lines are lost.
   */
  private link(line: DumpLine, next: PlacedLine, repeats: boolean, skipped: number): void {
    const { length } = line.data;
    if (line.offset === undefined || next.offset === undefined) {
      if (repeats) this.fault = 'A "*" stands for repeated lines, but the dump has no offsets to say how many.';
      else if (length === this.style.bytesPerLine) this.following = next;
      return;
    }
    const step = next.offset - line.offset;
    const isPadded = next.data.length === 0 && step > 0 && step < length;
    if (step === length || isPadded || (repeats && step > 0 && step % length === 0)) {
      this.length = step;
      this.following = next;
    } else if (step > 0 && length === this.style.bytesPerLine && (skipped <= 1 || next.data.length > 0))
      this.fault = `Lines are missing: the dump goes on at ${hex(next.offset)}, not at ${hex(line.offset + length)}.`;
  }
}
