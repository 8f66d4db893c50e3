import { gzipSync } from 'fflate';
import { byteSize } from '../bytes/format';
import { progress, type Task } from '../bytes/task';
import type { Content } from '../decoders/content';
import type { Advice } from './report';

const SAMPLES = 16;
const SAMPLE_BYTES = 1 << 17;

/** Compresses the content, or an even sample of it where it is large. */
export function* gzipAdvice({ bytes, wrappers }: Content): Task<Advice[]> {
  if (wrappers.some((name) => ['gzip', 'zlib', 'deflate'].includes(name))) return [];
  const isSampled = bytes.length > SAMPLES * SAMPLE_BYTES;
  let compressed = isSampled ? 0 : gzipSync(bytes.slice(0, bytes.length)).length;
  for (let i = 0; isSampled && i < SAMPLES; i++) {
    const sample = bytes.slice(Math.floor(((i + 0.5) * bytes.length) / SAMPLES - SAMPLE_BYTES / 2), SAMPLE_BYTES);
    compressed += Math.round((gzipSync(sample).length * bytes.length) / (SAMPLES * SAMPLE_BYTES));
    yield progress('Trying gzip', i, SAMPLES);
  }
  if (compressed > bytes.length * 0.9) return [];
  const measured = isSampled
    ? `about ${byteSize(compressed)}, measured on ${SAMPLES} even samples of 128 KiB`
    : `${byteSize(compressed)}, measured`;
  return [
    {
      id: 'gzip',
      title: 'Compress the file',
      detail: `With gzip it takes ${measured}.`,
      fileBytes: bytes.length - compressed,
      heapBytes: 0,
    },
  ];
}
