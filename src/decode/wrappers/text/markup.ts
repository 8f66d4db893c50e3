import { withoutEntities } from '../../../bytes/entities';
import { type Progress, progress } from '../../../bytes/task';
import type { TextCursor } from './cursor';

/** A stretch of text in which values may stand. */
export interface Region {
  from: number;
  to: number;
  /** What its place in a document calls it. */
  name?: () => string;
  /** For the text of a `<value>`: an attribute of the element around that. */
  entryAttribute?: (key: string) => string | undefined;
}

const MARK = /<(?:!--|!\[CDATA\[|\?|\/|([A-Za-z_\x80-\uffff][^\s/<>]{0,200}))/g;
const CLOSERS: Record<string, RegExp> = { '<!--': /-->/g, '<![CDATA[': /\]\]>/g, '<?': /\?>/g, '</': />/g };
const ATTRIBUTE = /\s*([^\s=<>"'/]{1,200})(?:\s*=\s*(["'])?)?/y;
const ATTRIBUTE_ENDS: Record<string, RegExp> = { '"': /"/g, "'": /'/g, '': /[\s>]/g };
const TAG_END = /\s*\/?>/y;
const NAMING = /^(?:\w+:)?(?:name|key|id)$/i;
/** HTML leaves these open. */
const VOID = /^(?:input|meta|link|img|br|hr)$/i;
const MAX_ATTRIBUTES = 1000;
const MAX_DEPTH = 1000;
const MAX_NAME_BYTES = 2000;

interface Element {
  tag: Region;
  /** The value of its `name`, `key` or `id`. */
  label?: Region;
  attributes: [key: string, value: Region][];
}

/**
 * The attribute values, text and CDATA sections of XML or HTML, without its comments and instructions. A parser from a
 * library would hold each value in memory whole, give no byte offsets, and refuse HTML.
 */
export function* markupRegions(cursor: TextCursor): Generator<Region | Progress> {
  const { bytes, unit } = cursor;
  const open: Element[] = [];
  const textOf = ({ from, to }: Region): string =>
    withoutEntities(cursor.decoded(from, Math.min(to, from + MAX_NAME_BYTES)));
  // A `.resx` entry is a <value> inside a <data name="…">.
  const nameOf =
    ([parent, own]: (Element | undefined)[]): (() => string) =>
    () => {
      const isValue = own && /^value$/i.test(textOf(own.tag));
      const region = own?.label ?? (isValue ? parent?.label : undefined) ?? own?.tag;
      return region ? textOf(region) : '';
    };
  const attributeOf =
    ([parent, own]: (Element | undefined)[]) =>
    (key: string): string | undefined => {
      const value = parent?.attributes.find(([name]) => name === key)?.[1];
      return value && own && textOf(own.tag) === 'value' ? textOf(value) : undefined;
    };
  for (let at = cursor.text.start; at < bytes.length;) {
    const mark = yield* find(cursor, MARK, at);
    const around = [open.at(-2), open.at(-1)];
    const [name, entryAttribute] = [nameOf(around), attributeOf(around)];
    if (mark.offset > at) yield { from: at, to: mark.offset, name, entryAttribute };
    if (!mark.match) return;
    at = mark.offset + mark.match[0].length * unit;
    if (mark.match[1] === undefined) {
      const closer = yield* find(cursor, CLOSERS[mark.match[0]], at);
      if (mark.match[0] === '<![CDATA[') yield { from: at, to: closer.offset, name, entryAttribute };
      if (mark.match[0] === '</') open.pop();
      at = closer.offset + (closer.match?.[0].length ?? 0) * unit;
      continue;
    }
    const element: Element = { tag: { from: mark.offset + unit, to: at }, attributes: [] };
    const values: Region[] = [];
    for (let match; values.length < MAX_ATTRIBUTES && (match = cursor.match(ATTRIBUTE, at));) {
      const key = {
        from: at + match[0].indexOf(match[1]) * unit,
        to: at + (match[0].indexOf(match[1]) + match[1].length) * unit,
      };
      at += match[0].length * unit;
      if (!match[0].includes('=')) continue;
      const { offset: to } = yield* find(cursor, ATTRIBUTE_ENDS[match[2] ?? ''], at);
      if (NAMING.test(match[1]) && (!element.label || /name/i.test(match[1]))) element.label = { from: at, to };
      element.attributes.push([match[1], { from: at, to }]);
      values.push({ from: at, to, name: () => textOf(element.label ?? key) });
      at = Math.min(bytes.length, to + (match[2] ? unit : 0));
    }
    yield* values;
    const ending = cursor.match(TAG_END, at)?.[0] ?? '';
    at += ending.length * unit;
    if (!ending.endsWith('/>') && !VOID.test(mark.match[1]) && open.push(element) > MAX_DEPTH) open.shift();
  }
}

function* find(
  cursor: TextCursor,
  pattern: RegExp,
  offset: number,
): Generator<Progress, ReturnType<TextCursor['search']>> {
  for (;;) {
    const found = cursor.search(pattern, offset);
    if (found.match || found.offset >= cursor.bytes.length) return found;
    yield progress('Looking for encoded streams', (offset = found.offset), cursor.bytes.length);
  }
}
