import type { Bytes } from '../bytes/bytes';
import { visible } from '../bytes/format';
import { BYTES_TYPE, bytesAt, decodedBytes, objectOf, scalar, STRING_TYPE, text, valueBase } from '../data/make';
import type { Value, ValueBase } from '../data/value';
import { type Node, shownValue } from './node';

/** No tag has room for more. */
const MAX_TEXT = 1 << 28;

/** The payload among a node's descendants, as a value. Absent where it has none. */
export function dataOfNode(node: Node, bytes: Bytes, layer: number): Value | undefined {
  const head = valueBase({ layer, offset: node.offset, length: node.length });
  const children = node.children?.();
  if (!children) return node.role === 'payload' || node.role === 'other' ? leafData(node, bytes, head) : undefined;
  const members = Array.from({ length: children.count }, (_, i) => children.at(i)).flatMap((child) => {
    const value = dataOfNode(child, bytes, layer);
    return value ? [[child.key ?? child.name, value] as const] : [];
  });
  if (members.length === 0) return undefined;
  // A frame that holds one text is that text.
  if (members.length === 1 && node.role === 'payload') return members[0][1];
  const brief = visible(shownValue(node));
  return { ...objectOf(head, members), brief: brief ? () => brief : undefined };
}

function leafData(node: Node, bytes: Bytes, head: ValueBase): Value {
  const { value, readMore, decoded, content } = node;
  if (decoded) return decodedBytes({ ...head, type: BYTES_TYPE }, decoded());
  if (typeof value === 'string') return text({ ...head, type: STRING_TYPE }, readMore?.(MAX_TEXT).text ?? value);
  if (value === undefined) return bytesAt({ ...head, type: BYTES_TYPE }, bytes, content ?? node);
  return scalar(
    { ...head, note: node.shown?.startsWith(`${value} `) ? node.shown.slice(`${value} `.length) : undefined },
    value,
  );
}
