import type { TagFindings } from './tag';
import type { TagKind } from './tag-locations';

const ID3V1_FIELD_LENGTH = 30;

/** A title or an artist, as the tags of one file give it. */
export class TagText {
  private readonly byKind: Partial<Record<TagKind, string>> = {};

  add(kind: TagKind, text: string | undefined, { isUpdate }: TagFindings): void {
    if (text?.trim() && (isUpdate || !this.byKind[kind])) this.byKind[kind] = text;
  }

  /** ID3v2's, else APE's, else ID3v1's. Lyrics3 or the extension may have what ID3v1 had no room for. */
  get best(): string | undefined {
    const { ID3v2, APE, ID3v1, Lyrics3, 'ID3v1 extension': rest } = this.byKind;
    // Lyrics3 v2.00: the long text counts only if it starts with ID3v1's, which another tagger may have changed.
    const whole = Lyrics3?.startsWith(ID3v1 ?? '') ? Lyrics3 : undefined;
    const continued = ID3v1 && rest && withExtension(ID3v1, rest);
    return (ID3v2 ?? APE ?? whole ?? continued ?? ID3v1)?.trim();
  }
}

/** Some taggers put the whole text in the extension, and others only what follows a full ID3v1 field. */
function withExtension(short: string, extension: string): string | undefined {
  if (extension.startsWith(short)) return extension;
  // A full field is one shorter here if it ended in a space, which has been trimmed.
  const isFull = short.length >= ID3V1_FIELD_LENGTH - 1;
  return isFull ? short.padEnd(ID3V1_FIELD_LENGTH) + extension : undefined;
}
