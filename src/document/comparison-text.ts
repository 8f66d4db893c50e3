import { crc32Of } from '../bytes/checksums';
import { decodeText } from '../bytes/encodings';
import { hex, hexBytes, quote, visible } from '../bytes/format';
import { endOf } from '../bytes/span';
import { isPause, progress, type Task } from '../bytes/task';
import type { Content } from '../decoders/content';
import { type Node, shownValue } from '../decoders/node';
import { NrbfDecoding } from '../decoders/nrbf/decoding';
import { PlainDecoding } from '../decoders/plain/decoding';
import { walk } from '../decoders/walk';
import { ObjectGraph } from '../dotnet/graph';
import { StableText } from '../dotnet/stable-text';
import { eachTextPiece, indent, TextSink } from '../dotnet/text-sink';

/** Any file as text in which one changed value is one changed line. */
export function* writeComparisonText(content: Content, write: (text: string) => void): Task<void> {
  const { decoding, bytes } = content;
  const sink = new TextSink(write);
  if (decoding instanceof NrbfDecoding) {
    yield* new StableText(new ObjectGraph(decoding.records), sink).write();
    for (const node of decoding.otherBytes()) sink.add(`${node.name}: ${fingerprint(content, node)}\n`);
  } else if (decoding instanceof PlainDecoding && decoding.text) {
    // Unchanged, since git may already have run this converter on its side of a comparison.
    const { encoding, start } = decoding.text;
    if (encoding === 'utf8')
      eachTextPiece(bytes, { offset: start, length: bytes.length - start }, (piece) => sink.add(piece));
    else for (let at = start; at < bytes.length; at += 1 << 20) sink.add(decodeText(bytes.peek(at, 1 << 20), encoding));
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
function fingerprint({ bytes }: Content, node: Node): string {
  if (node.length <= 32) return hexBytes(bytes.peek(node.offset, node.length));
  return `${node.length} bytes, CRC-32 ${hex(crc32Of(bytes, node.offset, endOf(node)), 8)}`;
}
