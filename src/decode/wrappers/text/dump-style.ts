import { ESCAPE_LETTERS } from './escape-reader';

/** How one tool prints the lines of a hex dump. */
export interface DumpStyle {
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

const OFFSET_RADIXES = [16, 8, 10];
const NO_OFFSETS = 0;
const MAX_BYTES_PER_LINE = 256;
const MIN_BYTES_WITH_TEXT = 4;
/** With no text column to confirm it, a narrower table of numbers is not taken for a dump. */
const MIN_BYTES_WITHOUT_TEXT = 8;
const OD_OFFSET_WIDTH = 7;
/** A byte that a text column shows as U+FFFD takes three bytes of UTF-8. */
const MAX_CHARACTERS_PER_BYTE = 3;
/** Such as the bars around a text column. */
const MAX_BORDER_CHARACTERS = 3;
const SPACE_CODE = 0x20;
const LAST_PRINTABLE = 0x7e;

const OFFSET = /^\s*(?:0x)?([\da-f]{3,16}|[\da-f]{8}`[\da-f]{8})h?(?:\s*(?:<[^>]*>)?[:|]\s*|\s+|$)/i;
const GROUP = /(?:0x)?((?:[\da-f]{2}){1,32})(?:\s*[-|]\s+(?=[\da-f]{2} [\da-f]{2}\b)|-|\s+|$)/iy;

const SPACE = String.raw`(?:[ \t\xa0]|\xc2\xa0)`;
const LEADING_OFFSET = String.raw`(?:0x)?[\da-fA-F\x60]{3,17}h?(?: <[^>\n]{1,99}>)?(?:${SPACE}*[:|]|${SPACE})${SPACE}*`;
const GROUPS = String.raw`(?:(?:0x)?[\da-fA-F]{2,8}${SPACE}{1,4}){3}`;

/**
 * How a dump's first line starts: with an offset and some groups, perhaps after a log's prefix, or with groups alone.
 */
export const DUMP_START = String.raw`(?<![^\r\n])(?:${SPACE}*(?:${LEADING_OFFSET})?${GROUPS}|0{7} {2}[ \\])|(?<![^\s>])0{4,16}(?::${SPACE}|${SPACE}{2})(?:${GROUPS}|[\da-fA-F]{16})`;

const OCTAL_WORDS = /^[0-7]{7}(?: [01][0-7]{5}){8}$/;
const OCTAL_CELLS = /^[\da-f]{7}(?: [0-3][0-7]{2}| {2}\\[0abfnrtv]| {3}[ -~]){16}$/;

/** One way to split a line into its bytes and the text after them. */
interface Split {
  data: number[];
  rest: string;
}

function groupsOf(line: string): DumpStyle['groups'] {
  if (OCTAL_WORDS.test(line)) return 'octal words';
  return OCTAL_CELLS.test(line) ? 'cells' : 'hex';
}

/**
 * Rewrites a line of `od` in hex. With no flags it prints words in octal, and with `-b` or `-c` a byte in four columns.
 */
function withHexGroups(line: string, groups: DumpStyle['groups']): string {
  const toHex = (value: number, digits: number): string => ` ${value.toString(16).padStart(digits, '0')}`;
  if (groups === 'hex') return line;
  if (groups === 'octal words') return line.replace(/ [0-7]{6}\b/g, (word) => toHex(parseInt(word, 8), 4));
  const cells = line.slice(OD_OFFSET_WIDTH).replace(/.{4}/g, (cell) => toHex(byteOfCell(cell), 2));
  return line.slice(0, OD_OFFSET_WIDTH) + cells;
}

/** A cell has three octal digits, an escape such as `\n`, or one character, aligned to the right. */
function byteOfCell(cell: string): number {
  if (cell[1] !== ' ') return parseInt(cell, 8);
  if (cell[2] === '\\') return ESCAPE_LETTERS[cell[3]] ?? NaN;
  return cell.charCodeAt(3);
}

/**
 * All the ways to split a line, since its text column may look like hex too. The one with the most bytes comes first.
 */
function splitsOf(line: string, swapsWords: boolean, maxBytes: number): Split[] {
  const found: Split[] = [];
  let data: number[] = [];
  GROUP.lastIndex = line.length - line.trimStart().length;
  while (data.length < maxBytes) {
    const match = GROUP.exec(line);
    if (!match) break;
    const group = Array.from(match[1].matchAll(/../g), ([pair]) => parseInt(pair, 16));
    data = [...data, ...(swapsWords ? group.reverse() : group)];
    if (data.length <= maxBytes) found.push({ data, rest: line.slice(GROUP.lastIndex) });
  }
  return found.reverse();
}

function shownAs(data: number[]): string {
  return data.map((byte) => (byte < SPACE_CODE || byte > LAST_PRINTABLE ? '.' : String.fromCharCode(byte))).join('');
}

function lettersAndDigits(text: string): string {
  return text.replace(/[^A-Za-z\d]/g, '');
}

/**
 * Whether `column` shows these bytes: their letters and digits in order, and about a character for each of the others.
 */
function isTextOf(data: number[], column: string): boolean {
  // Tools differ in what they show for control bytes and high ones, so the count is only checked loosely.
  const nonBlank = column.replace(/\s/g, '').length;
  if (nonBlank === 0 && data.some((byte) => byte !== SPACE_CODE)) return false;
  if (nonBlank > MAX_CHARACTERS_PER_BYTE * data.length + MAX_BORDER_CHARACTERS) return false;
  return lettersAndDigits(column) === lettersAndDigits(shownAs(data));
}

/**
 * A column with one character for each byte is compared character by character, and any other by its letters and
 * digits.
 */
function contradicts(data: number[], column: string): boolean {
  if (column.trim() === '') return false;
  const bare = /^\|(.*)\|\s*$|^>(.*)<\s*$/.exec(column)?.slice(1).join('') ?? column;
  const isAligned = bare.length === data.length && /^[!-~][ -~]*$/.test(bare) && data[0] > SPACE_CODE;
  const differs = (byte: number, i: number): boolean =>
    byte > SPACE_CODE && byte <= LAST_PRINTABLE && bare.charCodeAt(i) !== byte;
  return !isTextOf(data, column) || (isAligned && data.some(differs));
}

/**
 * The style of a dump that starts with these lines, if they are one. It tries each radix until the step between the
 * first two offsets is the number of bytes in the first line.
 */
export function styleOf(rawLines: string[]): DumpStyle | undefined {
  const groups = groupsOf(rawLines[0]);
  const lines = rawLines.map((line) => withHexGroups(line, groups));
  const [first, second] = lines.filter((line) => line.trim() !== '*').map((line) => OFFSET.exec(line));
  const isRepeated = lines[1]?.trim() === '*';
  const radixes = first ? [...OFFSET_RADIXES, NO_OFFSETS] : [NO_OFFSETS];
  for (const radix of radixes) {
    const hasOffsets = radix !== NO_OFFSETS;
    const body = hasOffsets && first ? lines[0].slice(first[0].length) : lines[0];
    const step = first && second ? offsetIn(second, radix) - offsetIn(first, radix) : NaN;
    const fits = (length: number): boolean => step === length || (isRepeated && step > 0 && step % length === 0);
    for (const swapsWords of [false, true]) {
      const shown = splitsOf(body, swapsWords, MAX_BYTES_PER_LINE).find(
        ({ data, rest }) => data.length >= MIN_BYTES_WITH_TEXT && isTextOf(data, rest),
      );
      if (!shown || (hasOffsets && second && !fits(shown.data.length))) continue;
      const style = { radix, bytesPerLine: shown.data.length, swapsWords, hasTextColumn: true, groups };
      // A first line of zeros looks the same in both byte orders, so a later line may overrule it.
      const disagrees = lines.some((line) => isSwapped(line, style));
      return disagrees ? { ...style, swapsWords: !swapsWords } : style;
    }
    const [all] = splitsOf(body, false, MAX_BYTES_PER_LINE);
    if (!hasOffsets || !all || all.rest !== '') continue;
    if (all.data.length < MIN_BYTES_WITHOUT_TEXT || !fits(all.data.length)) continue;
    return {
      radix,
      bytesPerLine: all.data.length,
      // Only `hexdump` and `od` print words after an offset of six or seven digits.
      swapsWords: /^[\da-f]{6,7} +[\da-f]{4}/.test(lines[0]),
      hasTextColumn: false,
      groups,
    };
  }
  return undefined;
}

/** Whether a line's text column agrees only with the other order of bytes. */
function isSwapped(line: string, { radix, bytesPerLine, swapsWords }: DumpStyle): boolean {
  const offsetWidth = radix === NO_OFFSETS ? 0 : (OFFSET.exec(line)?.[0].length ?? 0);
  const body = line.slice(offsetWidth);
  const agrees = (swaps: boolean): boolean =>
    splitsOf(body, swaps, bytesPerLine).some(({ data, rest }) => isTextOf(data, rest));
  const showsExactly = (swaps: boolean): boolean =>
    splitsOf(body, swaps, bytesPerLine).some(
      ({ data, rest }) => data.length === bytesPerLine && rest.includes(shownAs(data)),
    );
  return [agrees, showsExactly].some((holds) => !holds(swapsWords) && holds(!swapsWords));
}

function offsetIn(match: RegExpExecArray, radix: number): number {
  // WinDbg puts a backtick in the middle of a 64-bit address.
  const digits = match[1].replace('`', '');
  if (radix === 16) return parseInt(digits, radix);
  const validDigits = radix === 8 ? /^[0-7]+$/ : /^\d+$/;
  return validDigits.test(digits) ? parseInt(digits, radix) : NaN;
}

/** A line of a dump, or nothing where it is some other line. The last one may have an offset and no bytes. */
export function readDumpLine(rawLine: string, style: DumpStyle): DumpLine | undefined {
  const line = withHexGroups(rawLine, style.groups);
  const match = style.radix === NO_OFFSETS ? undefined : OFFSET.exec(line);
  const offset = match ? offsetIn(match, style.radix) : undefined;
  if (match === null || Number.isNaN(offset)) return undefined;
  const body = line.slice(match?.[0].length ?? 0);
  if (body.trim() === '') return match && { offset, data: [] };
  const split = bestSplit(body, style);
  if (!split || (!style.hasTextColumn && split.rest !== '')) return undefined;
  return { offset, data: split.data, disagrees: style.hasTextColumn && contradicts(split.data, split.rest) };
}

function bestSplit(body: string, { radix, bytesPerLine, swapsWords, hasTextColumn }: DumpStyle): Split | undefined {
  const splits = splitsOf(body, swapsWords, bytesPerLine);
  const longest = splits.at(0);
  if (!longest || !hasTextColumn) return longest;
  const hasOffsets = radix !== NO_OFFSETS;
  const isFullLine = longest.data.length === bytesPerLine && (hasOffsets || longest.rest !== '');
  if (isFullLine) return longest;
  // On a short line the text column may read as hex too, so prefer a split in which it shows the bytes.
  const confirmed = splits.find(({ data, rest }) => isTextOf(data, rest));
  return confirmed ?? (hasOffsets ? longest : undefined);
}
