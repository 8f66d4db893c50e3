// The small parts of a declaration: types, constant expressions and attributes.
import type { Node } from 'web-tree-sitter';
import { Refusal } from '../../bytes/errors';
import { KEYWORD_TYPES } from '../type-names';
import { type Attribute, type Expression, globalName, partsIn, type TypeSyntax } from './syntax';

/** Of types, of namespaces, and of type arguments. */
export const MAX_NESTING = 32;
const MAX_OPERATORS = 200;
/** A ValueTuple keeps any items after these in a nested tuple. */
const TUPLE_ITEMS = 7;
/** What `sizeof` gives. */
// prettier-ignore
const SIZES: Record<string, number | undefined> = {
  bool: 1, byte: 1, sbyte: 1, char: 2, short: 2, ushort: 2, int: 4, uint: 4, float: 4, long: 8, ulong: 8, double: 8, decimal: 16,
};
const POINTER = globalName('System.IntPtr');

export function childrenOf(node: Node | null | undefined, ...kinds: string[]): Node[] {
  return (node?.namedChildren ?? []).filter(({ type }) =>
    kinds.length > 0 ? kinds.includes(type) : type !== 'comment',
  );
}

export function identifierOf(node: Node | null | undefined): string {
  return node?.text.replace(/^@/, '') ?? '';
}

export function lineOf(node: Node): number {
  return node.startPosition.row + 1;
}

export function tooDeep(node: Node): Refusal {
  return new Refusal(`Line ${lineOf(node)} is nested more than ${MAX_NESTING} deep.`);
}

export function readType(node: Node | null | undefined, depth = 0): TypeSyntax {
  if (!node) return { kind: 'name', parts: [{ name: '?', args: [] }] };
  if (depth > MAX_NESTING) throw tooDeep(node);
  const field = (name: string, parent = node): TypeSyntax => readType(parent.childForFieldName(name), depth + 1);
  switch (node.type) {
    case 'nullable_type':
      return { kind: 'nullable', value: field('type') };
    case 'array_type':
      return innermostArray(field('type'), node.childForFieldName('rank')?.text.split(',').length ?? 1);
    case 'pointer_type':
    case 'function_pointer_type':
    case 'ref_type':
      return POINTER;
    case 'tuple_type':
      return tupleOf(childrenOf(node, 'tuple_element').map((element) => field('type', element)));
    case 'generic_name': {
      const args = childrenOf(childrenOf(node, 'type_argument_list')[0]).map((arg) => readType(arg, depth + 1));
      return { kind: 'name', parts: [{ name: identifierOf(node.firstNamedChild), args }] };
    }
    case 'qualified_name': {
      const qualifier = field('qualifier');
      return { ...qualifier, kind: 'name', parts: [...partsIn(qualifier), ...partsIn(field('name'))] };
    }
    case 'alias_qualified_name': {
      const isGlobal = node.childForFieldName('alias')?.text === 'global';
      return {
        kind: 'name',
        isGlobal,
        parts: [...(isGlobal ? [] : partsIn(field('alias'))), ...partsIn(field('name'))],
      };
    }
    default: {
      const keyword = KEYWORD_TYPES.get(node.text === 'dynamic' ? 'object' : node.text);
      return keyword ? globalName(keyword) : { kind: 'name', parts: [{ name: identifierOf(node), args: [] }] };
    }
  }
}

/** In `int[][,]` the first brackets are the outer array's. */
function innermostArray(type: TypeSyntax, rank: number): TypeSyntax {
  return type.kind === 'array'
    ? { ...type, element: innermostArray(type.element, rank) }
    : { kind: 'array', element: type, rank };
}

function tupleOf(items: TypeSyntax[]): TypeSyntax {
  const rest = items.length > TUPLE_ITEMS ? [tupleOf(items.slice(TUPLE_ITEMS, TUPLE_ITEMS * MAX_NESTING))] : [];
  return globalName('System.ValueTuple', [...items.slice(0, TUPLE_ITEMS), ...rest]);
}

export function readExpression(node: Node | null | undefined, depth = 0): Expression {
  if (!node || node.hasError || depth > MAX_OPERATORS) return { kind: 'other' };
  const inner = (child: Node | null | undefined): Expression => readExpression(child, depth + 1);
  const { text } = node;
  switch (node.type) {
    case 'integer_literal': {
      const suffix = /[ul]+$/.exec(text.toLowerCase())?.[0];
      return { kind: 'number', digits: String(BigInt(text.replace(/_|[ul]+$/gi, ''))), suffix };
    }
    case 'boolean_literal':
      return { kind: 'number', digits: text === 'true' ? '1' : '0' };
    case 'character_literal':
      // Only a character that is written as itself, and not as an escape, is read.
      return /^'[^]'$/.test(text) ? { kind: 'number', digits: String(text.charCodeAt(1)) } : { kind: 'other' };
    case 'string_literal':
      return { kind: 'text', text: text.slice(1, -1) };
    case 'identifier':
    case 'member_access_expression':
      return { kind: 'name', parts: dotted(text) };
    case 'sizeof_expression': {
      const size = SIZES[node.childForFieldName('type')?.text ?? ''];
      return typeof size === 'number' ? { kind: 'number', digits: String(size) } : { kind: 'other' };
    }
    case 'typeof_expression':
      return { kind: 'typeof', type: readType(node.childForFieldName('type')) };
    case 'invocation_expression': {
      const [, name] = /^nameof\s*\((.*)\)$/s.exec(text) ?? [];
      return name ? { kind: 'nameof', parts: dotted(name) } : { kind: 'other' };
    }
    case 'cast_expression': {
      const value = inner(childrenOf(node).at(-1));
      return { ...value, casts: [...(value.casts ?? []), readType(node.childForFieldName('type'))] };
    }
    case 'checked_expression':
    case 'parenthesized_expression':
      return inner(childrenOf(node).at(-1));
    case 'prefix_unary_expression':
    case 'binary_expression': {
      const operator = node.children.find(({ isNamed }) => !isNamed)?.text ?? '';
      return { kind: 'operation', operator, operands: childrenOf(node).map(inner) };
    }
    default:
      return { kind: 'other' };
  }
}

function dotted(text: string): string[] {
  return text.replace(/[\s@]/g, '').split('.');
}

/** With any target: on a property or a record's parameter, `[field: …]` and `[property: …]` count too. */
export function readAttributes(declaration: Node): Attribute[] {
  return childrenOf(declaration, 'attribute_list')
    .flatMap((list) => childrenOf(list, 'attribute'))
    .map((attribute) => ({
      name: identifierOf(attribute.childForFieldName('name')).replace(/^.*[.:]|Attribute$/gs, ''),
      args: childrenOf(childrenOf(attribute, 'attribute_argument_list')[0], 'attribute_argument').map(readArgument),
    }));
}

/** `Name = value`, `name: value`, or a value alone. */
function readArgument(argument: Node): Attribute['args'][number] {
  const children = childrenOf(argument);
  const isAssignment = children[0]?.type === 'assignment_expression';
  if (!isAssignment && children.length < 2) return { name: undefined, value: readExpression(children[0]) };
  const [name, value] = isAssignment ? childrenOf(children[0]) : children;
  return { name: name?.text, value: readExpression(value) };
}
