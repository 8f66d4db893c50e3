import { byteSize, count, plural, quote, shorten, visible } from '../bytes/format';
import { bytesPreview, textDetails } from '../decoders/fields';
import { scalarText } from '../decoders/node';
import { primitiveShown } from '../decoders/nrbf/primitives';
import { simpleTypeName } from '../decoders/nrbf/type-names';
import type { ObjectGraph, View } from './graph';
import type { Plain } from './known-values';
import { scalarOf, type Value } from './values';

const PREVIEW_WIDTH = 100;

export function plainText({ value, primitive }: Plain): string {
  return primitiveShown(primitive, value) ?? scalarText(value);
}

/** One line, as a debugger shows it: `Vec { X = 1.5, Y = 2 }`. `depth` is how many levels open. */
export function preview(graph: ObjectGraph, value: Value, depth = 1): string {
  switch (value.kind) {
    case 'null':
      return 'null';
    case 'missing':
      return `missing: ${value.reason}`;
    case 'primitive':
      return plainText({ value: scalarOf(graph.index, value), primitive: value.primitive });
    case 'record':
      return previewOf(graph, graph.view(value.record), depth);
  }
}

export function previewOf(graph: ObjectGraph, view: View, depth: number): string {
  const { bytes } = graph.index;
  const inner = (value: Value): string => preview(graph, value, depth - 1);
  switch (view.kind) {
    case 'missing':
      return `missing: ${view.reason}`;
    case 'plain':
      return shorten(plainText(view.plain), 200);
    case 'string':
      return quote(String(textDetails(bytes, view.text, 'utf8').value), depth > 0 ? 200 : 40);
    case 'bytes':
      return depth > 0
        ? `${byteSize(view.data.length)} ${bytesPreview(bytes, view.data.offset, view.data.length)}`.trim()
        : byteSize(view.data.length);
    case 'object': {
      const name = visible(simpleTypeName(view.type));
      if (depth === 0) return `${name} {…}`;
      return `${name} {${view.values.length > 0 ? ` ${joined(view.values.length, (i) => `${visible(view.names[i])} = ${inner(view.values[i])}`)} ` : ''}}`;
    }
    case 'list':
      if (depth === 0) return `[${count(view.count)}]`;
      return view.count === 0
        ? 'empty'
        : `${plural(view.count, 'item')} [${joined(view.count, (i) => inner(view.at(i)))}]`;
    case 'map': {
      if (depth === 0) return `{${count(view.count)}}`;
      const entry = (i: number): string => `${inner(view.at(i).key)}: ${inner(view.at(i).value)}`;
      return view.count === 0 ? 'empty' : `${plural(view.count, 'entry', 'entries')} { ${joined(view.count, entry)} }`;
    }
  }
}

function joined(total: number, item: (i: number) => string): string {
  let text = item(0);
  let i = 1;
  for (; i < total && text.length < PREVIEW_WIDTH; i++) text += `, ${item(i)}`;
  return i < total ? `${text}, …` : text;
}
