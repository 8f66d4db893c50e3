import { gzipSync } from 'fflate';
import type { Bytes } from '../../bytes/bytes';
import { byteSize } from '../../bytes/format';
import { progress, type Task } from '../../bytes/task';
import type { Advice } from '../report';

/** Gzip is advised only where it leaves no more than this share of the file. */
const MAX_COMPRESSED_SHARE = 0.9;
const SAMPLES = 16;
const SAMPLE_BYTES = 1 << 17;

export interface GzipSize {
  bytes: number;
  /** How the figure was measured, in words. */
  method: string;
}

/** Compresses the bytes, or an even sample of them where they are many. */
export function* gzipSize(bytes: Bytes): Task<GzipSize> {
  if (bytes.length <= SAMPLES * SAMPLE_BYTES)
    return { bytes: gzipSync(bytes.slice(0, bytes.length)).length, method: 'measured' };
  let compressed = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const middle = ((i + 0.5) * bytes.length) / SAMPLES;
    const sample = bytes.slice(Math.floor(middle - SAMPLE_BYTES / 2), SAMPLE_BYTES);
    compressed += Math.round((gzipSync(sample).length * bytes.length) / (SAMPLES * SAMPLE_BYTES));
    yield progress('Trying gzip', i, SAMPLES);
  }
  return { bytes: compressed, method: `measured on ${SAMPLES} even samples of 128 KiB` };
}

/** `writer` is the line of C# that writes to the compressing stream. */
export function gzipAdvice(
  length: number,
  gzip: GzipSize,
  writer = '// Write to gzip in place of the file.',
): Advice[] {
  if (gzip.bytes > length * MAX_COMPRESSED_SHARE) return [];
  return [
    {
      id: 'gzip',
      title: 'Compress the file',
      detail: `With gzip it takes ${byteSize(gzip.bytes)}, ${gzip.method}.`,
      effort: 'line',
      risk: 'The reader must decompress it, and can tell new files from old by their first bytes, 1F 8B.',
      code: `using var gzip = new GZipStream(file, CompressionLevel.Optimal);\n${writer}`,
      fileBytes: length - gzip.bytes,
      heapBytes: 0,
    },
  ];
}
