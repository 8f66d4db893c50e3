import { Bytes } from '../bytes/bytes';
import { byteSize, bytesPreview, plural, quote, shorten, visible } from '../bytes/format';
import { PREVIEW_BYTES } from '../bytes/stored-text';
import { pictureKindOf } from './pictures';
import { readText, scalarText } from './text';
import type { ScalarValue, Value } from './value';

const PREVIEW_WIDTH = 100;

/** A scalar in full, as a row shows it. */
export function scalarShown({ value, form }: Pick<ScalarValue, 'value' | 'form'>): string {
  if (typeof value !== 'string') return scalarText(value);
  return form === 'char' ? `'${visible(value)}'` : visible(value);
}

/** One line, as a debugger shows it: `Vec { X = 1.5, Y = 2 }`. `depth` is how many levels open. */
export function preview(value: Value, depth = 1): string {
  const { note } = value;
  if (value.kind === 'scalar') return withNote(shorten(scalarShown(value), 200), note);
  return depth > 0 && note ? `${outline(value, depth)}, ${note}` : outline(value, depth);
}

export function withNote(shown: string, note?: string): string {
  return note ? `${shown} ${note}` : shown;
}

function outline(value: Exclude<Value, ScalarValue>, depth: number): string {
  const inner = (child: Value): string => preview(child, depth - 1);
  switch (value.kind) {
    case 'missing':
      return `missing: ${value.reason}`;

    case 'text':
      return quote(readText(value, PREVIEW_BYTES).text, depth > 0 ? 200 : 40);
    case 'bytes': {
      const source = value.picture ? undefined : value.source();
      const kind = source ? pictureKindOf(source)?.name : 'BMP';
      if (kind) return `${kind} picture, ${byteSize(value.size)}`;
      return `${byteSize(value.size)} ${depth > 0 && source ? bytesPreview(new Bytes(source, 16), 0, value.size) : ''}`.trim();
    }
    case 'object': {
      if (value.brief) return value.brief();
      const { names } = value;
      const name = visible(value.type.simpleName);
      if (depth === 0) return `${name} {…}`.trimStart();
      const member = (i: number): string => `${visible(names[i])} = ${inner(value.at(i))}`;
      return `${name} {${names.length > 0 ? ` ${joined(names.length, member)} ` : ''}}`.trimStart();
    }
    case 'list':
      if (depth === 0) return value.count === 0 ? '[]' : `[${plural(value.count, 'item')}]`;
      if (value.count === 0) return 'empty';
      return `${plural(value.count, 'item')} [${joined(value.count, (i) => inner(value.at(i)))}]`;
    case 'map': {
      if (depth === 0) return value.count === 0 ? '{}' : `{${plural(value.count, 'entry', 'entries')}}`;
      if (value.count === 0) return 'empty';
      const entry = (i: number, pair = value.at(i)): string => `${inner(pair.key)}: ${inner(pair.value)}`;
      return `${plural(value.count, 'entry', 'entries')} { ${joined(value.count, entry)} }`;
    }
  }
}

function joined(total: number, item: (i: number) => string): string {
  let line = item(0);
  let i = 1;
  for (; i < total && line.length < PREVIEW_WIDTH; i++) line += `, ${item(i)}`;
  return i < total ? `${line}, …` : line;
}
