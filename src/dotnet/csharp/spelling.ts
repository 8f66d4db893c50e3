// Turns text from a file into C# identifiers and literals, so that no text can inject code.

const KEYWORDS = new Set(
  `abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum event explicit extern
  false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace new null object operator out override params
  private protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong
  unchecked unsafe ushort using virtual void volatile while record required file scoped extension var dynamic global partial nint nuint`.split(
    /\s+/,
  ),
);
const MAX_NAME_LENGTH = 100;

/** Only letters that every compiler knows, digits and `_`. */
export function identifierFor(name: string, fallback: string): string {
  const plain = name.replace(
    /[^\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0391-\u03a1\u03a3-\u03c9\u0400-\u0481\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3]+/g,
    '_',
  );
  const trimmed = plain.replace(/^_+|_+$/g, '').slice(0, MAX_NAME_LENGTH) || fallback;
  if (/^\d/.test(trimmed)) return `_${trimmed}`;
  return KEYWORDS.has(trimmed) ? `${trimmed}_` : trimmed;
}

/** In ASCII alone, so it is also safe at the end of a comment. */
export function stringLiteral(text: string): string {
  return `"${text.replace(/[^ -~]|["\\]/g, escaped)}"`;
}

function escaped(char: string): string {
  if (char === '"' || char === '\\') return `\\${char}`;
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Hands out each name once: `Item`, then `Item2`, then `Item3`. */
export class UniqueNames {
  /** For each name that is taken, the last number that was put after it. */
  private readonly uses: Map<string, number>;

  constructor(reserved: Iterable<string> = []) {
    this.uses = new Map([...reserved].map((name) => [name, 1]));
  }

  take(wanted: string): string {
    let name = wanted;
    let number = this.uses.get(wanted) ?? 1;
    while (this.uses.has(name)) {
      number++;
      name = `${wanted}${number}`;
    }
    this.uses.set(name, 1);
    this.uses.set(wanted, number);
    return name;
  }
}
