import type { TagFindings } from './tag';
import type { TagKind } from './tag-locations';

const V1_FIELD = 30;

/** A title or an artist, as the tags of one file give it. */
export class TagText {
  private readonly byKind: Partial<Record<TagKind, string>> = {};

  add(kind: TagKind, text: string | undefined, { isUpdate }: TagFindings): void {
    if (text?.trim() && (isUpdate || !this.byKind[kind])) this.byKind[kind] = text;
  }

  /** ID3v2's, else APE's, else ID3v1's with what it has cut off. */
  get best(): string | undefined {
    const { ID3v2, APE, ID3v1, Lyrics3, 'ID3v1 extension': rest } = this.byKind;
    // Lyrics3 v2.00: a tagger that knows only ID3v1 leaves the long text behind, and that no longer counts.
    const whole = Lyrics3?.startsWith(ID3v1 ?? '') ? Lyrics3 : undefined;
    const continued =
      ID3v1 &&
      rest &&
      (rest.startsWith(ID3v1) ? rest : ID3v1.length >= V1_FIELD - 1 ? ID3v1.padEnd(V1_FIELD) + rest : undefined);
    return (ID3v2 ?? APE ?? whole ?? continued ?? ID3v1)?.trim();
  }
}
