import { Bytes } from '../bytes/bytes';
import { byteSize, bytesPreview, plural, quote, shorten, visible } from '../bytes/format';
import { PREVIEW_BYTES } from '../bytes/stored-text';
import { pictureKindOf } from './pictures';
import { readText, scalarText } from './text';
import type { ScalarValue, Value } from './value';

/** No further item is added to a preview that is this long. */
const PREVIEW_WIDTH = 100;
const MAX_VALUE_LENGTH = 200;
/** For a text inside the preview of its parent. */
const MAX_NESTED_TEXT_LENGTH = 40;
/** A preview reads only the first few bytes. */
const PREVIEW_PAGE_SIZE = 16;

/** A scalar in full, as a row shows it. */
export function scalarShown({ value, form }: Pick<ScalarValue, 'value' | 'form'>): string {
  if (typeof value !== 'string') return scalarText(value);
  return form === 'char' ? `'${visible(value)}'` : visible(value);
}

/** One line, as a debugger shows it: `Vec { X = 1.5, Y = 2 }`. `depth` is how many levels open. */
export function preview(value: Value, depth = 1): string {
  const { note } = value;
  if (value.kind === 'scalar') return withNote(shorten(scalarShown(value), MAX_VALUE_LENGTH), note);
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
      return quote(readText(value, PREVIEW_BYTES).text, depth > 0 ? MAX_VALUE_LENGTH : MAX_NESTED_TEXT_LENGTH);
    case 'bytes': {
      const size = byteSize(value.size);
      if (value.picture) return `BMP picture, ${size}`;
      const source = value.source();
      const kind = pictureKindOf(source);
      if (kind) return `${kind.name} picture, ${size}`;
      if (depth <= 0) return size;
      return `${size} ${bytesPreview(new Bytes(source, PREVIEW_PAGE_SIZE), 0, value.size)}`.trim();
    }
    case 'object': {
      if (value.brief) return value.brief();
      const { names } = value;
      const name = visible(value.type.simpleName);
      if (depth === 0) return `${name} {…}`.trimStart();
      const member = (i: number): string => `${visible(names[i])} = ${inner(value.at(i))}`;
      const members = names.length > 0 ? ` ${joined(names.length, member)} ` : '';
      return `${name} {${members}}`.trimStart();
    }
    case 'list':
      if (depth === 0) return value.count === 0 ? '[]' : `[${plural(value.count, 'item')}]`;
      if (value.count === 0) return 'empty';
      return `${plural(value.count, 'item')} [${joined(value.count, (i) => inner(value.at(i)))}]`;
    case 'map': {
      if (depth === 0) return value.count === 0 ? '{}' : `{${plural(value.count, 'entry', 'entries')}}`;
      if (value.count === 0) return 'empty';
      const entry = (i: number): string => {
        const pair = value.at(i);
        return `${inner(pair.key)}: ${inner(pair.value)}`;
      };
      return `${plural(value.count, 'entry', 'entries')} { ${joined(value.count, entry)} }`;
    }
  }
}

function joined(total: number, item: (i: number) => string): string {
  let line = item(0);
  for (let i = 1; i < total; i++) {
    if (line.length >= PREVIEW_WIDTH) return `${line}, …`;
    line += `, ${item(i)}`;
  }
  return line;
}
