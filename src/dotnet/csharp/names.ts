import { LIBRARY_FILE } from './library-source';
import { type NamePart, partsIn, type Scope, type SourceFile, type TypeDeclaration, type Using } from './syntax';

/** The implicit usings of a current .NET project, as far as ByteLens knows types in them. */
const IMPLICIT_USINGS = ['System', 'System.Collections.Generic'];

export function withArity({ name, args }: NamePart): string {
  return args.length > 0 ? `${name}\`${args.length}` : name;
}

function join(namespace: string, name: string): string {
  return namespace ? `${namespace}.${name}` : name;
}

/** The namespace and those around it, down to the global one. */
function outwards(namespace: string): string[] {
  const parts = namespace ? namespace.split('.') : [];
  return [...parts.map((_, i) => parts.slice(0, parts.length - i).join('.')), ''];
}

/** All declared types by name, and C#'s rules for finding one from a namespace. */
export class Names {
  private readonly byFullName = new Map<string, TypeDeclaration[]>();
  private readonly globalUsings: Using[];

  /** Where two files declare one type and it is not partial, the earlier file counts. */
  constructor(sources: readonly SourceFile[]) {
    this.globalUsings = sources.flatMap(({ globalUsings }) => globalUsings);
    for (const type of sources.flatMap(({ types }) => types)) {
      const parts = this.byFullName.get(type.fullName);
      if (!parts) this.byFullName.set(type.fullName, [type]);
      else if ([parts[0], type].every(({ modifiers }) => modifiers.includes('partial'))) parts.push(type);
    }
  }

  /** A type's declarations: none for an unknown type, and several for a partial one. */
  partsOf(fullName: string): TypeDeclaration[] {
    return this.byFullName.get(fullName) ?? [];
  }

  alias(name: string, scope: Scope): Using | undefined {
    return [...this.globalUsings, ...scope.usings].findLast(({ alias }) => alias === name);
  }

  staticUsings(scope: Scope): Using[] {
    return [...scope.usings, ...this.globalUsings].filter(({ isStatic }) => isStatic);
  }

  /** The type that a dotted name means inside a namespace or a type. */
  below(start: string, parts: NamePart[]): string | undefined {
    const name = parts.reduce(
      (outer, part) => (this.byFullName.has(outer) ? `${outer}+${withArity(part)}` : join(outer, withArity(part))),
      start,
    );
    return this.byFullName.has(name) ? name : undefined;
  }

  /** Looks for a type in each namespace from the innermost out, and in the namespaces that each of those imports. */
  inScope(parts: NamePart[], scope: Scope): string | undefined {
    const usings = [...this.globalUsings, ...scope.usings].filter(({ alias }) => !alias);
    for (const namespace of outwards(scope.namespace)) {
      const imported = usings
        .filter(({ within }) => within === namespace)
        .flatMap(({ target }) => outwards(namespace).map((start) => this.below(start, [...partsIn(target), ...parts])));
      const found = this.below(namespace, parts) ?? imported.find(Boolean);
      if (found) return found;
    }
    return IMPLICIT_USINGS.map((namespace) => this.below(namespace, parts)).find(Boolean);
  }

  /** The types whose names end in these parts, wherever they are. */
  anywhere(parts: NamePart[]): { declared: string[]; library: string[] } {
    const suffix = `.${parts.map(withArity).join('.')}`;
    const all = [...this.byFullName.keys()].filter((name) => `.${name.replaceAll('+', '.')}`.endsWith(suffix));
    const isLibrary = (name: string): boolean => this.partsOf(name)[0].file === LIBRARY_FILE;
    return { declared: all.filter((name) => !isLibrary(name)), library: all.filter(isLibrary) };
  }
}
