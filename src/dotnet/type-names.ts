import type { DataType } from '../data/value';

/** A .NET type name taken apart. Assembly names are dropped. */
export interface TypeName {
  /** With its namespace and arity, such as System.Collections.Generic.List`1. */
  base: string;
  args: TypeName[];
  /** Array brackets, such as [] or [,][]. */
  suffix: string;
}

export const NULLABLE = 'System.Nullable`1';

/** Deeper arguments than this leave a name unparsed; real ones nest a few levels. */
const MAX_DEPTH = 32;

/** A recursive descent parser. A name that it cannot parse becomes a `base` as it stands. */
export function parseTypeName(name: string): TypeName {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const text = pattern.exec(name)?.[0] ?? '';
    at += text.length;
    return text;
  };
  const parse = (depth: number): TypeName | undefined => {
    const base = take(/[^[\],]+/y);
    const args: TypeName[] = [];
    if (depth > MAX_DEPTH || !base) return undefined;
    if (take(/\[\[/y)) {
      do {
        const arg = parse(depth + 1);
        if (!arg || !take(/[^[\]]*\]/y)) return undefined;
        args.push(arg);
      } while (take(/, ?\[/y));
      if (!take(/\]/y)) return undefined;
    }
    return { base, args, suffix: take(/(?:\[[,*]{0,32}\]){1,32}/y) };
  };
  const parsed = parse(0);
  return parsed && at === name.length ? parsed : { base: name, args: [], suffix: '' };
}

/** The same for every spelling of one type, whatever its assembly versions. */
export function typeKey(type: TypeName): string {
  return `${type.base}${type.args.length > 0 ? `[${type.args.map(typeKey).join(',')}]` : ''}${type.suffix}`;
}

/** Undoes `parseTypeName`. Each type argument names its library where `libraryOf` is given. */
export function typeNameText(type: TypeName, libraryOf?: (type: TypeName) => string): string {
  const args = type.args.map((arg) => `[${typeNameText(arg, libraryOf)}${libraryOf ? `, ${libraryOf(arg)}` : ''}]`);
  return `${type.base}${args.length > 0 ? `[${args.join(',')}]` : ''}${type.suffix}`;
}

export function elementOf(array: TypeName): TypeName {
  return { ...array, suffix: array.suffix.slice(0, array.suffix.lastIndexOf('[')) };
}

export function rankOf({ suffix }: TypeName): number {
  return suffix ? suffix.length - suffix.lastIndexOf('[') - 1 : 0;
}

// prettier-ignore
const KEYWORDS = new Map(Object.entries({
  Boolean: 'bool', Byte: 'byte', SByte: 'sbyte', Char: 'char', Decimal: 'decimal', Double: 'double', Single: 'float',
  Int16: 'short', Int32: 'int', Int64: 'long', UInt16: 'ushort', UInt32: 'uint', UInt64: 'ulong', Object: 'object',
  String: 'string',
}).map(([name, keyword]) => [`System.${name}`, keyword]));

/** The full name of the type that each C# keyword stands for. */
export const KEYWORD_TYPES = new Map([...KEYWORDS].map(([name, keyword]) => [keyword, name]))
  .set('nint', 'System.IntPtr')
  .set('nuint', 'System.UIntPtr');

function csharpName(type: TypeName, keepNamespace: boolean): string {
  const args = type.args.map((arg) => csharpName(arg, false));
  // C# writes the outermost array's brackets first, the runtime last.
  const suffix = (type.suffix.match(/\[.*?\]/g) ?? []).reverse().join('');
  if (type.base === NULLABLE && args.length === 1) return `${args[0]}?${suffix}`;
  const keep = keepNamespace && !type.base.startsWith('System.');
  const name = KEYWORDS.get(type.base) ?? (keep ? type.base : type.base.slice(type.base.lastIndexOf('.') + 1));
  const nested = name.split('+').map((part) =>
    part.replace(/`(\d+)$/, (arity, digits: string) => {
      const own = args.splice(0, Number(digits));
      return own.length > 0 ? `<${own.join(', ')}>` : arity;
    }),
  );
  return (nested.join('.') || type.base) + suffix;
}

/** The C# spelling, with the namespace of a type that is not .NET's own: `Demo.Save`, `List<Player>`. */
export function shortTypeName(name: string): string {
  return csharpName(parseTypeName(name), true);
}

/** The C# spelling with no namespace, for previews. */
export function simpleTypeName(name: string): string {
  return csharpName(parseTypeName(name), false);
}

/** `<Name>k__BackingField` is the property `Name`, in a base class too. */
export function propertyName(member: string): string {
  return !member.endsWith('k__BackingField') ? member : member.replace(/(^|\+)<([^+]+)>k__BackingField$/, '$1$2');
}

/**
 * A binder that splits an assembly-qualified name at its first comma leaves the rest of a generic type's name in
 * the library's. .NET joins the two again, and so reads it.
 */
export function wholeTypeName(name: string, library: string): string {
  const joined = `${name}, ${library}`;
  if (!name.includes('[')) return name;
  let depth = 0;
  for (let at = 0; at < joined.length; at++) {
    if (joined[at] === '[') depth++;
    else if (joined[at] === ']') depth--;
    else if (joined[at] === ',' && depth === 0) return at > name.length ? joined.slice(0, at) : name;
  }
  return depth === 0 ? joined : name;
}

export function dataType(name: string): DataType {
  return { name, shortName: shortTypeName(name), simpleName: simpleTypeName(name) };
}
