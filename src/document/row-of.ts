import { visible } from '../bytes/format';
import { rawBytesOf } from '../data/children';
import { isTabular } from '../data/table/table';
import type { Value } from '../data/value';
import { type Node, shownValue } from '../decode/node';
import type { Row, Slice } from './types';

/** A row shows about this much of a text. */
const SHORT_TEXT = 80;

export function rowOf(node: Node, key: string, treeLayer: number, size?: number): Row {
  const { offset, length, value, datum } = node;
  const layer = datum?.value.layer ?? treeLayer;
  const isText = typeof value === 'string' && shownValue(node).startsWith('"');
  return {
    key,
    name: visible(node.name),
    value: visible(shownValue(node)),
    type: node.type && visible(node.type),
    layer,
    offset,
    length,
    size,
    role: node.role,
    kind: node.bits ? 'bits' : isText ? 'text' : 'field',
    expandable: node.children !== undefined || node.bitFields !== undefined,
    link: node.link && { layer, ...node.link },
    content: contentOf(node, layer),
    record: node.object?.record,
    path: datum?.path,
    isTable: datum && isTabular(datum.value),
    isPicture: node.picture !== undefined,
    isLongText: typeof value === 'string' && (value.length > SHORT_TEXT || /\n|^\s*<[^]*>\s*$/.test(value)),
  };
}

function contentOf({ offset, length, content, decoded, datum }: Node, layer: number): Slice | undefined {
  if (datum) return sliceOfValue(datum.value, datum.path);
  if (decoded) return { layer, offset, length, isDecoded: true };
  return content && { layer: content.layer ?? layer, offset: content.offset, length: content.length };
}

/** The bytes that a `byte[]` or a picture holds, without its record or its base64. */
export function sliceOfValue(value: Value, path: string): Slice | undefined {
  const bytes = rawBytesOf(value);
  if (!bytes) return undefined;
  const { offset, length } = bytes.content ?? bytes;
  return { layer: bytes.layer, offset, length, path: bytes.content ? undefined : path };
}
