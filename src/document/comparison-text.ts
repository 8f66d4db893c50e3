import { fingerprint } from '../bytes/checksums';
import { hexBytes, visible } from '../bytes/format';
import { eachStoredPiece } from '../bytes/stored-text';
import { isPause, progress, type Task } from '../bytes/task';
import { Write, TextSink } from '../bytes/text-sink';
import { OutputBudget } from '../data/budget';
import { StableText } from '../data/stable-text';

import type { Data } from '../data/value';
import type { Content } from '../decoders/content';
import { PlainDecoding } from '../decoders/plain/decoding';

/** Any file as text in which one changed value is one changed line. */
export function* writeComparisonText(content: Content, data: Data | undefined, write: Write): Task<void> {
  const { decoding, bytes } = content;
  const sink = new TextSink(new OutputBudget(bytes.length).guard(write));
  // A `.resx` of plain bytes and strings is text first.
  if (data && !(decoding instanceof PlainDecoding)) {
    yield* new StableText(data, sink).write();
    let steps = 0;
    for (const span of data.leftovers()) {
      sink.add(`${span.name}: ${fingerprint(bytes, span)}\n`);
      if (isPause(steps++)) yield progress('Writing text', span.offset, bytes.length);
    }
  } else if (decoding instanceof PlainDecoding && decoding.text) {
    // Unchanged, since git may already have run this converter on its side of a comparison.
    const { encoding, start } = decoding.text;
    eachStoredPiece({ bytes, offset: start, length: bytes.length - start, encoding }, (piece) => sink.add(piece));
  } else {
    for (let line = 0; line * 16 < bytes.length; line++) {
      sink.add(`${hexBytes(bytes.peek(line * 16, 16))}\n`);
      if (isPause(line)) yield progress('Writing text', line * 16, bytes.length);
    }
  }
  for (const problem of content.problems())
    if (problem.severity === 'error') sink.add(`error: ${visible(problem.message)}\n`);
  sink.flush();
}
