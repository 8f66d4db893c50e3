import { count, hex } from '../../../bytes/format';
import type { Problem } from '../../problems';
import { charactersAt, type TextCursor, type ValueReader } from './cursor';
import { type DumpLayout, type DumpLine, layoutOf, readDumpLine } from './dump-layout';

const LINE = /([^\r\n]{0,2000})(?:\r*\n|\r|$)/y;
const LINES_JUDGED = 12;
const MAX_MARGIN = 200;
/** Blank lines and repeated headings may stand inside a dump. */
const SKIPPED_LINES = 6;

interface Line {
  text: string;
  next: number;
}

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

export function dumpLayoutAt(cursor: TextCursor, offset: number): DumpLayout | undefined {
  const margin = marginBefore(cursor, offset);
  const lines: string[] = [];
  for (let line, seen = 0; seen < LINES_JUDGED && (line = lineAt(cursor, offset, seen++ && margin)); offset = line.next)
    if (line.text.trim() !== '' || lines.length === 0) lines.push(line.text);
  return lines.length > 0 ? (layoutOf(lines) ?? layoutBySecondLine(lines)) : undefined;
}

/** For a dump whose very first line disagrees with its text column. */
function layoutBySecondLine([first, ...others]: string[]): DumpLayout | undefined {
  const layout = others.length > 0 && /^\s*(0x)?0{4}/.test(first) ? layoutOf(others) : undefined;
  if (!layout?.hasTextColumn) return undefined;
  const [line, next] = [first, others[0]].map((text) => readDumpLine(text, layout));
  const isBefore = line?.offset !== undefined && line.offset + layout.bytesPerLine === next?.offset;
  return isBefore && line.data.length === layout.bytesPerLine ? layout : undefined;
}

/** Reads the output of xxd, hexdump, od, Format-Hex, a debugger and the like. The offsets check that no line is lost. */
export class DumpReader implements ValueReader {
  end: number;
  stopped = false;
  fault?: string;
  private disagreeing = { lines: 0, first: 0 };
  private readonly margin: number;
  private line?: DumpLine;
  /** The bytes that `line` stands for, a `*` after it included, and how many of them have been read. */
  private length = 0;
  private done = 0;
  private following?: DumpLine & { start: number; next: number };

  constructor(
    private readonly cursor: TextCursor,
    public offset: number,
    private readonly layout: DumpLayout,
  ) {
    this.end = offset;
    this.margin = marginBefore(cursor, offset);
    const first = lineAt(cursor, offset, 0);
    const line = first && readDumpLine(first.text, layout);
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

  /** A line's length depends on the one after it, whose offset ends a repeat or takes back the padding of a last word. */
  private advance(): void {
    const line = this.following;
    if (!line || line.data.length === 0) {
      if (line) this.offset = this.end = line.next;
      this.stopped = true;
      return;
    }
    if (line.disagrees)
      this.disagreeing = {
        lines: this.disagreeing.lines + 1,
        first: this.disagreeing.lines ? this.disagreeing.first : line.start,
      };
    this.offset = this.end = line.next;
    [this.line, this.length, this.done, this.following] = [line, line.data.length, 0, undefined];
    let repeats = false;
    for (
      let at = line.next, skipped = 0, found;
      skipped <= SKIPPED_LINES && (found = lineAt(this.cursor, at, this.margin));
      skipped++
    ) {
      const next = readDumpLine(found.text, this.layout);
      if (next) return this.link(line, { ...next, start: at, next: found.next }, repeats, skipped);
      if (found.text.trim() === '*') repeats = true;
      else if (line.offset === undefined && found.text.trim() !== '') break;
      at = found.next;
    }
    if (repeats) this.fault = 'A "*" stands for repeated lines, but no offset after it says how many.';
  }

  private link(line: DumpLine, next: NonNullable<DumpReader['following']>, repeats: boolean, skipped: number): void {
    const { length } = line.data;
    if (line.offset === undefined || next.offset === undefined) {
      if (repeats) this.fault = 'A "*" stands for repeated lines, but the dump has no offsets to say how many.';
      else if (length === this.layout.bytesPerLine) this.following = next;
      return;
    }
    const step = next.offset - line.offset;
    const isPadded = next.data.length === 0 && step > 0 && step < length;
    if (step === length || isPadded || (repeats && step > 0 && step % length === 0)) {
      this.length = step;
      this.following = next;
    } else if (step > 0 && length === this.layout.bytesPerLine && (skipped <= 1 || next.data.length > 0))
      this.fault = `Lines are missing: the dump goes on at ${hex(next.offset)}, not at ${hex(line.offset + length)}.`;
  }
}
