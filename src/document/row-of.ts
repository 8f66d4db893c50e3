import { visible } from '../bytes/format';
import { isTabular } from '../data/table/table';
import { type Node, shownValue } from '../decode/node';
import { sliceOfNode } from '../decode/slices';
import type { Row } from './types';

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
    content: sliceOfNode(node, layer),
    record: node.object?.record,
    path: datum?.path,
    isTable: datum && isTabular(datum.value),
    isPicture: node.picture !== undefined,
    isLongText: typeof value === 'string' && (value.length > SHORT_TEXT || /\n|^\s*<[^]*>\s*$/.test(value)),
  };
}
