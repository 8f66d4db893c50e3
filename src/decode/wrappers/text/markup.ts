import { withoutEntities } from '../../../bytes/entities';
import { type Progress, progress, type Task } from '../../../bytes/task';
import type { SearchResult, TextCursor } from './cursor';

/** A stretch of text in which values may stand. */
export interface Region {
  from: number;
  to: number;
  /** Its name, from the element or the attribute that holds it. */
  name?: () => string;
  /** For the text of a `<value>`: an attribute of the element around that. */
  entryAttribute?: (key: string) => string | undefined;
}

/** The start of a comment, a CDATA section, an instruction, an end tag, or a start tag with its name. */
const MARKUP_START = /<(?:!--|!\[CDATA\[|\?|\/|([A-Za-z_\x80-\uffff][^\s/<>]{0,200}))/g;
const CLOSERS: Record<string, RegExp> = { '<!--': /-->/g, '<![CDATA[': /\]\]>/g, '<?': /\?>/g, '</': />/g };
const ATTRIBUTE = /\s*([^\s=<>"'/]{1,200})(?:\s*=\s*(["'])?)?/y;
const ATTRIBUTE_ENDS: Record<string, RegExp> = { '"': /"/g, "'": /'/g, '': /[\s>]/g };
const TAG_END = /\s*\/?>/y;
const NAMING_ATTRIBUTE = /^(?:\w+:)?(?:name|key|id)$/i;
/** HTML leaves these open. */
const VOID_ELEMENT = /^(?:input|meta|link|img|br|hr)$/i;
const MAX_ATTRIBUTES = 1000;
const MAX_DEPTH = 1000;
const MAX_NAME_BYTES = 2000;

interface Attribute {
  name: string;
  key: Region;
  value: Region;
}

interface Element {
  /** Where its name is. */
  tag: Region;
  /** The value of its `name`, `key` or `id`. */
  label?: Region;
  attributes: Attribute[];
}

/**
 * The attribute values, text and CDATA sections of XML or HTML, without its comments and instructions. A parser from a
 * library would hold each value in memory whole, give no byte offsets, and refuse HTML.
 */
export function* markupRegions(cursor: TextCursor): Generator<Region | Progress> {
  const { bytes, unit } = cursor;
  const open: Element[] = [];
  let at = cursor.text.start;
  while (at < bytes.length) {
    const { offset, match } = yield* find(cursor, MARKUP_START, at);
    if (offset > at) yield contentRegion(cursor, at, offset, open);
    if (!match) return;
    const [opener, tagName] = match;
    at = offset + opener.length * unit;
    if (tagName === undefined) {
      const closer = yield* find(cursor, CLOSERS[opener], at);
      if (opener === '<![CDATA[') yield contentRegion(cursor, at, closer.offset, open);
      if (opener === '</') open.pop();
      at = closer.offset + (closer.match?.[0].length ?? 0) * unit;
      continue;
    }
    const element: Element = { tag: { from: offset + unit, to: at }, attributes: [] };
    at = yield* readAttributes(cursor, element, at);
    for (const { key, value } of element.attributes) {
      yield { from: value.from, to: value.to, name: () => textOf(cursor, element.label ?? key) };
    }
    const tagEnd = cursor.match(TAG_END, at)?.[0] ?? '';
    at += tagEnd.length * unit;
    if (tagEnd.endsWith('/>') || VOID_ELEMENT.test(tagName)) continue;
    open.push(element);
    if (open.length > MAX_DEPTH) open.shift();
  }
}

/** Adds the attributes from `start` on to `element`, and returns the offset after them. */
function* readAttributes(cursor: TextCursor, element: Element, start: number): Task<number> {
  const { bytes, unit } = cursor;
  let at = start;
  while (element.attributes.length < MAX_ATTRIBUTES) {
    const match = cursor.match(ATTRIBUTE, at);
    if (!match) break;
    const [matched, name, quote = ''] = match;
    const keyStart = at + matched.indexOf(name) * unit;
    at += matched.length * unit;
    if (!matched.includes('=')) continue;
    const valueEnd = yield* find(cursor, ATTRIBUTE_ENDS[quote], at);
    const value = { from: at, to: valueEnd.offset };
    // `name` wins over a `key` or an `id`.
    if (NAMING_ATTRIBUTE.test(name) && (!element.label || /name/i.test(name))) element.label = value;
    element.attributes.push({ name, key: { from: keyStart, to: keyStart + name.length * unit }, value });
    at = Math.min(bytes.length, value.to + quote.length * unit);
  }
  return at;
}

/**
 * Text inside the innermost open element. A `.resx` entry is a <value> inside a <data name="…">, so the parent counts
 * too.
 */
function contentRegion(cursor: TextCursor, from: number, to: number, open: Element[]): Region {
  const element = open.at(-1);
  const parent = open.at(-2);
  return {
    from,
    to,
    name() {
      if (!element) return '';
      const parentLabel = /^value$/i.test(textOf(cursor, element.tag)) ? parent?.label : undefined;
      return textOf(cursor, element.label ?? parentLabel ?? element.tag);
    },
    entryAttribute(key) {
      const value = parent?.attributes.find(({ name }) => name === key)?.value;
      return value && element && textOf(cursor, element.tag) === 'value' ? textOf(cursor, value) : undefined;
    },
  };
}

function textOf(cursor: TextCursor, { from, to }: Region): string {
  return withoutEntities(cursor.decoded(from, Math.min(to, from + MAX_NAME_BYTES)));
}

/** Searches window after window, up to a match or the end of the text. */
function* find(cursor: TextCursor, pattern: RegExp, offset: number): Task<SearchResult> {
  for (;;) {
    const found = cursor.search(pattern, offset);
    if (found.match || found.offset >= cursor.bytes.length) return found;
    offset = found.offset;
    yield progress('Looking for encoded streams', offset, cursor.bytes.length);
  }
}
