import { LETTERS } from './escape-reader';

/** How one tool lays out the lines of a hex dump. */
export interface DumpLayout {
  /** Of the offsets; 0 where lines have none. */
  radix: number;
  bytesPerLine: number;
  /** `hexdump`, `od -x` and `xxd -e` print words, with their bytes the other way round. */
  swapsWords: boolean;
  hasTextColumn: boolean;
  groups: 'hex' | 'octal words' | 'cells';
}

export interface DumpLine {
  offset?: number;
  data: number[];
  /** Its text column shows other bytes than its hex. */
  disagrees?: boolean;
}

const OFFSET = /^\s*(?:0x)?([\da-f]{3,16}|[\da-f]{8}`[\da-f]{8})h?(?:\s*(?:<[^>]*>)?[:|]\s*|\s+|$)/i;
const GROUP = /(?:0x)?((?:[\da-f]{2}){1,32})(?:\s*[-|]\s+(?=[\da-f]{2} [\da-f]{2}\b)|-|\s+|$)/iy;

const SPACE = String.raw`(?:[ \t\xa0]|\xc2\xa0)`;
const LEADING_OFFSET = String.raw`(?:0x)?[\da-fA-F\x60]{3,17}h?(?: <[^>\n]{1,99}>)?(?:${SPACE}*[:|]|${SPACE})${SPACE}*`;
const GROUPS = String.raw`(?:(?:0x)?[\da-fA-F]{2,8}${SPACE}{1,4}){3}`;

/** How a dump's first line starts: with an offset and some groups, perhaps after a log's prefix, or with groups alone. */
export const DUMP_START = String.raw`(?<![^\r\n])(?:${SPACE}*(?:${LEADING_OFFSET})?${GROUPS}|0{7} {2}[ \\])|(?<![^\s>])0{4,16}(?::${SPACE}|${SPACE}{2})(?:${GROUPS}|[\da-fA-F]{16})`;

const OCTAL_WORDS = /^[0-7]{7}(?: [01][0-7]{5}){8}$/;
const OCTAL_CELLS = /^[\da-f]{7}(?: [0-3][0-7]{2}| {2}\\[0abfnrtv]| {3}[ -~]){16}$/;

/** With no flags `od` prints words in octal. With `-b` or `-c` it prints a byte in four columns. */
function withHexGroups(line: string, groups: DumpLayout['groups']): string {
  const toHex = (value: number, digits: number): string => ` ${value.toString(16).padStart(digits, '0')}`;
  if (groups === 'hex') return line;
  if (groups === 'octal words') return line.replace(/ [0-7]{6}\b/g, (word) => toHex(parseInt(word, 8), 4));
  const valueOf = (cell: string): number =>
    cell[1] !== ' ' ? parseInt(cell, 8) : cell[2] === '\\' ? (LETTERS[cell[3]] ?? NaN) : cell.charCodeAt(3);
  return line.slice(0, 7) + line.slice(7).replace(/.{4}/g, (cell) => toHex(valueOf(cell), 2));
}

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

function shownAs(data: number[]): string {
  return String.fromCharCode(...data.map((byte) => (byte < 0x20 || byte > 0x7e ? 0x2e : byte)));
}

/** Whether `column` shows these bytes: their letters and digits in order, and about a character for each of the others. */
function isTextOf(data: number[], column: string): boolean {
  const plain = (text: string): string => text.replace(/[^A-Za-z\d]/g, '');
  const marks = (text: string): number => text.replace(/\s/g, '').length;
  // A tool that shows a blank for a control byte, or UTF-8 for a high one, makes the count uncertain.
  const isLongEnough = marks(column) > 0 || data.every((byte) => byte === 0x20);
  return isLongEnough && plain(column) === plain(shownAs(data)) && marks(column) <= 3 * data.length + 3;
}

/** A column with one character for each byte is compared mark for mark, and any other by its letters and digits. */
function contradicts(data: number[], column: string): boolean {
  if (column.trim() === '') return false;
  const bare = /^\|(.*)\|\s*$|^>(.*)<\s*$/.exec(column)?.slice(1).join('') ?? column;
  const isAligned = bare.length === data.length && /^[!-~][ -~]*$/.test(bare) && data[0] > 0x20;
  const differs = (byte: number, i: number): boolean => byte > 0x20 && byte < 0x7f && bare.charCodeAt(i) !== byte;
  return !isTextOf(data, column) || (isAligned && data.some(differs));
}

/** The layout of a dump that starts with these lines, if they are one. */
export function layoutOf(written: string[]): DumpLayout | undefined {
  const groups: DumpLayout['groups'] = OCTAL_WORDS.test(written[0])
    ? 'octal words'
    : OCTAL_CELLS.test(written[0])
      ? 'cells'
      : 'hex';
  const lines = written.map((line) => withHexGroups(line, groups));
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
      const layout = { radix, bytesPerLine: shown.data.length, swapsWords, hasTextColumn: true, groups };
      const disagrees = lines.some((line) => isSwapped(line, layout));
      return disagrees ? { ...layout, swapsWords: !swapsWords } : layout;
    }
    const [all] = cuts(body, false, 256);
    // With no text to vouch for it, a narrow table of numbers is no dump.
    if (radix === 0 || !all || all.rest !== '' || all.data.length < 8 || !fits(all.data.length)) continue;
    return {
      radix,
      bytesPerLine: all.data.length,
      swapsWords: /^[\da-f]{6,7} +[\da-f]{4}/.test(lines[0]),
      hasTextColumn: false,
      groups,
    };
  }
  return undefined;
}

/** Whether a line's text column agrees only with the other order of bytes. */
function isSwapped(line: string, { radix, bytesPerLine, swapsWords }: DumpLayout): boolean {
  const body = line.slice(radix > 0 ? (OFFSET.exec(line)?.[0].length ?? 0) : 0);
  const agrees = (swaps: boolean): boolean =>
    cuts(body, swaps, bytesPerLine).some(({ data, rest }) => isTextOf(data, rest));
  const showsExactly = (swaps: boolean): boolean =>
    cuts(body, swaps, bytesPerLine).some(
      ({ data, rest }) => data.length === bytesPerLine && rest.includes(shownAs(data)),
    );
  return [agrees, showsExactly].some((holds) => !holds(swapsWords) && holds(!swapsWords));
}

function offsetIn(match: RegExpExecArray, radix: number): number {
  const digits = match[1].replace('`', '');
  return radix === 16 || (radix === 8 ? /^[0-7]+$/ : /^\d+$/).test(digits) ? parseInt(digits, radix) : NaN;
}

/** A line of a dump, or nothing where it is some other line. The last one may have an offset and no bytes. */
export function readDumpLine(written: string, layout: DumpLayout): DumpLine | undefined {
  const line = withHexGroups(written, layout.groups);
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
  if (!cut || (!hasTextColumn && cut.rest !== '')) return undefined;
  return { offset, data: cut.data, disagrees: hasTextColumn && contradicts(cut.data, cut.rest) };
}
