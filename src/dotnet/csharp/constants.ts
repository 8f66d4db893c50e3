import { type Context, contextIn, type SourceTypes } from './source-types';
import type { Expression, TypeDeclaration } from './syntax';

const MAX_DEPTH = 500;
const MAX_SHIFT = 63n;

const BINARY = new Map(
  Object.entries<(a: bigint, b: bigint) => bigint | undefined>({
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => (b === 0n ? undefined : a / b),
    '%': (a, b) => (b === 0n ? undefined : a % b),
    '|': (a, b) => a | b,
    '&': (a, b) => a & b,
    '^': (a, b) => a ^ b,
    '<<': (a, b) => a << (b & MAX_SHIFT),
    '>>': (a, b) => a >> (b & MAX_SHIFT),
  }),
);

/** Works out the whole numbers that the source gives as constants. Absent for anything else. */
export class Constants {
  private readonly known = new Map<object, bigint | undefined>();
  private depth = 0;

  constructor(private readonly types: SourceTypes) {}

  valueOf(expression: Expression | undefined, context: Context): bigint | undefined {
    if (expression?.kind === 'number') return BigInt(expression.digits);
    if (!expression || this.depth > MAX_DEPTH) return undefined;
    this.depth++;
    try {
      if (expression.kind === 'name') return this.named(expression.parts, context);
      if (expression.kind !== 'operation') return undefined;
      const { operator, operands } = expression;
      const [a, b] = operands.map((operand) => this.valueOf(operand, context));
      if (a === undefined) return undefined;
      const value =
        operands.length === 1
          ? { '-': -a, '+': a, '~': ~a }[operator]
          : b === undefined
            ? b
            : BINARY.get(operator)?.(a, b);
      return value === undefined ? undefined : BigInt.asIntN(65, value);
    } finally {
      this.depth--;
    }
  }

  /** Each name of an enum, by its value. */
  namesIn(declaration: TypeDeclaration): Map<bigint, string> {
    const names = new Map<bigint, string>();
    declaration.constants.forEach(({ name }, position) => {
      const value = this.at(declaration, position);
      if (value !== undefined && !names.has(value)) names.set(value, name);
    });
    return names;
  }

  private named(parts: string[], context: Context): bigint | undefined {
    const { names } = this.types;
    const path = parts.slice(0, -1).map((name) => ({ name, args: [] }));
    const around = (context.declaration?.fullName ?? '')
      .split('+')
      .map((_, i, all) => all.slice(0, all.length - i).join('+'));
    const holders =
      path.length === 0 ? around : [...around.map((name) => names.below(name, path)), names.inScope(path, context)];
    for (const declaration of holders.flatMap((name) => names.partsOf(name ?? ''))) {
      const position = declaration.constants.findIndex(({ name }) => name === parts.at(-1));
      if (position >= 0) return this.at(declaration, position);
    }
    return undefined;
  }

  private at(declaration: TypeDeclaration, position: number): bigint | undefined {
    const { constants } = declaration;
    let given = position;
    while (given >= 0 && !constants[given].value && !this.known.has(constants[given])) given--;
    const constant = constants[given];
    if (constant && !this.known.has(constant)) {
      // One that is defined by itself has no value.
      this.known.set(constant, undefined);
      this.known.set(constant, this.valueOf(constant.value, contextIn(declaration)));
    }
    const start = constant ? this.known.get(constant) : -1n;
    const value = start === undefined ? undefined : start + BigInt(position - given);
    if (given < position) this.known.set(constants[position], value);
    return value;
  }
}
