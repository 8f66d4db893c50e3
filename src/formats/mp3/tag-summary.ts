import { decodeText, type Encoding, ENCODING_NAMES } from '../../bytes/encodings';
import { quote } from '../../bytes/format';
import { likelyEncoding } from '../../decode/code-pages';
import type { Problems } from '../../decode/problems';
import type { Chapter, Gapless, TagFindings, TimedLine } from './tag';
import type { TagLocation } from './tag-locations';
import { TagText } from './titles';

/** What the tags of one file say together. */
export class TagSummary {
  readonly names = new Set<string>();
  readonly title = new TagText();
  readonly artist = new TagText();
  readonly chapters: Chapter[] = [];
  readonly lyrics: TimedLine[] = [];
  encoder?: string;
  gapless?: Gapless;
  /** Set where the text that is marked as ISO-8859-1 seems to be in another encoding. */
  likelyCodePage?: Encoding;

  /** `codePage` is the user's choice for that text. */
  constructor(
    private readonly problems: Problems,
    readonly codePage?: Encoding,
  ) {}

  add({ kind, offset }: TagLocation, tag: TagFindings): void {
    for (const problem of tag.problems) this.problems.add(problem);
    this.names.add(tag.name);
    this.title.add(kind, tag.title, tag);
    this.artist.add(kind, tag.artist, tag);
    this.encoder ||= tag.encoder;
    this.gapless ??= tag.gapless;
    for (const chapter of tag.chapters) this.chapters.push(chapter);
    for (const line of tag.lyrics) this.lyrics.push(line);
    if (!this.codePage && !this.likelyCodePage && tag.legacyTexts.length > 0) this.checkCodePage(tag, offset);
  }

  private checkCodePage({ name, legacyTexts }: TagFindings, offset: number): void {
    const likely = likelyEncoding(legacyTexts);
    if (likely === 'windows1252') return;
    this.likelyCodePage = likely;
    const firstTextIn = (encoding: Encoding): string => quote(decodeText(legacyTexts[0], encoding).trim(), 60);
    const shown = firstTextIn('windows1252');
    const meant = firstTextIn(likely);
    this.problems.warn(
      offset,
      `The text of the ${name} tag is marked as ISO-8859-1, so many players show ${shown}. At a guess it is ${ENCODING_NAMES[likely]}, and reads ${meant}. To read it so, choose that code page.`,
    );
  }
}
