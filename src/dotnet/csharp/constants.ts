import { KEYWORD_TYPES, type TypeName } from '../type-names';
import {
  binary,
  converted,
  INT,
  type Integer,
  INTEGER_TYPES,
  type IntegerType,
  literal,
  maxValueOf,
  minValueOf,
  unary,
} from './integers';
import { type Context, contextIn, type SourceTypes } from './source-types';
import type { Expression, TypeDeclaration } from './syntax';

const MAX_DEPTH = 500;
const MAX_BASES = 64;

/** Evaluates the source's constant integer expressions. Any other expression has no value. */
export class Constants {
  private readonly known = new Map<object, Integer | undefined>();
  private depth = 0;

  constructor(private readonly types: SourceTypes) {}

  valueOf(expression: Expression | undefined, context: Context): bigint | undefined {
    return this.evaluate(expression, context)?.value;
  }

  /** Each name of an enum, by its value. */
  namesIn(declaration: TypeDeclaration): Map<bigint, string> {
    const names = new Map<bigint, string>();
    declaration.constants.forEach(({ name }, position) => {
      const value = this.constantAt(declaration, position)?.value;
      if (value !== undefined && !names.has(value)) names.set(value, name);
    });
    return names;
  }

  private evaluate(expression: Expression | undefined, context: Context): Integer | undefined {
    if (!expression || this.depth > MAX_DEPTH) return undefined;
    this.depth++;
    try {
      let result = this.beforeCasts(expression, context);
      for (const type of expression.casts ?? []) result = this.cast(this.types.resolve(type, context), result);
      return result;
    } finally {
      this.depth--;
    }
  }

  private beforeCasts(expression: Expression, context: Context): Integer | undefined {
    if (expression.kind === 'number') return literal(BigInt(expression.digits), expression.suffix);
    if (expression.kind === 'name') return this.named(expression.parts, context) ?? limitNamed(expression.parts);
    if (expression.kind !== 'operation') return undefined;
    const [left, right] = expression.operands.map((operand) => this.evaluate(operand, context));
    if (expression.operands.length === 1) return left && unary(expression.operator, left);
    return left && right && binary(expression.operator, left, right);
  }

  /** A type that is neither an integer nor an enum leaves the value as it is. */
  private cast(type: TypeName, integer: Integer | undefined): Integer | undefined {
    const target = this.integerTypeOf(type);
    return integer && target ? converted(integer.value, target) : integer;
  }

  private integerTypeOf(type: TypeName): IntegerType | undefined {
    if (this.types.declarationOf(type)?.kind !== 'enum') return INTEGER_TYPES.get(type.base);
    return INTEGER_TYPES.get(this.types.baseOf(type)?.base ?? '') ?? INT;
  }

  private named(parts: string[], context: Context): Integer | undefined {
    for (const owner of this.ownersOf(parts.slice(0, -1), context)) {
      for (const declaration of this.withBases(owner).flatMap((name) => this.types.names.partsOf(name))) {
        const position = declaration.constants.findIndex(({ name }) => name === parts.at(-1));
        if (position >= 0) return this.constantAt(declaration, position);
      }
    }
    return undefined;
  }

  /** The full names of the types in which to look for a constant with this qualifier, the nearest first. */
  private ownersOf(qualifier: string[], context: Context): string[] {
    const { names } = this.types;
    const path = qualifier.map((name) => ({ name, args: [] }));
    const enclosing = (context.declaration?.fullName ?? '')
      .split('+')
      .map((_, i, all) => all.slice(0, all.length - i).join('+'));
    if (path.length === 0) {
      const imported = names.staticUsings(context).map(({ target }) => this.types.resolve(target, context).base);
      return [...enclosing, ...imported];
    }
    return [this.types.resolve({ kind: 'name', parts: path }, context).base];
  }

  private withBases(fullName: string): string[] {
    const lineage: string[] = [];
    let type: TypeName | undefined = { base: fullName, args: [], suffix: '' };
    while (type && lineage.length < MAX_BASES) {
      lineage.push(type.base);
      type = this.types.baseOf(type);
    }
    return lineage;
  }

  private constantAt(declaration: TypeDeclaration, position: number): Integer | undefined {
    const { constants } = declaration;
    const context = contextIn(declaration);
    // An enum's member with no value is one more than the member before it.
    let lastExplicit = position;
    while (lastExplicit >= 0 && !constants[lastExplicit].value && !this.known.has(constants[lastExplicit]))
      lastExplicit--;
    const constant = constants[lastExplicit];
    if (constant && !this.known.has(constant)) {
      // Set first, so that a constant that is defined in terms of itself has no value.
      this.known.set(constant, undefined);
      this.known.set(constant, this.evaluate(constant.value, context));
    }
    const start = constant ? this.known.get(constant) : converted(-1n, INT);
    const declared = constants[position].type;
    const type = declared
      ? this.types.resolve(declared, context)
      : { base: declaration.fullName, args: [], suffix: '' };
    const value = this.cast(type, start && { ...start, value: start.value + BigInt(position - lastExplicit) });
    this.known.set(constants[position], value);
    return value;
  }
}

/** Such as `int.MaxValue` and `UInt16.MinValue`. */
function limitNamed(parts: string[]): Integer | undefined {
  const name = parts.at(-2) ?? '';
  const type = INTEGER_TYPES.get(KEYWORD_TYPES.get(name) ?? `System.${name}`);
  if (type && parts.at(-1) === 'MinValue') return minValueOf(type);
  return type && parts.at(-1) === 'MaxValue' ? maxValueOf(type) : undefined;
}
