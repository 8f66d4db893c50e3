import { progress, type Task } from '../../bytes/task';
import type { OnHit } from '../../data/hit';
import { type Node, shownValue } from '../../decode/node';
import { walk } from '../../decode/walk';
import type { Content } from '../content';

/** The longest text that is searched as a value. Longer text is still found by a search of the bytes. */
const MAX_TEXT = 1 << 26;
const NODES_PER_PAUSE = 2048;
/** The sixty numbers in an MPEG frame's side information would bury every other match, so only headers count. */
const MAX_BIT_FIELD_BYTES = 4;

/** Finds the nodes of one layer whose name or value contains `needle`, which is in lower case. */
export function* findInTree(content: Content, layer: number, needle: string, onHit: OnHit): Task<void> {
  const has = (text: string): boolean => text.toLowerCase().includes(needle);
  const valueOf = (node: Node): string =>
    typeof node.value === 'string' ? (node.readMore?.(MAX_TEXT).text ?? node.value) : shownValue(node);
  const path: string[] = [];
  let steps = 0;
  let hitAbove: { depth: number; value: string } | undefined;
  for (const { node, depth } of walk(content.nodesOf(layer))) {
    path.length = depth;
    path.push(node.name);
    if (hitAbove && depth <= hitAbove.depth) hitAbove = undefined;
    const value = valueOf(node);
    // A row repeats the value of its child, and one hit is enough.
    const isRepeat = hitAbove !== undefined && has(hitAbove.value) && hitAbove.value.includes(value);
    const part =
      has(node.name) || (has(value) && !isRepeat)
        ? node
        : searchedBits(node).find((field) => !hitAbove && (has(field.name) || has(shownValue(field))));
    if (part) {
      onHit({ layer, offset: node.offset, length: node.length, label: path.join(' › '), detail: shownValue(part) });
      hitAbove = { depth, value };
    }
    steps++;
    if (steps % NODES_PER_PAUSE === 0) yield progress('Searching', node.offset, content.layers[layer].bytes.length);
  }
}

function searchedBits(node: Node): Node[] {
  return node.length <= MAX_BIT_FIELD_BYTES ? (node.bitFields?.() ?? []) : [];
}
