/** How one tool lays out the lines of a hex dump. */
export interface DumpLayout {
  /** Of the offsets; 0 where lines have none. */
  radix: number;
  bytesPerLine: number;
  /** `hexdump`, `od -x` and `xxd -e` print words, with their bytes the other way round. */
  swapsWords: boolean;
  hasTextColumn: boolean;
}

export interface DumpLine {
  offset?: number;
  data: number[];
}

const OFFSET = /^\s*(?:0x)?([\da-f]{3,16}|[\da-f]{8}`[\da-f]{8})h?(?:\s*[:|]\s*|\s+|$)/i;
const GROUP = /(?:0x)?((?:[\da-f]{2}){1,8})(?:\s*[-|]\s+(?=[\da-f]{2} [\da-f]{2}\b)|-|\s+|$)/iy;

/** How a dump's first line starts: with an offset and some groups, or with pairs and a column of text. */
export const DUMP_START = String.raw`(?<![^\r\n])[ \t]*(?:(?:0x)?[\da-fA-F\x60]{3,17}h?[ \t]*[:| \t][ \t]*)?(?:(?:0x)?(?:[\da-fA-F]{2}){1,4}[ \t]{1,2}){3}`;

/** Each way to part a line into bytes and the text after them, the most bytes first. */
function cuts(line: string, swapsWords: boolean, most: number): { data: number[]; rest: string }[] {
  const found = [];
  let data: number[] = [];
  GROUP.lastIndex = line.length - line.trimStart().length;
  for (let match; data.length < most && (match = GROUP.exec(line));) {
    const group = Array.from(match[1].matchAll(/../g), ([pair]) => parseInt(pair, 16));
    data = [...data, ...(swapsWords ? group.reverse() : group)];
    if (data.length <= most) found.push({ data, rest: line.slice(GROUP.lastIndex) });
  }
  return found.reverse();
}

/** Whether `column` shows these bytes: their letters and digits in order, and about a character for each of the others. */
function isTextOf(data: number[], column: string): boolean {
  const plain = (text: string): string => text.replace(/[^A-Za-z\d]/g, '');
  const marks = (text: string): number => text.replace(/\s/g, '').length;
  const shown = String.fromCharCode(...data.map((byte) => (byte < 0x20 || byte > 0x7e ? 0x2e : byte)));
  // A tool that shows a blank for a control byte, or UTF-8 for a high one, makes the count uncertain.
  const isLongEnough = marks(column) > 0 || data.every((byte) => byte === 0x20);
  return isLongEnough && plain(column) === plain(shown) && marks(column) <= 3 * data.length + 3;
}

/** The layout of a dump that starts with these lines, if they are one. */
export function layoutOf(lines: string[]): DumpLayout | undefined {
  const [first, second] = lines.filter((line) => line.trim() !== '*').map((line) => OFFSET.exec(line));
  const isRepeated = lines[1]?.trim() === '*';
  for (const radix of first ? [16, 8, 10, 0] : [0]) {
    const [start, next] = [first, second].map((match) => (match ? offsetIn(match, radix) : NaN));
    const body = radix && first ? lines[0].slice(first[0].length) : lines[0];
    const step = next - start;
    const fits = (length: number): boolean => step === length || (isRepeated && step > 0 && step % length === 0);
    for (const swapsWords of [false, true]) {
      const shown = cuts(body, swapsWords, 256).find(({ data, rest }) => data.length >= 4 && isTextOf(data, rest));
      if (!shown || (radix > 0 && second && !fits(shown.data.length))) continue;
      // Zeros look the same either way round.
      const layout = { radix, bytesPerLine: shown.data.length, swapsWords, hasTextColumn: true };
      const disagrees = lines.slice(1).some((line) => isSwapped(line, layout));
      return disagrees ? { ...layout, swapsWords: !swapsWords } : layout;
    }
    const [all] = cuts(body, false, 256);
    if (radix === 0 || !all || all.rest !== '' || all.data.length < 4 || !fits(all.data.length)) continue;
    return {
      radix,
      bytesPerLine: all.data.length,
      swapsWords: /^[\da-f]{6,7} [\da-f]{4}/.test(lines[0]),
      hasTextColumn: false,
    };
  }
  return undefined;
}

/** Whether a line's text column agrees only with the other order of bytes. */
function isSwapped(line: string, { radix, bytesPerLine, swapsWords }: DumpLayout): boolean {
  const body = line.slice(radix > 0 ? (OFFSET.exec(line)?.[0].length ?? 0) : 0);
  const agrees = (swaps: boolean): boolean =>
    cuts(body, swaps, bytesPerLine).some(({ data, rest }) => isTextOf(data, rest));
  return !agrees(swapsWords) && agrees(!swapsWords);
}

function offsetIn(match: RegExpExecArray, radix: number): number {
  const digits = match[1].replace('`', '');
  return radix === 16 || (radix === 8 ? /^[0-7]+$/ : /^\d+$/).test(digits) ? parseInt(digits, radix) : NaN;
}

/** A line of a dump, or nothing where it is some other line. The last one may have an offset and no bytes. */
export function readDumpLine(line: string, layout: DumpLayout): DumpLine | undefined {
  const { radix, bytesPerLine, swapsWords, hasTextColumn } = layout;
  const match = radix > 0 ? OFFSET.exec(line) : undefined;
  const offset = match ? offsetIn(match, radix) : undefined;
  if (match === null || Number.isNaN(offset)) return undefined;
  const body = line.slice(match?.[0].length ?? 0);
  if (body.trim() === '') return match && { offset, data: [] };
  const all = cuts(body, swapsWords, bytesPerLine);
  // On a short line the text may read as hex too.
  const isPlain = !hasTextColumn || (all[0]?.data.length === bytesPerLine && (radix > 0 || all[0].rest !== ''));
  const cut = isPlain
    ? all[0]
    : (all.find(({ data, rest }) => isTextOf(data, rest)) ?? (radix > 0 ? all[0] : undefined));
  return cut && (hasTextColumn || cut.rest === '') ? { offset, data: cut.data } : undefined;
}
