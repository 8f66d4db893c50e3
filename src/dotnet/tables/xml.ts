import { decodeText } from '../../bytes/encodings';
import { withoutEntities } from '../../bytes/entities';
import type { StoredText } from '../../bytes/stored-text';

/** Positions count from the start of the XML. */
export interface Tag {
  /** With its prefix, and as it is spelled in UTF-8. */
  name: string;
  attributes: string;
  start: number;
  end: number;
  opens: boolean;
  closes: boolean;
}

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
}

// JavaScript's \s would take in a byte of UTF-8.
const SPACE = '[ \\t\\r\\n]';
const NAME = '[^ \\t\\r\\n=/<>!?"\']+';
const ATTRIBUTE = `${SPACE}+(${NAME})${SPACE}*=${SPACE}*("[^"<]*"|'[^'<]*')`;
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'g');
const TAG = new RegExp(
  `<(/?)(${NAME})((?:[^"'<>/]|"[^"<]*"|'[^'<]*'){0,65536})(/?)>|<!--[^]*?-->|<!\\[CDATA\\[[^]*?\\]\\]>|<\\?[^]*?\\?>`,
  'y',
);
const MAX_DEPTH = 1000;

/** The XML is not well formed, or not what a DataSet writes. */
export class OddXml extends Error {}

/** The XML of a DataSet, with one character for each byte so that every value keeps its offset. */
export class Xml {
  readonly source: string;

  constructor({ bytes, offset, length }: StoredText) {
    this.source = decodeText(bytes.slice(offset, length), 'latin1');
  }

  /** Calls back with each tag in [from, to), and with the number of elements around it there. */
  eachTag(from: number, to: number, visit: (tag: Tag, depth: number) => void): void {
    const { source } = this;
    let depth = 0;
    for (let start = source.indexOf('<', from), end; start >= 0 && start < to; start = source.indexOf('<', end)) {
      TAG.lastIndex = start;
      const match = TAG.exec(source);
      if (!match) throw new OddXml();
      end = TAG.lastIndex;
      if (match[2] === undefined) continue;
      const [opens, closes] = [!match[1], Boolean(match[1] || match[4])];
      if ((!opens && --depth < 0) || depth > MAX_DEPTH) throw new OddXml();
      visit({ name: match[2], attributes: match[3], start, end, opens, closes }, depth);
      if (!closes) depth++;
    }
    if (depth !== 0) throw new OddXml();
  }

  /** For a small document, such as a schema. */
  roots(): XmlElement[] {
    const open: XmlElement[] = [{ name: '', attributes: new Map(), children: [] }];
    this.eachTag(0, Infinity, (tag, depth) => {
      if (!tag.opens) return;
      const attributes = new Map(attributesOf(tag).map(({ name, value }) => [localName(name), textOfXml(value)]));
      open[depth].children.push((open[depth + 1] = { name: localName(tag.name), attributes, children: [] }));
    });
    return open[0].children;
  }
}

/** `start` is the position of the value. */
export function attributesOf({ name, attributes, start }: Tag): { name: string; value: string; start: number }[] {
  return Array.from(attributes.matchAll(ATTRIBUTES), (match) => ({
    name: match[1],
    value: match[2].slice(1, -1),
    start: start + 1 + name.length + match.index + match[0].length - match[2].length + 1,
  }));
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export function fromUtf8(spelled: string): string {
  return /[\x80-\xff]/.test(spelled)
    ? decodeText(
        Uint8Array.from(spelled, (char) => char.charCodeAt(0)),
        'utf8',
      )
    : spelled;
}

export function textOfXml(spelled: string): string {
  return spelled.includes('&') ? withoutEntities(fromUtf8(spelled)) : fromUtf8(spelled);
}

/** `XmlConvert` writes a character that a name cannot have as `_x0020_`. */
export function decodedName(name: string): string {
  return name.replace(/_x([\da-f]{4}|00(?:0[\da-f]|10)[\da-f]{4})_/gi, (_, digits: string) =>
    String.fromCodePoint(parseInt(digits, 16)),
  );
}
