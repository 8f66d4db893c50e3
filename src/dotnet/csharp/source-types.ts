import { Refusal } from '../../bytes/errors';
import { NULLABLE, shortTypeName, typeKey, type TypeName, typeNameText } from '../type-names';
import { LIBRARY_FILE } from './library-source';
import { Names, withArity } from './names';
import {
  type Attribute,
  type MemberSyntax,
  type NamePart,
  partsIn,
  type Position,
  positionText,
  type Scope,
  type SourceFile,
  type TypeDeclaration,
  type TypeSyntax,
} from './syntax';

/** Stops a generic type that holds a larger form of itself, such as a `Box<T>` with a `Box<List<T>>`. */
const MAX_NAME_LENGTH = 2000;
const MAX_LISTED_TYPES = 5;
const MAX_BASES = 64;

/** Where a name stands: in a declaration, whose type parameters have these values. */
export interface Context extends Position, Scope {
  declaration?: TypeDeclaration;
  args: TypeName[];
}

export interface Member extends Omit<MemberSyntax, 'type'> {
  type: TypeName;
  context: Context;
}

/** One class in a chain of base classes, with the members that it adds. */
export interface Level {
  type: TypeName;
  parts: TypeDeclaration[];
  members: Member[];
}

/** A place in a file. It names the type around it, since an offset would not outlast an edit. */
export interface Caret {
  file: string;
  /** The type's full name. */
  within?: string;
}

/** The types of some C# files, with their names resolved. */
export class SourceTypes {
  readonly names: Names;
  /** The types that were found by name alone, with no `using` that leads to them, each with a sentence that says so. */
  readonly assumed = new Map<string, string>();
  /** By the name as it is written, where a type was first asked for and not found. */
  private readonly missing = new Map<string, Position>();
  private readonly levelsByType = new Map<string, Level[]>();
  private readonly findingBase = new Set<string>();

  /** With `keepsOptionals`, `string?` is a Nullable as `int?` is. */
  constructor(
    readonly sources: readonly SourceFile[],
    private readonly keepsOptionals = false,
  ) {
    this.names = new Names(sources);
  }

  /** Absent for an array, and for a type that was not found. */
  declarationOf({ base, suffix }: TypeName): TypeDeclaration | undefined {
    return suffix ? undefined : this.names.partsOf(base)[0];
  }

  attributesOf({ base }: TypeName): Attribute[] {
    return this.names.partsOf(base).flatMap(({ attributes }) => attributes);
  }

  isValueType(type: TypeName): boolean {
    const kind = this.declarationOf(type)?.kind;
    return kind === 'struct' || kind === 'enum';
  }

  isOfLibrary(type: TypeName): boolean {
    return this.declarationOf(type)?.file === LIBRARY_FILE;
  }

  /** A type that a user has named: at a place in the source, or else anywhere. */
  resolveNamed(syntax: TypeSyntax, at?: Caret): TypeName {
    const source = this.sources.find(({ file }) => file === at?.file);
    const around = source?.types.find(({ fullName }) => fullName === at?.within);
    const { namespace = '', usings = [] } = around ?? source?.types[0] ?? {};
    const outer = around?.parameters.length === 0 ? around : undefined;
    return this.resolve(syntax, { file: LIBRARY_FILE, line: 0, namespace, usings, declaration: outer, args: [] });
  }

  resolve(syntax: TypeSyntax, context: Context, isAliased = false): TypeName {
    if (syntax.kind === 'array') {
      const element = this.resolve(syntax.element, context, isAliased);
      return { ...element, suffix: `${element.suffix}[${','.repeat(syntax.rank - 1)}]` };
    }
    if (syntax.kind === 'nullable') {
      const value = this.resolve(syntax.value, context, isAliased);
      const parameter = context.declaration?.parameters[this.parameterIn(syntax.value, context)];
      const isWrapped = this.keepsOptionals || (this.isValueType(value) && (parameter?.isStruct ?? true));
      return isWrapped && (value.base !== NULLABLE || value.suffix)
        ? { base: NULLABLE, args: [value], suffix: '' }
        : value;
    }
    const given = context.args[this.parameterIn(syntax, context)];
    if (given) return given;
    const { parts, isGlobal } = syntax;
    const args = parts.flatMap((part) => part.args.map((arg) => this.resolve(arg, context, isAliased)));
    const nested = isGlobal ? undefined : this.nestedType(parts, context);
    if (nested) return { base: nested.base, args: [...nested.args, ...args], suffix: '' };
    const alias =
      isGlobal || isAliased || parts[0]?.args.length !== 0 ? undefined : this.names.alias(parts[0].name, context);
    if (alias) {
      const whole: TypeSyntax =
        parts.length === 1 ? alias.target : { kind: 'name', parts: [...partsIn(alias.target), ...parts.slice(1)] };
      return this.resolve(whole, context, true);
    }
    const base = isGlobal
      ? this.names.below('', parts)
      : (this.names.inScope(parts, context) ?? this.onlyTypeNamed(parts, context));
    if (base) return { base, args, suffix: '' };
    const written = parts.map(withArity).join('.');
    if (!this.missing.has(written)) this.missing.set(written, context);
    return { base: written, args, suffix: '' };
  }

  /** The class that a type derives from, or an enum's underlying type. */
  baseOf(type: TypeName): TypeName | undefined {
    if (this.findingBase.has(type.base)) return undefined;
    this.findingBase.add(type.base);
    try {
      return this.names
        .partsOf(type.base)
        .filter(
          ({ kind, bases }) => (kind === 'class' || kind === 'enum') && bases.length > 0 && !this.isInterface(bases[0]),
        )
        .map((part) => this.resolve(part.bases[0], contextIn(part, type.args)))
        .find((base) => this.declarationOf(base)?.kind !== 'interface' && base.base !== 'System.Object');
    } finally {
      this.findingBase.delete(type.base);
    }
  }

  /** The classes that make up a type, its topmost base first. A base that was not found has no parts. */
  levelsOf(type: TypeName): Level[] {
    const key = typeKey(type);
    if (key.length > MAX_NAME_LENGTH)
      throw new Refusal(`${shortTypeName(type.base)} holds ever larger forms of itself, without end.`);
    let levels = this.levelsByType.get(key);
    if (levels) return levels;
    const lineage = [type];
    for (let base = this.baseOf(type); base; base = this.baseOf(base)) {
      lineage.unshift(base);
      if (lineage.length > MAX_BASES || typeKey(base).length > MAX_NAME_LENGTH)
        throw new Refusal(`${shortTypeName(type.base)} derives from itself.`);
    }
    const taken = new Set<string>();
    levels = lineage.map((level) => {
      const parts = this.names.partsOf(level.base);
      const own = new Set(parts.flatMap(({ names }) => names));
      // A record's parameter makes no property where a base class or another part has one of its name.
      const members = parts.flatMap((part) =>
        part.members
          .filter(({ kind, name }) => kind !== 'parameter' || !(taken.has(name) || own.has(name)))
          .map((member): Member => {
            const context = { ...contextIn(part, level.args), line: member.line };
            return { ...member, type: this.resolve(member.type, context), context };
          }),
      );
      for (const { name, kind, access } of members) if (kind !== 'field' || access !== 'private') taken.add(name);
      return { type: level, parts, members };
    });
    this.levelsByType.set(key, levels);
    return levels;
  }

  /** The sentence for a type that was not found. */
  notFound(type: TypeName, at = this.missing.get(type.base)): string {
    const name = shortTypeName(typeNameText({ ...type, suffix: '' }));
    const nowhere = 'in the source or among the types that ByteLens knows.';
    return at?.file
      ? `${positionText(at)} names ${name}, which is not ${nowhere}`
      : `There is no type ${name} ${nowhere}`;
  }

  /** An unknown first base is taken for an interface where its name is like one. */
  private isInterface(base: TypeSyntax): boolean {
    const parts = partsIn(base);
    return /^I[A-Z][a-z]/.test(parts.at(-1)?.name ?? '') && this.names.anywhere(parts).declared.length === 0;
  }

  /** The position of the type parameter that `syntax` names, or -1. */
  private parameterIn(syntax: TypeSyntax, { declaration }: Context): number {
    const [first, ...more] = partsIn(syntax);
    return first?.args.length === 0 && more.length === 0
      ? (declaration?.parameters.findLastIndex(({ name }) => name === first.name) ?? -1)
      : -1;
  }

  /** Looks for a nested type in the context's own type, in those around it, and in their base classes. */
  private nestedType(parts: NamePart[], { declaration, args }: Context): Omit<TypeName, 'suffix'> | undefined {
    for (let name = declaration?.fullName ?? ''; name; name = enclosingTypeOf(name)) {
      let owner: TypeName | undefined = {
        base: name,
        args: args.slice(0, this.names.partsOf(name)[0]?.parameters.length),
        suffix: '',
      };
      for (let steps = 0; owner && steps < MAX_BASES; steps++) {
        const base = this.declarationOf(owner) && this.names.below(owner.base, parts);
        if (base) return { base, args: owner.args };
        owner = this.baseOf(owner);
      }
    }
    return undefined;
  }

  /**
   * Finds a type by its name alone. Source needs this where the `using` is in its project file, and a user who asks
   * about a type gives no `using` at all.
   */
  private onlyTypeNamed(parts: NamePart[], context: Context): string | undefined {
    const { declared, library } = this.names.anywhere(parts);
    const isFromUser = context.file === LIBRARY_FILE;
    const found = declared.length > 0 || !isFromUser ? declared : library;
    const written = parts.map(({ name }) => name).join('.');
    if (found.length > 1 && isFromUser)
      throw new Error(
        `${written} could be ${found.slice(0, MAX_LISTED_TYPES).join(' or ').replaceAll('+', '.')}. Give its full name.`,
      );
    if (found.length !== 1) return undefined;
    if (!isFromUser && !this.assumed.has(found[0]))
      this.assumed.set(
        found[0],
        `${positionText(context)} names ${written}, and no "using" leads to one. The only type of that name is taken for it.`,
      );
    return found[0];
  }
}

/** Empty for a type that is not nested. */
function enclosingTypeOf(fullName: string): string {
  return fullName.slice(0, Math.max(0, fullName.lastIndexOf('+')));
}

export function contextIn(declaration: TypeDeclaration, args: TypeName[] = []): Context {
  const { file, line, namespace, usings } = declaration;
  return { file, line, namespace, usings, declaration, args };
}

/** The innermost type whose declaration covers the offset. */
export function typeAround({ types }: SourceFile, offset: number): TypeDeclaration | undefined {
  return types.findLast(({ range: [start, end] }) => start <= offset && offset <= end);
}
