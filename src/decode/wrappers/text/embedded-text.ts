import { Bytes } from '../../../bytes/bytes';
import { count } from '../../../bytes/format';
import { type Progress, progress, type Task } from '../../../bytes/task';
import { Fields } from '../../fields';
import type { SniffedText } from '../../text-sniffing';
import {
  MAX_PIECES,
  MIN_STREAM_BYTES,
  type Part,
  PEEKED_BYTES,
  type Sought,
  type Unwrapped,
  type Wrapping,
} from '../wrapper';
import { charactersAt, type SearchResult, TextCursor, type ValueReader } from './cursor';
import { decodeValue, surroundingText } from './encoded-text';
import { markupRegions, type Region } from './markup';
import { ANY_START, type Notation, notationsAt, type Site, textBefore } from './notations';

interface EmbeddedValue {
  notation: Notation;
  site: Site;
  name: string;
}

/** A value that takes this share of its text is the text's main content. */
const MIN_MAIN_SHARE = 2 / 3;
/** A value with at most this many characters around it, as in a command line or a declaration, is the main content too. */
const MAX_HEADING_CHARACTERS = 160;
const MIN_MAIN_BYTES = 8;
/** Places that may start a dump count as lines of one table where they are closer than this many characters. */
const MAX_TABLE_LINE = 256;
/** If no dump starts in this many lines of a table, the rest of the table is not tried. */
const MAX_DUMP_ATTEMPTS = 8;
/** How far a value may expand beyond the size of its text before the search stops reading it. */
const MAX_REPEATED_BYTES = 1 << 26;
/**
 * Chunks of a long value overlap by this much, which is more than a stream's header and its first record usually take.
 */
const OVERLAP = 1 << 10;
/** Kept free at the buffer's end, so that there is room for the next read beside the overlap that is carried over. */
const BUFFER_SLACK = 2 * OVERLAP;
/** How much of the start and of the end of a text is read to see whether it is markup. */
const HEAD_CHARACTERS = 1024;
const TAIL_BYTES = 256;

export function startsLikeMarkup(bytes: Bytes, text: SniffedText): boolean {
  return /^\s*</.test(charactersAt(bytes, text, text.start, HEAD_CHARACTERS));
}

/**
 * Finds bytes that are encoded among other text: in XML, HTML, JSON, source code, a `.reg` file or a tool's output.
 * With `isEncodedText`, the user has said that the text holds bytes, so its main value counts whatever they are.
 */
export function* findEmbeddedText(
  bytes: Bytes,
  text: SniffedText,
  sought: Sought,
  isEncodedText: boolean,
): Task<Wrapping | undefined> {
  const isMarkup = startsLikeMarkup(bytes, text);
  const finder = new ValueFinder(new TextCursor(bytes, text), sought, isEncodedText);
  const values = finder.values(isMarkup && isWholeMarkup(bytes, text));
  const first = yield* nextOf(values);
  if (!first) return undefined;
  const { name } = first.notation;
  return {
    name: name === 'hex-dump' ? name : `${name}-in-${isMarkup ? 'xml' : 'text'}`,
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const parts: Part[] = [];
      let value: EmbeddedValue | undefined = first;
      for (; value; value = yield* nextOf(values)) {
        const { notation, site } = value;
        if (parts.length === MAX_PIECES) {
          problems.error(site.offset, `There are more than ${count(MAX_PIECES)} values, which is the limit.`);
          break;
        }
        const reader = notation.open(site);
        const offset = output.length;
        if (!reader) continue;
        surroundingText(f, text, site.offset);
        const rowName = value.name || `${notation.name} text`;
        const isWithinLimits = yield* decodeValue(f, text, reader, rowName, output, problems);
        parts.push({ name: value.name, offset, length: output.length - offset });
        if (!isWithinLimits) break;
      }
      surroundingText(f, text, bytes.length);
      return { nodes: f.nodes, parts };
    },
  };
}

/**
 * A line of a log may start with an angle bracket too, so this asks for a declaration at the start or a tag at the end.
 */
function isWholeMarkup(bytes: Bytes, text: SniffedText): boolean {
  const head = charactersAt(bytes, text, text.start, HEAD_CHARACTERS);
  // An even offset, so that the tail does not start inside a UTF-16 unit.
  const tailStart = Math.max(text.start, bytes.length - (bytes.length % 2) - TAIL_BYTES);
  const tail = charactersAt(bytes, text, tailStart, TAIL_BYTES + 1);
  return /^\s*<[?!]/.test(head) || />[\s\0]*$/.test(tail);
}

/** The next value, passing on the pauses before it. */
function* nextOf(values: Iterator<EmbeddedValue | Progress>): Task<EmbeddedValue | undefined> {
  for (let step = values.next(); !step.done; step = values.next()) {
    if ('notation' in step.value) return step.value;
    yield step.value;
  }
  return undefined;
}

class ValueFinder {
  private readonly buffer: Uint8Array;
  /** The last search, which may have run past its region into later ones. */
  private found: SearchResult = { offset: -1 };

  private nearbyDumpSites = 0;
  private lastDumpSite = -Infinity;

  constructor(
    private readonly cursor: TextCursor,
    private readonly sought: Sought,
    private readonly isEncodedText: boolean,
  ) {
    this.buffer = new Uint8Array(Math.min(PEEKED_BYTES, 2 * BUFFER_SLACK + cursor.bytes.length));
  }

  *values(isMarkupThroughout: boolean): Generator<EmbeddedValue | Progress> {
    const { cursor } = this;
    const { length } = cursor.bytes;
    const regions: Iterable<Region | Progress> = isMarkupThroughout
      ? markupRegions(cursor)
      : [{ from: cursor.text.start, to: length }];
    let at = 0;
    let pause = 0;
    for (const region of regions) {
      if ('fraction' in region) {
        yield region;
        continue;
      }
      at = Math.max(at, region.from);
      while (at + MIN_STREAM_BYTES <= region.to) {
        if (this.found.offset < at || (this.found.offset === at && !this.found.match))
          this.found = cursor.search(ANY_START, at);
        const { offset, match } = this.found;
        if (offset >= region.to) break;
        at = match ? yield* this.examine({ cursor, offset, limit: region.to }, region) : offset;
        if (at < pause) continue;
        pause = at + PEEKED_BYTES;
        yield progress('Looking for encoded streams', at, length);
      }
    }
  }

  /** Yields the value at a site, if it is wanted. Returns the offset from which to search on. */
  private *examine(site: Site, region: Region): Generator<EmbeddedValue | Progress, number> {
    const { cursor } = this;
    let next = site.offset + cursor.unit;
    for (const notation of notationsAt(site)) {
      const reader = this.open(notation, site);
      if (!reader) continue;
      const { length, isSought } = yield* this.readThrough(reader);
      const isLongEnough = reader.end - site.offset >= this.sought.minLength;
      if ((isSought && isLongEnough) || (length >= MIN_MAIN_BYTES && this.isMainContent(notation, site, reader))) {
        yield { notation, site, name: region.name?.() ?? keyAtEndOf(textBefore(cursor, site.offset)) };
        return reader.stopped ? reader.end : cursor.bytes.length;
      }
      // The search skips what was read, except for a short string literal, which may hold a value in another notation.
      if (notation.name !== 'escapes' || length > PEEKED_BYTES) next = Math.max(next, reader.end);
    }
    return next;
  }

  /** Every line of a table of numbers starts as a dump might, and trying each of them would be slow. */
  private open(notation: Notation, site: Site): ValueReader | undefined {
    if (notation.name !== 'hex-dump') return notation.open(site);
    const isNearby = site.offset - this.lastDumpSite < MAX_TABLE_LINE * this.cursor.unit;
    this.nearbyDumpSites = isNearby ? this.nearbyDumpSites + 1 : 0;
    this.lastDumpSite = site.offset;
    return this.nearbyDumpSites < MAX_DUMP_ATTEMPTS ? notation.open(site) : undefined;
  }

  /** Whether a value is so much of the text that it is decoded even if its bytes are in no known format. */
  private isMainContent(notation: Notation, site: Site, reader: ValueReader): boolean {
    const { bytes, unit } = this.cursor;
    // A dump that has lost a line still runs to the end.
    const end = !reader.stopped || (reader.fault && notation.name === 'hex-dump') ? bytes.length : reader.end;
    const otherBytes = bytes.length - (end - site.offset);
    if (otherBytes > Math.max(MAX_HEADING_CHARACTERS * unit, bytes.length * (1 - MIN_MAIN_SHARE))) return false;
    return this.isEncodedText || (notation.isEvident?.(textBefore(this.cursor, site.offset), site) ?? false);
  }

  /** Reads a value to its end. Gives its length, and whether it has the format that is sought. */
  private *readThrough(reader: ValueReader): Task<{ length: number; isSought: boolean }> {
    const { buffer } = this;
    let filled = 0;
    while (!reader.stopped && filled < buffer.length - BUFFER_SLACK)
      filled += reader.read(buffer.subarray(filled)).length;
    let length = filled;
    const { format } = this.sought;
    let isSought =
      filled >= MIN_STREAM_BYTES && (yield* this.sought.formatOf(Bytes.of(buffer.subarray(0, filled)))) === format;
    // A dump can repeat one line for terabytes. The search stops early; unwrapping it later reports the limit on
    // expansion.
    while (!reader.stopped && length <= this.cursor.bytes.length + MAX_REPEATED_BYTES) {
      const kept = Math.min(filled, OVERLAP);
      buffer.copyWithin(0, filled - kept, filled);
      filled = kept + reader.read(buffer.subarray(kept)).length;
      length += filled - kept;
      if (!isSought && format.occursIn) isSought = yield* format.occursIn(Bytes.of(buffer.subarray(0, filled)));
      yield progress('Looking for encoded streams', reader.offset, this.cursor.bytes.length);
    }
    return { length, isSought };
  }
}

/** The key or variable that a value is assigned to. */
function keyAtEndOf(before: string): string {
  const match =
    /"((?:[^"\\\n]|\\.){1,200})"\s*[:=]\s*(?:hex(?:\(\w\))?:|["[]\s*)$/.exec(before) ??
    /([\w.-]{1,100})(?:\[\d*\])?'?\s*[:=]\s*(?:[b@]?["']|(?:new\s+\w*\[\d*\]\s*)?[[{]\s*)?$/.exec(before);
  return match?.[1].replace(/\\(["\\/])/g, '$1') ?? '';
}
