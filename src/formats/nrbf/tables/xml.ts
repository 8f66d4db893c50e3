// XML with the position of every element and attribute, on the parser saxes. A position counts UTF-16 units.
import { SaxesParser } from 'saxes';
import { decodeText, encodeUtf8 } from '../../../bytes/encodings';
import { withoutEntities } from '../../../bytes/entities';
import type { StoredText } from '../../../bytes/stored-text';

export const MSDATA = 'urn:schemas-microsoft-com:xml-msdata';
export const DIFFGRAM = 'urn:schemas-microsoft-com:xml-diffgram-v1';
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

export interface XmlName {
  /** The name without its prefix, and the namespace that the prefix stands for. */
  local: string;
  uri: string;
}

/** A range of the XML's source, in which entities are not yet replaced. */
export interface XmlRange {
  start: number;
  end: number;
}

export interface XmlAttribute extends XmlRange {
  name: XmlName;
}

/** Its range is the whole element, and `content` what is between its tags. Both are whole once it is closed. */
export interface XmlElement extends XmlName, XmlRange {
  attributes: XmlAttribute[];
  content: XmlRange;
  hasChildren: boolean;
  /** Filled only by `tree`. */
  children: XmlElement[];
}

export interface XmlVisitor {
  open?(element: XmlElement, depth: number): void;
  close(element: XmlElement, depth: number): void;
}

/** A prefix is looked up through all open elements, so depth costs time. */
const MAX_DEPTH = 1000;
/** The byte offset is kept for every position that is a multiple of this. */
const CHECKPOINT = 256;
const CHARACTER_REFERENCE = /&(?=#(\d+|x[\da-f]+);)/gi;
/** A CDATA section, a comment, a processing instruction, or text. The groups are the section's content and the text. */
const CONTENT_PIECE = /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|<\?[^]*?\?>|([^<]+)/g;
const DECLARATION = /^<\?xml\s[^>]*\?>/;

/** The XML is not well formed from `position` on, or not what a DataSet writes. */
export class XmlError extends Error {
  constructor(
    readonly position: number,
    message: string,
  ) {
    super(message);
  }
}

export class Xml {
  readonly source: string;
  private readonly checkpoints = [0];

  constructor(private readonly stored: StoredText) {
    this.source = decodeText(stored.bytes.slice(stored.offset, stored.length), 'utf8');
  }

  /** Where a position is in the file. */
  offsetOf(position: number): number {
    const { source, stored, checkpoints } = this;
    // In ASCII, positions are bytes.
    if (source.length === stored.length) return stored.offset + position;
    const nearest = Math.floor(position / CHECKPOINT);
    for (let i = checkpoints.length; i <= nearest; i++)
      checkpoints.push(checkpoints[i - 1] + this.bytesBetween((i - 1) * CHECKPOINT, i * CHECKPOINT));
    const bytesBefore = checkpoints[nearest] + this.bytesBetween(nearest * CHECKPOINT, position);
    return stored.offset + Math.min(stored.length, bytesBefore);
  }

  /** The parser's own text is not used, since it turns CR LF into LF, and .NET's reader does not. */
  textOf({ start, end }: XmlRange): string {
    const encoded = this.source.slice(start, end);
    if (!encoded.includes('<')) return encoded.includes('&') ? withoutEntities(encoded) : encoded;
    return encoded.replace(CONTENT_PIECE, (_, cdata?: string, text?: string) => cdata ?? withoutEntities(text ?? ''));
  }

  attribute({ attributes }: XmlElement, local: string, uri = ''): string | undefined {
    const found = attributes.find(({ name }) => name.local === local && name.uri === uri);
    return found && this.textOf(found);
  }

  /** Throws an XmlError where the XML breaks. The elements before that place have been visited by then. */
  read(visitor: XmlVisitor, range: XmlRange = { start: 0, end: this.source.length }): void {
    const { source } = this;
    const isWhole = range.start === 0;
    const resolvePrefix = (prefix: string): string | undefined => {
      if (isWhole) return undefined;
      // A part of the document lacks the declarations of its prefixes.
      return prefix === 'xsi' ? XSI : prefix;
    };
    // `fragment` allows several roots, since a DataSet may write several schemas in a row.
    const parser = new SaxesParser({ xmlns: true, fragment: true, position: false, resolvePrefix });
    const position = (): number => range.start + parser.position;
    const open: XmlElement[] = [];
    let attributes: XmlAttribute[] = [];

    parser.on('error', ({ message }) => {
      throw new XmlError(Math.min(position(), range.end) - 1, message);
    });
    parser.on('attribute', (name) => {
      const end = position() - 1;
      const quote = source[end];
      const start = source.lastIndexOf(quote, end - 1) + 1;
      // The parser adds the namespace to this same object once it has read the whole tag.
      attributes.push({ name, start, end });
    });
    parser.on('opentag', ({ local, uri }) => {
      const end = position();
      const start = source.lastIndexOf('<', end - 1);
      if (open.length === MAX_DEPTH) throw new XmlError(start, `elements are nested more than ${MAX_DEPTH} deep.`);
      const element = {
        local,
        uri,
        start,
        end,
        attributes,
        content: { start: end, end },
        hasChildren: false,
        children: [],
      };
      attributes = [];
      if (open.length > 0) open[open.length - 1].hasChildren = true;
      visitor.open?.(element, open.length);
      open.push(element);
    });
    parser.on('closetag', ({ isSelfClosing }) => {
      const element = open.pop();
      if (!element) return;
      element.end = position();
      if (!isSelfClosing) element.content.end = source.lastIndexOf('<', element.end - 1);
      visitor.close(element, open.length);
    });
    parser.write(acceptable(source.slice(range.start, range.end))).close();
  }

  /** The outermost elements with their children. For a small document, such as a schema. */
  tree(range?: XmlRange): XmlElement[] {
    const lists: XmlElement[][] = [[]];
    const open = (element: XmlElement, depth: number): void => {
      lists[depth].push(element);
      lists[depth + 1] = element.children;
    };
    this.read({ open, close() {} }, range);
    return lists[0];
  }

  private bytesBetween(start: number, end: number): number {
    // Half of a surrogate pair, where a checkpoint cuts one, counts as half of its four bytes.
    return encodeUtf8(this.source.slice(start, end).replace(/[\ud800-\udfff]/g, '..')).length;
  }
}

/**
 * Hides from the parser what it would refuse, and keeps every position: the XML declaration, which a fragment may not
 * have, and character references, since .NET writes even the characters that XML forbids in that way.
 */
function acceptable(xml: string): string {
  return xml.replace(DECLARATION, (declaration) => ' '.repeat(declaration.length)).replace(CHARACTER_REFERENCE, '_');
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** `XmlConvert` writes a character that a name cannot have as `_x0020_`. */
export function decodedName(name: string): string {
  return name.replace(/_x([\da-f]{4}|00(?:0[\da-f]|10)[\da-f]{4})_/gi, (_, digits: string) =>
    String.fromCodePoint(parseInt(digits, 16)),
  );
}
