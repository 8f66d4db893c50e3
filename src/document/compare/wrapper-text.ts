// What the text form says of a wrapper's own data: a program's header, the text around base64, an archive's other entries.
import { Bytes } from '../../bytes/bytes';
import { crc32Of, fingerprint } from '../../bytes/checksums';
import { decodeText } from '../../bytes/encodings';
import { Refusal } from '../../bytes/errors';
import { hex, visible } from '../../bytes/format';
import { sliceSource } from '../../bytes/source';
import { endOf } from '../../bytes/span';
import { progress, type Task } from '../../bytes/task';
import type { TextSink } from '../../bytes/text-sink';
import type { Node } from '../../decode/node';
import { sniffText } from '../../decode/text-sniffing';
import { walk } from '../../decode/walk';
import type { Content } from '../content';

/** A longer piece stands as a checksum, so that a large log or archive does not bury its streams. */
const MAX_TEXT_BYTES = 1 << 18;
/** Deflate can expand a thousandfold, so only an entry this small is unpacked. */
const MAX_PACKED_BYTES = 1 << 16;

export function* writeWrapperText(content: Content, sink: TextSink): Task<void> {
  for (const [layer, { bytes, wrapper }] of content.layers.entries()) {
    if (!wrapper) continue;
    // A database's other values lie in countless gaps between its streams, so they share one checksum.
    const checksums = new Map<string, number>();
    for (const { node, closed } of walk(content.nodesOf(layer), { enters: ({ isEnvelope }) => !isEnvelope })) {
      if (!closed || node.isEnvelope || node.link) continue;
      const title = visible(`${wrapper.name} › ${node.name}`);
      if (typeof node.value === 'string') writeText(title, bytes, node, sink);
      else if (node.content || node.decoded) writeEntry(title, bytes, node, sink);
      else if (node.role === 'other') sink.add(`${title}: ${fingerprint(bytes, node)}\n`);
      else checksums.set(title, crc32Of(bytes, node.offset, endOf(node), checksums.get(title)));
      yield progress('Writing text', node.offset, bytes.length);
    }
    for (const [title, checksum] of checksums) sink.add(`${title}: CRC-32 ${hex(checksum, 8)}\n`);
  }
}

function writeText(title: string, bytes: Bytes, node: Node, sink: TextSink): void {
  if (node.length > MAX_TEXT_BYTES) return sink.add(`${title}: ${fingerprint(bytes, node)}\n`);
  const text = node.readMore?.(MAX_TEXT_BYTES).text ?? String(node.value);
  if (text.trim() !== '') writeLines(title, text, sink);
}

function writeEntry(title: string, bytes: Bytes, node: Node, sink: TextSink): void {
  const entry = unpacked(node) ?? new Bytes(sliceSource(bytes.source, node.offset, node.length));
  const form = entry.length <= MAX_TEXT_BYTES ? sniffText(entry) : undefined;
  if (form) writeLines(title, decodeText(entry.slice(form.start, entry.length), form.encoding), sink);
  else sink.add(`${title}: ${fingerprint(entry, { offset: 0, length: entry.length })}\n`);
}

/** Absent for an entry that is not packed, or is too large or damaged. Its stored bytes then stand for it. */
function unpacked({ decoded, length }: Node): Bytes | undefined {
  try {
    return decoded && length <= MAX_PACKED_BYTES ? Bytes.of(decoded()) : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function writeLines(title: string, text: string, sink: TextSink): void {
  sink.add(`${title}:\n`);
  for (const line of text.replace(/\r?\n$/, '').split(/\r?\n/)) sink.add(`  | ${visible(line)}\n`);
}
