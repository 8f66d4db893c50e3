import { count, hex, shorten, visible } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import { scalarJson } from '../data/json';
import type { Content } from '../decoders/content';
import { type Node, shownValue } from '../decoders/node';
import { walk } from '../decoders/walk';
import { MAX_VALUE_BYTES } from '../document/document';
import { type CommonOptions, withFile } from './input';
import { ROLE_STYLES, run, styled, writeLine } from './terminal';

/** A primitive array of more bytes than this is one leaf. */
const LISTED_ARRAY_BYTES = 64;
const NAME_WIDTH = 38;

export function dump(path: string, options: CommonOptions & { depth?: number }): void {
  withFile(path, options.decodeAs, ({ content }) => run(writeTree(content, options.depth ?? Infinity, options.json)));
}

function* writeTree(content: Content, maxDepth: number, json?: boolean): Task<void> {
  const isOneLeaf = (node: Node): boolean =>
    !node.children || (node.packed === true && node.length > LISTED_ARRAY_BYTES);
  for (const [layer, { bytes }] of content.layers.entries()) {
    const widths = [hex(bytes.length).length, count(bytes.length).length];
    const writeNode = (node: Node, depth: number): void =>
      writeLine(
        json ? nodeJson(node, depth, layer, node.bits === undefined && isOneLeaf(node)) : nodeLine(node, depth, widths),
      );
    if (!json && layer > 0)
      writeLine(styled(`Layer ${layer}, inside ${content.layers[layer - 1].wrapper?.name}:`, 'bold'));
    let steps = 0;
    for (const { node, depth } of walk(content.nodesOf(layer), {
      enters: (node, depth) => depth < maxDepth && !isOneLeaf(node),
    })) {
      writeNode(node, depth);
      if (depth < maxDepth) node.bitFields?.().forEach((field) => writeNode(field, depth + 1));
      if (isPause(steps++)) yield progress('Writing the tree', node.offset, bytes.length);
    }
  }
}

/** The `value` key with its comma. Text over the limit is cut, and marked so. */
export function valueJson(node: Node): string {
  if (node.value === undefined) return '';
  const whole = node.readMore?.(MAX_VALUE_BYTES);
  return `,"value":${scalarJson(whole?.text ?? node.value)}${whole && !whole.complete ? ',"cut":true' : ''}`;
}

function nodeJson(node: Node, depth: number, layer: number, isLeaf: boolean): string {
  const type = node.type === undefined ? '' : `,"type":${JSON.stringify(node.type)}`;
  const flags = `${node.bits === undefined ? '' : `,"bits":"${node.bits}"`}${layer > 0 ? `,"layer":${layer}` : ''}${isLeaf ? ',"leaf":true' : ''}`;
  return `{"depth":${depth},"name":${JSON.stringify(node.name)},"offset":${node.offset},"length":${node.length}${valueJson(node)}${type}${flags}}`;
}

function nodeLine(node: Node, depth: number, [offsetWidth, lengthWidth]: number[]): string {
  const length = node.bits === undefined ? count(node.length) : '';
  const place = `${hex(node.offset, offsetWidth - 2)}  ${length.padStart(lengthWidth)}`;
  const name = '  '.repeat(Math.min(depth, 40)) + visible(shorten(node.name, 200));
  const value = visible(shownValue(node));
  return `${styled(place, 'dim')}  ${value ? `${name.padEnd(NAME_WIDTH)}  ${styled(value, ROLE_STYLES[node.role])}` : name}`;
}
