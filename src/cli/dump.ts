import { count, hex, shorten, visible } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import { phrase, TextSink } from '../bytes/text-sink';
import { indentAt } from '../data/indent';
import { scalarJson } from '../data/json';
import { type Node, shownValue } from '../decode/node';
import { walk } from '../decode/walk';
import type { Content } from '../document/content';
import { MAX_VALUE_BYTES } from '../document/document';
import { type CommonOptions, withFile } from './input';
import { ROLE_STYLES, run, styleCodes, styled, writeBytes } from './terminal';

/** A primitive array of more bytes than this is one leaf. */
const MAX_LISTED_ARRAY_BYTES = 64;
const NAME_WIDTH = 38;
const MAX_NAME_LENGTH = 200;
const GAP = 2;

export function dump(path: string, options: CommonOptions & { depth?: number }): void {
  withFile(path, options.decodeAs, ({ content }) => run(writeTree(content, options.depth ?? Infinity, options.json)));
}

function* writeTree(content: Content, maxDepth: number, json?: boolean): Task<void> {
  const isOneLeaf = (node: Node): boolean =>
    !node.children || (node.packed === true && node.length > MAX_LISTED_ARRAY_BYTES);
  const sink = new TextSink(writeBytes);
  for (const [layer, { bytes }] of content.layers.entries()) {
    const writeNode = json
      ? (node: Node, depth: number): void =>
          sink.add(nodeJson(node, depth, layer, node.bits === undefined && isOneLeaf(node)))
      : lineWriter(sink, bytes.length);
    if (!json && layer > 0)
      sink.add(`${styled(`Layer ${layer}, inside ${content.layers[layer - 1].wrapper?.name}:`, 'bold')}\n`);
    let steps = 0;
    const enters = (node: Node, depth: number): boolean => depth < maxDepth && !isOneLeaf(node);
    for (const { node, depth } of walk(content.nodesOf(layer), { enters })) {
      writeNode(node, depth);
      if (node.bitFields && depth < maxDepth) for (const field of node.bitFields()) writeNode(field, depth + 1);
      if (isPause(steps++)) yield progress('Writing the tree', node.offset, bytes.length);
    }
  }
  sink.flush();
}

/** The `value` key with its comma. Text over the limit is cut, and marked so. */
export function valueJson(node: Node): string {
  if (node.value === undefined) return '';
  const whole = node.readMore?.(MAX_VALUE_BYTES);
  return `,"value":${scalarJson(whole?.text ?? node.value)}${whole && !whole.complete ? ',"cut":true' : ''}`;
}

function nodeJson(node: Node, depth: number, layer: number, isLeaf: boolean): string {
  const type = node.type === undefined ? '' : `,"type":${JSON.stringify(node.type)}`;
  const bits = node.bits === undefined ? '' : `,"bits":"${node.bits}"`;
  const inLayer = layer > 0 ? `,"layer":${layer}` : '';
  const leaf = isLeaf ? ',"leaf":true' : '';
  return `{"depth":${depth},"name":${JSON.stringify(node.name)},"offset":${node.offset},"length":${node.length}${valueJson(node)}${type}${bits}${inLayer}${leaf}}\n`;
}

function lineWriter(sink: TextSink, layerLength: number): (node: Node, depth: number) => void {
  const offsetDigits = hex(layerLength).length - '0x'.length;
  const lengthWidth = count(layerLength).length;
  const [dim, undim] = styleCodes('dim');
  const beforeOffset = phrase(`${dim}0x`);
  return (node, depth) => {
    const length = node.bits === undefined ? count(node.length) : '';
    const name = visible(shorten(node.name, MAX_NAME_LENGTH));
    const value = visible(shownValue(node));
    sink.put(beforeOffset);
    sink.hex(node.offset, offsetDigits);
    sink.spaces(GAP + lengthWidth - length.length);
    sink.add(length);
    if (undim) sink.add(undim);
    sink.spaces(GAP + indentAt(depth));
    sink.add(name);
    if (value) {
      sink.spaces(GAP + Math.max(0, NAME_WIDTH - indentAt(depth) - name.length));
      sink.add(styled(value, ROLE_STYLES[node.role]));
    }
    sink.endLine();
  };
}
