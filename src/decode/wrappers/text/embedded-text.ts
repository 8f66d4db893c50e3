import { Bytes } from '../../../bytes/bytes';
import { count } from '../../../bytes/format';
import { type Progress, progress, type Task } from '../../../bytes/task';
import { Fields } from '../../fields';
import type { TextForm } from '../../text-sniffing';
import { MAX_PIECES, type Part, PEEKED_BYTES, type Sought, type Unwrapped, type Wrapping } from '../wrapper';
import { charactersAt, TextCursor, type ValueReader } from './cursor';
import { decodeValue, surroundingText } from './encoded-text';
import { markupRegions, type Region } from './markup';
import { ANY_START, type Site, type Spelling, spellingsAt, textBefore } from './spellings';

interface Value {
  spelling: Spelling;
  site: Site;
  name: string;
}

/** A stream takes more than this in any spelling, and compression shrinks none to less. */
const SHORTEST = 18;
/** A value that is this much of its text is what the text is for. */
const BULK = 2 / 3;
/** So is one with no more around it than a command line or a declaration. */
const HEADING = 160;
const HEADING_LINES = 8;
const TABLE_LINE = 256;
const MAX_REPEATED = 1 << 26;
/** More than a stream's header and its first record usually take. */
const OVERLAP = 1 << 10;

export function isMarkup(bytes: Bytes, text: TextForm): boolean {
  return /^\s*</.test(charactersAt(bytes, text, text.start, 1024));
}

/** Finds bytes that are spelled among other text: in XML, HTML, JSON, source code, a `.reg` file or a tool's output. */
export function* findEmbeddedText(
  bytes: Bytes,
  text: TextForm,
  sought: Sought,
  takesAnyBytes: boolean,
): Task<Wrapping | undefined> {
  const isXml = isMarkup(bytes, text);
  const values = new ValueFinder(new TextCursor(bytes, text), sought, takesAnyBytes).values(
    isXml && isWholeMarkup(bytes, text),
  );
  const first = yield* nextOf(values);
  if (!first) return undefined;
  const { name } = first.spelling;
  return {
    name: name === 'hex-dump' ? name : `${name}-in-${isXml ? 'xml' : 'text'}`,
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const parts: Part[] = [];
      for (let value: Value | undefined = first; value; value = yield* nextOf(values)) {
        const { spelling, site } = value;
        if (parts.length === MAX_PIECES) {
          problems.error(site.offset, `There are more than ${count(MAX_PIECES)} values, which is the limit.`);
          break;
        }
        const [reader, offset] = [spelling.open(site), output.length];
        if (!reader) continue;
        surroundingText(f, text, site.offset);
        const isWithinLimits = yield* decodeValue(
          f,
          text,
          reader,
          value.name || `${spelling.name} text`,
          output,
          problems,
        );
        parts.push({ name: value.name, offset, length: output.length - offset });
        if (!isWithinLimits) break;
      }
      surroundingText(f, text, bytes.length);
      return { nodes: f.nodes, parts };
    },
  };
}

/** A line of a log may start with an angle bracket too. */
function isWholeMarkup(bytes: Bytes, text: TextForm): boolean {
  const tail = charactersAt(bytes, text, Math.max(text.start, bytes.length - (bytes.length % 2) - 256), 257);
  return /^\s*<[?!]/.test(charactersAt(bytes, text, text.start, 1024)) || />[\s\0]*$/.test(tail);
}

function* nextOf(values: Iterator<Value | Progress>): Task<Value | undefined> {
  for (let step; !(step = values.next()).done;) {
    if ('spelling' in step.value) return step.value;
    yield step.value;
  }
  return undefined;
}

class ValueFinder {
  private readonly buffer: Uint8Array;
  /** The last search, which may have run past its region into later ones. */
  private found: ReturnType<TextCursor['search']> = { offset: -1 };

  private falseDumps = 0;
  private lastDumpSite = -Infinity;

  constructor(
    private readonly cursor: TextCursor,
    private readonly sought: Sought,
    private readonly takesAnyBytes: boolean,
  ) {
    this.buffer = new Uint8Array(Math.min(PEEKED_BYTES, 4 * OVERLAP + cursor.bytes.length));
  }

  *values(isMarkup: boolean): Generator<Value | Progress> {
    const { cursor } = this;
    const { length } = cursor.bytes;
    const regions: Iterable<Region | Progress> = isMarkup
      ? markupRegions(cursor)
      : [{ from: cursor.text.start, to: length }];
    let [at, pause] = [0, 0];
    for (const region of regions) {
      if ('fraction' in region) {
        yield region;
        continue;
      }
      for (at = Math.max(at, region.from); at + SHORTEST <= region.to;) {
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

  /** Yields the value at a site, if it is wanted. Returns where to look on. */
  private *examine(site: Site, region: Region): Generator<Value | Progress, number> {
    const { cursor } = this;
    let next = site.offset + cursor.unit;
    for (const spelling of spellingsAt(site)) {
      const reader = this.open(spelling, site);
      if (!reader) continue;
      const { length, holds } = yield* this.readThrough(reader);
      if (holds || (length >= 8 && this.isWhatTextIsFor(spelling, site, reader))) {
        yield { spelling, site, name: region.name?.() ?? keyAtEndOf(textBefore(cursor, site.offset)) };
        return reader.stopped ? reader.end : cursor.bytes.length;
      }
      // Text between quotes may hold a value in another spelling.
      if (spelling.name !== 'escapes' || length > PEEKED_BYTES) next = Math.max(next, reader.end);
    }
    return next;
  }

  /** Every line of a table of numbers starts as a dump might. */
  private open(spelling: Spelling, site: Site): ValueReader | undefined {
    if (spelling.name !== 'hex-dump') return spelling.open(site);
    this.falseDumps = site.offset - this.lastDumpSite < TABLE_LINE * this.cursor.unit ? this.falseDumps + 1 : 0;
    this.lastDumpSite = site.offset;
    return this.falseDumps < HEADING_LINES ? spelling.open(site) : undefined;
  }

  private isWhatTextIsFor(spelling: Spelling, site: Site, reader: ValueReader): boolean {
    const { bytes, unit } = this.cursor;
    // A dump that has lost a line still runs to the end.
    const end = !reader.stopped || (reader.fault && spelling.name === 'hex-dump') ? bytes.length : reader.end;
    if (bytes.length - (end - site.offset) > Math.max(HEADING * unit, bytes.length * (1 - BULK))) return false;
    return this.takesAnyBytes || (spelling.isEvident?.(textBefore(this.cursor, site.offset), site) ?? false);
  }

  private *readThrough(reader: ValueReader): Task<{ length: number; holds: boolean }> {
    const { buffer } = this;
    let filled = 0;
    while (!reader.stopped && filled < buffer.length - 2 * OVERLAP)
      filled += reader.read(buffer.subarray(filled)).length;
    let length = filled;
    const { format } = this.sought;
    let holds = filled >= SHORTEST && (yield* this.sought.formatOf(Bytes.of(buffer.subarray(0, filled)))) === format;
    // A dump can repeat one line for terabytes. Decoding it for good meets the limit on expansion, and says so.
    while (!reader.stopped && length <= this.cursor.bytes.length + MAX_REPEATED) {
      const kept = Math.min(filled, OVERLAP);
      buffer.copyWithin(0, filled - kept, filled);
      filled = kept + reader.read(buffer.subarray(kept)).length;
      length += filled - kept;
      if (!holds && format.occursIn) holds = yield* format.occursIn(Bytes.of(buffer.subarray(0, filled)));
      yield progress('Looking for encoded streams', reader.offset, this.cursor.bytes.length);
    }
    return { length, holds };
  }
}

/** The key or variable that a value is assigned to. */
function keyAtEndOf(before: string): string {
  const match =
    /"((?:[^"\\\n]|\\.){1,200})"\s*[:=]\s*(?:hex(?:\(\w\))?:|["[]\s*)$/.exec(before) ??
    /([\w.-]{1,100})(?:\[\d*\])?'?\s*[:=]\s*(?:[b@]?["']|(?:new\s+\w*\[\d*\]\s*)?[[{]\s*)?$/.exec(before);
  return match?.[1].replace(/\\(["\\/])/g, '$1') ?? '';
}
