import { visible } from '../bytes/format';
import { isTabular } from '../data/table/table';
import { type Node, shownValue } from '../decode/node';
import { sliceOfNode } from '../decode/slices';
import type { Row } from './types';

/** A row shows about this much of a text. */
const MAX_SHORT_TEXT = 80;
const MULTILINE_OR_MARKUP = /\n|^\s*<[^]*>\s*$/;

export function rowOf(node: Node, key: string, treeLayer: number, size?: number): Row {
  const { offset, length, value, datum } = node;
  const layer = datum?.value.layer ?? treeLayer;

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
    kind: kindOf(node),
    expandable: node.children !== undefined || node.bitFields !== undefined,
    link: node.link && { layer, ...node.link },
    content: sliceOfNode(node, layer),
    record: node.object?.record,
    path: datum?.path,
    isTable: datum && isTabular(datum.value),
    isPicture: node.picture !== undefined,
    isLongText: typeof value === 'string' && (value.length > MAX_SHORT_TEXT || MULTILINE_OR_MARKUP.test(value)),
  };
}

function kindOf(node: Node): Row['kind'] {
  if (node.bits) return 'bits';
  // A date or a GUID has a string as its value too, but is shown without quotes.
  const isText = typeof node.value === 'string' && shownValue(node).startsWith('"');
  return isText ? 'text' : 'field';
}
