import type { Bytes } from '../bytes/bytes';
import { visible } from '../bytes/format';
import { BYTES_TYPE, bytesAt, decodedBytes, objectOf, scalar, STRING_TYPE, text, valueBase } from '../data/make';
import type { Value, ValueBase } from '../data/value';
import { type Node, shownValue } from './node';

/** The size of an ID3v2 tag has 28 bits, so no text in one is longer. */
const MAX_TEXT_BYTES = 1 << 28;

/** The payload among a node's descendants, as a value. Absent where it has none. */
export function dataOfNode(node: Node, bytes: Bytes, layer: number): Value | undefined {
  const base = valueBase({ layer, offset: node.offset, length: node.length });
  const children = node.children?.();
  if (!children) return node.role === 'payload' || node.role === 'other' ? leafData(node, bytes, base) : undefined;
  const members = Array.from({ length: children.count }, (_, i) => children.at(i)).flatMap((child) => {
    const value = dataOfNode(child, bytes, layer);
    return value ? [[child.key ?? child.name, value] as const] : [];
  });
  if (members.length === 0) return undefined;
  // A payload node with one value in it, such as an ID3 text frame, stands for that value.
  if (members.length === 1 && node.role === 'payload') return members[0][1];
  const brief = visible(shownValue(node));
  return { ...objectOf(base, members), brief: brief ? () => brief : undefined };
}

function leafData(node: Node, bytes: Bytes, base: ValueBase): Value {
  const { value, readMore, decoded, content } = node;
  if (decoded) return decodedBytes({ ...base, type: BYTES_TYPE }, decoded());
  if (typeof value === 'string') return text({ ...base, type: STRING_TYPE }, readMore?.(MAX_TEXT_BYTES).text ?? value);
  if (value === undefined) return bytesAt({ ...base, type: BYTES_TYPE }, bytes, content ?? node);
  return scalar({ ...base, note: node.note }, value);
}
