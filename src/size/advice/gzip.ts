import { gzipSync } from 'fflate';
import type { Bytes } from '../../bytes/bytes';
import { byteSize } from '../../bytes/format';
import { progress, type Task } from '../../bytes/task';
import type { Advice } from '../report';

const SAMPLES = 16;
const SAMPLE_BYTES = 1 << 17;

export interface GzipSize {
  bytes: number;
  /** How the figure was had. */
  method: string;
}

/** Compresses the bytes, or an even sample of them where they are many. */
export function* gzipSize(bytes: Bytes): Task<GzipSize> {
  const isSampled = bytes.length > SAMPLES * SAMPLE_BYTES;
  let compressed = isSampled ? 0 : gzipSync(bytes.slice(0, bytes.length)).length;
  for (let i = 0; isSampled && i < SAMPLES; i++) {
    const sample = bytes.slice(Math.floor(((i + 0.5) * bytes.length) / SAMPLES - SAMPLE_BYTES / 2), SAMPLE_BYTES);
    compressed += Math.round((gzipSync(sample).length * bytes.length) / (SAMPLES * SAMPLE_BYTES));
    yield progress('Trying gzip', i, SAMPLES);
  }
  return { bytes: compressed, method: isSampled ? `measured on ${SAMPLES} even samples of 128 KiB` : 'measured' };
}

/** None where gzip would save less than a tenth. */
export function gzipAdvice(
  length: number,
  gzip: GzipSize,
  writer = '// Write to gzip in place of the file.',
): Advice[] {
  if (gzip.bytes > length * 0.9) return [];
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
