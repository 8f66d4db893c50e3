// Which files a question about some types needs, before any name is resolved.
import type { Expression, SourceFile, TypeDeclaration, TypeSyntax, Using } from './syntax';

/** Stands for the files with a `global using`, which every question needs. */
const GLOBAL_USINGS = 'global using';
const DECLARATION =
  /\b(?:class|struct|record|enum|interface)\s+(?!class\b|struct\b)@?([\p{L}_][\p{L}\p{N}_]*)|\bdelegate\s[^;(){}]{0,200}?\s@?([\p{L}_][\p{L}\p{N}_]*)\s*(?:<[^;(){}]{0,200}>\s*)?\(/gu;

/** From the text alone, so that a workspace need not be parsed. It may name too many. */
export function namesDeclaredIn(text: string): Set<string> {
  const names = new Set(Array.from(text.matchAll(DECLARATION), ([, type, delegate]) => type ?? delegate));
  return /\bglobal\s+using\b/.test(text) ? names.add(GLOBAL_USINGS) : names;
}

export function namesInType(type: TypeSyntax): string[] {
  if (type.kind !== 'name') return namesInType(type.kind === 'array' ? type.element : type.value);
  const isKeyword = type.isGlobal && type.parts[0].name === 'System';
  return type.parts.flatMap(({ name, args }) => [...(isKeyword ? [] : [name]), ...args.flatMap(namesInType)]);
}

function namesInExpression(expression?: Expression): string[] {
  const inCasts = (expression?.casts ?? []).flatMap(namesInType);
  if (expression?.kind === 'operation') return [...inCasts, ...expression.operands.flatMap(namesInExpression)];
  return expression?.kind === 'name' ? [...inCasts, ...expression.parts.slice(0, -1)] : inCasts;
}

function namesImportedBy(usings: Using[]): string[] {
  return usings.filter(({ isStatic }) => isStatic).flatMap(({ target }) => namesInType(target));
}

function namesUsedBy({ bases, members, attributes, constants, fullName, usings }: TypeDeclaration): string[] {
  const values = [...attributes, ...members.flatMap((member) => member.attributes)].flatMap(({ args }) =>
    args.map(({ value }) => value),
  );
  return [
    // The types around it may be partial, and declare what it names.
    ...fullName.replace(/^.*\.|`\d+/g, '').split('+'),
    ...namesImportedBy(usings),
    ...[...bases, ...members.map(({ type }) => type)].flatMap(namesInType),
    ...[...values, ...members.map(({ fixedLength }) => fixedLength), ...constants.map(({ value }) => value)].flatMap(
      namesInExpression,
    ),
  ];
}

/** The transitive closure of `start`: the names that its types use in these files, those that they use, and so on. */
export function namesReached(start: string[], sources: SourceFile[]): Set<string> {
  // Functions, so that the names are worked out only for the declarations that are reached.
  const uses = new Map<string, (() => string[])[]>();
  function note(name: string, used: () => string[]): void {
    const known = uses.get(name);
    if (known) known.push(used);
    else uses.set(name, [used]);
  }
  for (const { types, globalUsings } of sources) {
    note(GLOBAL_USINGS, () => namesImportedBy(globalUsings));
    for (const type of types) note(type.name, () => namesUsedBy(type));
    for (const { alias, target } of new Set([...globalUsings, ...types.flatMap(({ usings }) => usings)]))
      if (alias) note(alias, () => namesInType(target));
  }
  const reached = new Set([GLOBAL_USINGS, ...start]);
  // A loop over a Set also visits what is added meanwhile.
  for (const name of reached) {
    for (const used of uses.get(name) ?? []) {
      for (const next of used()) reached.add(next);
    }
  }
  return reached;
}
