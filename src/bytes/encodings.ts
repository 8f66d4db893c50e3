/** Code pages that the host's own TextDecoder reads, by its labels. */
export const CODE_PAGE_NAMES = {
  'windows-1250': 'Windows-1250',
  'windows-1251': 'Windows-1251',
  'windows-1253': 'Windows-1253',
  'windows-1254': 'Windows-1254',
  'windows-1255': 'Windows-1255',
  'windows-1256': 'Windows-1256',
  'windows-1257': 'Windows-1257',
  'windows-1258': 'Windows-1258',
  'windows-874': 'Windows-874',
  'koi8-r': 'KOI8-R',
  gbk: 'GBK',
  big5: 'Big5',
  shift_jis: 'Shift-JIS',
  'euc-kr': 'EUC-KR',
};

type CodePage = keyof typeof CODE_PAGE_NAMES;
export type Encoding = 'utf8' | 'javaUtf8' | 'utf16le' | 'utf16be' | 'windows1252' | 'latin1' | CodePage;

export const ENCODING_NAMES: Record<Encoding, string> = {
  ...CODE_PAGE_NAMES,
  utf8: 'UTF-8',
  javaUtf8: 'UTF-8',
  utf16le: 'UTF-16LE',
  utf16be: 'UTF-16BE',
  windows1252: 'Windows-1252',
  latin1: 'ISO-8859-1',
};

// A leading U+FEFF is part of the value.
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const utf16le = new TextDecoder('utf-16le', { ignoreBOM: true });
const utf16be = new TextDecoder('utf-16be', { ignoreBOM: true });
const encoder = new TextEncoder();
const codePages: Partial<Record<CodePage, InstanceType<typeof TextDecoder>>> = {};

/** Bytes 0x80 to 0x9F. Node 20's own decoder reads them as control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** The bytes in one call of `String.fromCharCode`, which takes each of them as an argument on the stack. */
const LATIN1_PIECE = 4096;

export function unitSize(encoding: Encoding): 1 | 2 {
  return encoding === 'utf16le' || encoding === 'utf16be' ? 2 : 1;
}

export function decodeText(data: Uint8Array, encoding: Encoding): string {
  switch (encoding) {
    case 'utf8':
      return utf8.decode(data);
    case 'javaUtf8':
      return decodeJavaUtf8(data);
    case 'utf16le':
      return utf16le.decode(data);
    case 'utf16be':
      return utf16be.decode(data);
    case 'latin1':
      return decodeLatin1(data);
    case 'windows1252':
      return decodeLatin1(data).replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
    default:
      codePages[encoding] ??= new TextDecoder(encoding);
      return codePages[encoding].decode(data);
  }
}

/** UTF-8, and also Java's "modified UTF-8", which has two bytes for U+0000 and three for each surrogate. */
function decodeJavaUtf8(data: Uint8Array): string {
  const plain = utf8.decode(data);
  if (!plain.includes('\ufffd')) return plain;
  let text = '';
  let from = 0;
  for (let at = 0; at + 1 < data.length; at++) {
    const isZero = data[at] === 0xc0 && data[at + 1] === 0x80;
    const isSurrogate = data[at] === 0xed && data[at + 1] >= 0xa0 && at + 2 < data.length;
    if (!isZero && !isSurrogate) continue;
    const code = isZero ? 0 : 0xd000 | ((data[at + 1] & 0x3f) << 6) | (data[at + 2] & 0x3f);
    text += utf8.decode(data.subarray(from, at)) + String.fromCharCode(code);
    from = at + (isZero ? 2 : 3);
  }
  return text + utf8.decode(data.subarray(from));
}

function decodeLatin1(data: Uint8Array): string {
  let text = '';
  for (let at = 0; at < data.length; at += LATIN1_PIECE) {
    // The spread syntax would take several times as long as `apply`.
    text += Reflect.apply(String.fromCharCode, undefined, data.subarray(at, at + LATIN1_PIECE));
  }
  return text;
}

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** The length of the UTF-8 sequence that starts with `lead` (RFC 3629 section 4); 1 for a byte that starts none. */
export function utf8Width(lead: number): number {
  if (lead < 0xc2) return 1;
  if (lead < 0xe0) return 2;
  if (lead < 0xf0) return 3;
  if (lead < 0xf5) return 4;
  return 1;
}

/** Where to cut UTF-8 so that no character is split: at the end, or before an unfinished last sequence. */
export function wholeUtf8Length(data: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= data.length; back++) {
    if (utf8Width(data[data.length - back]) > back) return data.length - back;
  }
  return data.length;
}

export function toBase64(data: Uint8Array): string {
  return btoa(decodeLatin1(data));
}

/** Ignores white space. Returns undefined for text that is not base64. */
export function fromBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  if (digits.length % 4 === 1 || /[^A-Za-z\d+/]/.test(digits)) return undefined;
  const decoded = atob(digits);
  const data = new Uint8Array(decoded.length);
  for (let i = 0; i < data.length; i++) data[i] = decoded.charCodeAt(i);
  return data;
}

/** The encoding that a byte-order mark announces, and the mark's length. */
export function byteOrderMark(head: Uint8Array): { encoding: Encoding; length: number } | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { encoding: 'utf8', length: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { encoding: 'utf16le', length: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { encoding: 'utf16be', length: 2 };
  return undefined;
}

/** A text file: UTF-8, unless a byte-order mark says otherwise. */
export function decodeTextWithBom(data: Uint8Array): string {
  const { encoding = 'utf8', length = 0 } = byteOrderMark(data) ?? {};
  return decodeText(data.subarray(length), encoding);
}
