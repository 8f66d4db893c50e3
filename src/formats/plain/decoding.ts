import type { Bytes } from '../../bytes/bytes';
import { ENCODING_NAMES } from '../../bytes/encodings';
import { count, plural } from '../../bytes/format';
import { covers } from '../../bytes/span';
import { completed, progress, type Task } from '../../bytes/task';
import { partsOf, treeData } from '../../data/parts';
import { pictureIn, pictureKindOf } from '../../data/pictures';
import { describe } from '../../decode/fields';
import { type FileType, titleOf } from '../../decode/file-types';
import { type Children, gap, listOf } from '../../decode/node';
import { Problems } from '../../decode/problems';
import { describeEncoding, type SniffedText } from '../../decode/text-sniffing';
import { type Listing, listingOf, nodesOf } from '../../decode/wrappers/archives/archive';
import { DOTNET_SYMPTOM, MIN_ZERO_TAIL, zeroFillMessage, zerosAround } from '../../decode/zero-fill';
import { resourcesOf } from '../../dotnet/resources/resources';
import { findingsOfParts, type SizeProvider } from '../../size/provider';
import type { DataContext, DecodedData, Decoding, Guess, Hint } from '../format';
import { UNKNOWN_TITLE } from '../verdicts';

const AES_BLOCK_BYTES = 16;
const BYTE_VALUES = 256;
/** The test for randomness reads this share of the input, from its middle, so that it stays clear of any header. */
const SAMPLED_SHARE = 0.9;
const MIN_SAMPLE_BYTES = 100;
const MAX_SAMPLE_BYTES = 1 << 16;
/** With 255 degrees of freedom, this is five standard deviations above what random bytes give on average. */
const MAX_CHI_SQUARED = 370;

/** What detection has made of the input. */
interface Findings {
  text?: SniffedText;
  type?: FileType;
  hint?: Hint;
}

/** Input with no structure that ByteLens decodes: plain text, another format, or unknown bytes. */
export class PlainDecoding implements Decoding {
  readonly format: 'text' | 'unknown';
  readonly showsOnly: 'text' | 'bytes';
  readonly title: string;
  readonly problems = new Problems();
  readonly frontier: number;
  readonly text?: SniffedText;
  readonly guess?: Guess;
  readonly suggestedForm?: string;
  private readonly listing?: Listing;
  private rows?: Children;

  constructor(
    private readonly bytes: Bytes,
    private readonly findings: Findings = {},
  ) {
    const { text, type, hint } = findings;
    this.text = text;
    this.format = text ? 'text' : 'unknown';
    this.showsOnly = text ? 'text' : 'bytes';
    this.frontier = bytes.length;
    this.listing = type && listingOf(bytes);
    this.suggestedForm = hint?.form;
    if (type?.hasLostStart) {
      this.title = `Looks like ${type.name}`;
      this.guess = { strength: 'fair', reason: `It has the inner marks of ${type.name}, but does not start as one.` };
    } else {
      this.title = titleFor(bytes, findings);
      this.guess = hint?.title ? hint.guess : undefined;
    }
  }

  *index(): Task<void> {
    const { text, type, hint } = this.findings;
    if (text) return;
    yield progress('Indexing', 0, 1);
    if (this.listing) {
      for (const problem of this.listing.problems.list()) this.problems.add(problem);
    } else if (hint?.problem) {
      this.problems.add(hint.problem);
    }
    const { length } = this.bytes;
    const zeros = type ? undefined : yield* zerosAround(this.bytes, 0, { offset: 0, length });
    const isZeroFilled =
      zeros && length > 0 && (zeros.length === length || (hint?.problem && zeros.length >= MIN_ZERO_TAIL));
    if (isZeroFilled) this.problems.warn(0, `${zeroFillMessage(zeros, length)} ${DOTNET_SYMPTOM}`);
    if (type || hint?.problem || !looksRandom(this.bytes)) return;
    const blocks = length % AES_BLOCK_BYTES === 0 ? ' Its length is a multiple of 16, the block size of AES.' : '';
    this.problems.warn(
      0,
      `This data looks encrypted, or compressed in an unknown way: all byte values are about equally common.${blocks}`,
    );
  }

  root(): Children {
    const { bytes, text } = this;
    if (bytes.length === 0) return listOf([]);
    if (this.listing) {
      this.rows ??= listOf(nodesOf(bytes, this.listing));
      return this.rows;
    }
    const whole = gap(this.findings.type ? this.title : 'Unknown data', 0, bytes.length);
    const picture = pictureKindOf(bytes.source) && {
      content: whole,
      picture: () => pictureIn(bytes.source),
    };
    if (!text) return listOf([{ ...whole, ...picture }]);
    return listOf(
      describe(bytes, 0, bytes.length, (f) => {
        f.blob('Byte-order mark', text.start, { meaning: `Marks the text as ${ENCODING_NAMES[text.encoding]}` });
        f.role = 'payload';
        if (f.left > 0) f.longText('Text', f.left, text.encoding);
      }),
    );
  }

  /** A `.resx` or `.resources` file with no stream still holds pictures and byte arrays. */
  *data({ layer, layers, isChosen }: DataContext): Task<DecodedData | undefined> {
    // Where the user chose this format, no streams were looked for, so their absence is not reported as a problem.
    const sources = isChosen ? layers.map(({ bytes }) => ({ bytes, problems: new Problems() })) : layers;
    const resources = yield* resourcesOf(sources, []);
    if (!resources?.length) return undefined;
    const { length } = this.bytes;
    const parts = partsOf(
      { layer, offset: 0, length },
      'named',
      resources.length,
      (i) => resources[i].name,
      (i) => resources[i].value(),
      (offset) => resources.findIndex(({ place }) => covers(place, offset)),
    );
    return { plain: treeData(parts, length) };
  }

  size(): SizeProvider {
    const bytes = this.bytes.length;
    const part = this.text
      ? ({ name: 'Text', role: 'payload' } as const)
      : ({ name: 'Not decoded', role: 'other' } as const);
    return { payloadName: 'text', findings: () => completed(findingsOfParts([{ ...part, bytes }])) };
  }

  private note(): string | undefined {
    const { listing } = this;
    const { type, hint } = this.findings;
    if (!type || type.hasLostStart) return this.guess ? undefined : hint?.guess.reason;
    if (type.note) return type.note;
    if (!listing)
      return [`This is ${type.name}, which ByteLens does not decode.`, type.advice].filter(Boolean).join(' ');
    const { archive, entries } = listing;
    if (listing.others.size > 0) {
      const unlisted =
        listing.otherCount > listing.others.size ? ` The first ${count(listing.others.size)} have rows.` : '';
      const titles = [...new Set(listing.others.values())].join(' or ');
      return `This is ${type.name}, with ${plural(listing.otherCount, 'entry', 'entries')} in ${titles}. Open one as a file to decode it.${unlisted}`;
    }
    const unread = entries.filter((entry) => entry.unreadable).length;
    const where = archive.listsAll ? `its ${plural(entries.length, 'entry', 'entries')}` : 'its rows';
    const others = unread > 0 ? `, of which ${count(unread)} cannot be read` : '';
    return `This is ${type.name}. No data that ByteLens decodes was found in ${where}${others}.`;
  }

  summary(): [string, string][] {
    const note = this.note();
    if (!this.text) return note ? [['Note', note]] : [];
    return [['Encoding', describeEncoding(this.text)]];
  }
}

function titleFor(bytes: Bytes, { text, type, hint }: Findings): string {
  if (text) return 'Plain text';
  if (bytes.length === 0) return 'Empty';
  if (type) return titleOf(type);
  return hint?.title ?? UNKNOWN_TITLE;
}

/** Pearson's chi-squared test of whether all byte values are equally common. */
function looksRandom(bytes: Bytes): boolean {
  const length = Math.min(MAX_SAMPLE_BYTES, Math.floor(bytes.length * SAMPLED_SHARE));
  if (length < MIN_SAMPLE_BYTES) return false;
  const counts = new Uint32Array(BYTE_VALUES);
  for (const byte of bytes.slice(Math.floor((bytes.length - length) / 2), length)) counts[byte]++;
  const expected = length / BYTE_VALUES;
  const chiSquared = counts.reduce((sum, seen) => sum + (seen - expected) ** 2 / expected, 0);
  return chiSquared < MAX_CHI_SQUARED;
}
