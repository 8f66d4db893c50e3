import { crc32Of } from '../bytes/checksums';
import { hex, hexBytes, quote, visible } from '../bytes/format';
import { endOf, type Span } from '../bytes/span';
import { eachStoredPiece } from '../bytes/stored-text';
import { isPause, progress, type Task } from '../bytes/task';
import { StableText } from '../data/stable-text';
import { indent, TextSink } from '../data/text-sink';
import type { Data } from '../data/value';
import type { Content } from '../decoders/content';
import { type Node, shownValue } from '../decoders/node';
import { PlainDecoding } from '../decoders/plain/decoding';
import { walk } from '../decoders/walk';

/** Any file as text in which one changed value is one changed line. */
export function* writeComparisonText(
  content: Content,
  data: Data | undefined,
  write: (text: string) => void,
): Task<void> {
  const { decoding, bytes } = content;
  const sink = new TextSink(write);
  if (data) {
    yield* new StableText(data, sink).write();
    for (const node of data.leftovers()) sink.add(`${node.name}: ${fingerprint(content, node)}\n`);
  } else if (decoding instanceof PlainDecoding && decoding.text) {
    // Unchanged, since git may already have run this converter on its side of a comparison.
    const { encoding, start } = decoding.text;
    eachStoredPiece({ bytes, offset: start, length: bytes.length - start, encoding }, (piece) => sink.add(piece));
  } else if (decoding instanceof PlainDecoding) {
    for (let line = 0; line * 16 < bytes.length; line++) {
      sink.add(`${hexBytes(bytes.peek(line * 16, 16))}\n`);
      if (isPause(line)) yield progress('Writing text', line * 16, bytes.length);
    }
  } else yield* writeTree(content, sink);
  for (const problem of content.problems())
    if (problem.severity === 'error') sink.add(`error: ${visible(problem.message)}\n`);
  sink.flush();
}

function* writeTree(content: Content, sink: TextSink): Task<void> {
  const isNumbered = (node: Node): boolean => /^(Frame|String) \d+$/.test(node.name);
  let steps = 0;
  for (const { node, depth, closed } of walk(content.nodesOf(content.innermost), {
    enters: (node) => !isNumbered(node),
  })) {
    if (isPause(steps++)) yield progress('Writing text', node.offset, content.bytes.length);
    const isText = typeof node.value === 'string';
    const value = isText
      ? quote(node.readMore?.(1 << 24).text ?? String(node.value))
      : node.value === undefined
        ? fingerprint(content, node)
        : shownValue(node);
    // Numbers would shift with every insertion, so only every hundredth frame has one, on a line of its own.
    if (/^Frame \d*01$/.test(node.name)) sink.add(`(${node.name})\n`);
    sink.add(
      `${indent(depth)}${visible(isNumbered(node) ? node.name.split(' ')[0] : node.name)}${closed ? ` = ${value}` : ''}\n`,
    );
  }
}

/** Short data in full; longer data by its length and checksum. */
function fingerprint({ bytes }: Content, node: Span): string {
  if (node.length <= 32) return hexBytes(bytes.peek(node.offset, node.length));
  return `${node.length} bytes, CRC-32 ${hex(crc32Of(bytes, node.offset, endOf(node)), 8)}`;
}
