import type { Bytes } from '../../bytes/bytes';
import { ENCODING_NAMES } from '../../bytes/encodings';
import { progress, type Task } from '../../bytes/task';
import type { Decoding } from '../decoder';
import { describe } from '../fields';
import { type Children, gap, listOf } from '../node';
import { Problems } from '../problems';
import { otherFileType } from './file-types';
import type { TextForm } from './text-sniffing';

/** Input with no structure that ByteLens knows: plain text, or unknown bytes. */
export class PlainDecoding implements Decoding {
  readonly format: 'text' | 'unknown';
  readonly title: string;
  readonly problems = new Problems();
  readonly frontier: number;
  private finding?: string;

  constructor(
    private readonly bytes: Bytes,
    readonly text?: TextForm,
  ) {
    this.format = text ? 'text' : 'unknown';
    this.title = text
      ? 'Plain text'
      : bytes.length === 0
        ? 'Empty'
        : (otherFileType(bytes)?.replace(/^(an? )?(.)/, (_all, _article, first: string) => first.toUpperCase()) ??
          'Unknown format');
    this.frontier = bytes.length;
  }

  *index(): Task<void> {
    if (this.text) return;
    yield progress('Indexing', 0, 1);
    const type = otherFileType(this.bytes);
    if (type) this.finding = `This is ${type}, which ByteLens does not decode.`;
    else if (looksRandom(this.bytes)) {
      const blocks = this.bytes.length % 16 === 0 ? ' Its length is a multiple of 16, the block size of AES.' : '';
      this.finding = `This data looks encrypted, or compressed in an unknown way: all byte values are about equally common.${blocks}`;
    }
    if (this.finding) this.problems.warn(0, this.finding);
  }

  root(): Children {
    const { bytes, text } = this;
    if (bytes.length === 0) return listOf([]);
    if (!text) return listOf([gap('Unknown data', 0, bytes.length)]);
    return listOf(
      describe(bytes, 0, bytes.length, (f) => {
        f.blob('Byte-order mark', text.start, { meaning: `Marks the text as ${ENCODING_NAMES[text.encoding]}` });
        f.role = 'payload';
        if (f.left > 0) f.longText('Text', f.left, text.encoding);
      }),
    );
  }

  summary(): [string, string][] {
    if (!this.text) return [];
    const { encoding } = this.text;
    return [
      ['Encoding', encoding === 'windows1252' ? 'an 8-bit code page, shown as Windows-1252' : ENCODING_NAMES[encoding]],
    ];
  }
}

/** A chi-squared test on the middle of the input, clear of any header. 370 is five deviations above chance. */
function looksRandom(bytes: Bytes): boolean {
  const length = Math.min(1 << 16, Math.floor(bytes.length * 0.9));
  if (length < 100) return false;
  const counts = new Uint32Array(256);
  for (const byte of bytes.slice(Math.floor((bytes.length - length) / 2), length)) counts[byte]++;
  const expected = length / 256;
  return counts.reduce((sum, seen) => sum + (seen - expected) ** 2 / expected, 0) < 370;
}
