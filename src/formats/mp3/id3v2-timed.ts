// The frames that tie text to times: chapters and their tables (ID3v2 Chapter Frame Addendum, section 3), and
// synchronised lyrics (ID3v2.4 frames, section 4.9).
import { clock, plural, quote } from '../../bytes/format';
import type { Span } from '../../bytes/span';
import type { Fields } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { LATIN1, type TextReader } from './id3v2-text';
import { checkItemCount, type TagFindings, type Warn, warnerOf } from './tag';

/** Reads the frames inside a chapter or a table of contents, and gives the text of each by its id. */
export type SubFrames = () => Map<string, string>;

const CONTENTS = ['other', 'lyrics', 'transcription', 'movements', 'events', 'chords', 'trivia', 'web pages', 'images'];
/** Flags of a table of contents. */
const TOP_LEVEL = 0b10;
const DEFINED_FLAGS = 0b11;
const NOT_GIVEN = 0xffffffff;
const CONSEQUENCE = 'Players may show the chapters wrongly, or not at all.';

function milliseconds(f: Fields, name: string): number {
  return f.u32(name, (value) => ({ shown: clock(value / 1000), meaning: 'In milliseconds' }));
}

/** Reads the timed frames of one tag, and checks that its chapters and tables fit together. */
export class TimedFrames {
  private readonly ids = new Set<string>();
  private readonly entries: { id: string; offset: number }[] = [];
  private topTables = 0;
  private readonly warn: Warn;

  /** `spanSince` gives where the bytes from an offset on are in the file, though `f` may read a decoded copy. */
  constructor(
    private readonly findings: TagFindings,
    private readonly spanSince: (f: Fields, start: number) => Span,
  ) {
    const warn = warnerOf(findings);
    this.warn = (offset, message) => warn(offset, `${message} ${CONSEQUENCE}`);
  }

  chapter(f: Fields, text: TextReader, subFrames: SubFrames): Partial<Node> {
    const start = f.offset;
    const id = this.elementId(f, text);
    const startMs = milliseconds(f, 'Start time');
    const endMs = milliseconds(f, 'End time');
    for (const name of ['Start offset', 'End offset'])
      f.u32(name, (value) => ({ shown: value === NOT_GIVEN ? 'not given' : undefined }));
    const texts = subFrames();
    const span = this.spanSince(f, start);
    if (endMs < startMs) this.warn(span.offset, `The chapter ${quote(id, 40)} ends before it starts.`);
    this.findings.chapters.push({ ...span, id, startMs, endMs, title: texts.get('TIT2'), url: texts.get('WXXX') });
    return { shown: `${id}: ${clock(startMs / 1000)} to ${clock(endMs / 1000)}` };
  }

  tableOfContents(f: Fields, text: TextReader, subFrames: SubFrames): Partial<Node> {
    const { offset } = this.spanSince(f, f.offset);
    const value = this.elementId(f, text);
    const flags = f.bits('Flags', 1, [
      ['Unused', 6],
      ['Top level', 1],
      ['Ordered', 1],
    ]);
    if (flags & ~DEFINED_FLAGS) {
      this.warn(offset, 'This table of contents has undefined flags, as when its id is left out.');
    } else if (flags & TOP_LEVEL) {
      this.topTables++;
      if (this.topTables === 2) this.warn(offset, 'This is a second table of contents at the top level.');
    }
    const total = f.u8('Entry count');
    const ids = f.group('Entries', () => Array.from({ length: total }, (_, i) => text.read(`[${i}]`, LATIN1)));
    const named = ids.filter(Boolean);
    if (total === 0) this.warn(offset, 'This table of contents has no entries.');
    else if (named.length < total)
      this.warn(
        offset,
        `This table of contents counts ${plural(total, 'entry', 'entries')}, and names ${named.length}.`,
      );
    for (const id of named) this.entries.push({ id, offset });
    subFrames();
    return { value };
  }

  synchronisedText(f: Fields, text: TextReader): Partial<Node> {
    text.encoding();
    const language = f.text('Language', 3, 'latin1');
    const unitCode = f.choice('Time unit', [undefined, 'frames', 'milliseconds']);
    const unit = unitCode === 1 ? 'frames' : 'milliseconds';
    f.choice('Content', CONTENTS);
    const value = text.read('Description');
    const readLine = (): string => {
      const start = f.offset;
      const words = text.read('Text');
      const time = unit === 'frames' ? f.u32('Time') : milliseconds(f, 'Time');
      this.findings.lyrics.push({ ...this.spanSince(f, start), text: words, time, unit, language });
      return `${quote(words, 100)} at ${unit === 'frames' ? `frame ${time}` : clock(time / 1000)}`;
    };
    for (let line = 0; f.left > 0; line++) {
      checkItemCount(this.findings.lyrics.length, f.offset);
      f.group(`[${line}]`, readLine, (shown) => ({ shown }));
    }
    return { value };
  }

  /** To be called once the whole tag is read, since a table may stand before its chapters. */
  checkEntries(): void {
    const dangling = this.entries.filter(({ id }) => !this.ids.has(id));
    if (dangling.length === 0) return;
    const [{ id, offset }] = dangling;
    const more = dangling.length > 1 ? `, and ${dangling.length - 1} more` : '';
    this.warn(offset, `This table of contents lists chapters that the tag lacks: ${quote(id, 40)}${more}.`);
  }

  private elementId(f: Fields, text: TextReader): string {
    const { offset } = this.spanSince(f, f.offset);
    const id = text.read('Element id', LATIN1);
    if (this.ids.has(id)) this.warn(offset, `The id ${quote(id, 40)} is that of an earlier chapter or table too.`);
    this.ids.add(id);
    return id;
  }
}
