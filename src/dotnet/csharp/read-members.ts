import type { Node } from 'web-tree-sitter';
import { childrenOf, identifierOf, lineOf, readAttributes, readExpression, readType } from './read-parts';
import type { MemberSyntax, TypeDeclaration } from './syntax';

const DECLARATIONS =
  /^(parameter|variable_declarator|declaration_expression|declaration_pattern|catch_declaration|from_clause)$/;
const SCOPES =
  /^(block|(foreach|for|using|local_function)_statement|(lambda|anonymous_method|query)_expression|catch_clause)$/;

export function modifiersOf(node: Node): string[] {
  return childrenOf(node, 'modifier').map(({ text }) => text);
}

/** In `int a, b;` the modifiers, the name and the type belong to three nodes. Elsewhere one node has them all. */
function memberOf(
  file: string,
  kind: MemberSyntax['kind'],
  declaration: Node,
  named = declaration,
  typed = declaration,
): MemberSyntax {
  const name = named.childForFieldName('name') ?? named;
  const modifiers = kind === 'field' ? modifiersOf(declaration) : [];
  return {
    file,
    line: lineOf(name),
    kind,
    name: identifierOf(name),
    type: readType(typed.childForFieldName('type')),
    attributes: readAttributes(declaration),
    access: accessOf(modifiers),
  };
}

function accessOf(modifiers: string[]): MemberSyntax['access'] {
  if (modifiers.includes('public')) return 'public';
  return modifiers.includes('protected') || modifiers.includes('internal') ? 'inherited' : 'private';
}

/** Adds what one declaration in a type's body holds. Methods and the like hold nothing. */
export function readMember(node: Node, type: TypeDeclaration): void {
  const { file, members, names, constants } = type;
  if (node.type === 'enum_member_declaration') {
    const value = node.childForFieldName('value');
    constants.push({
      name: identifierOf(node.childForFieldName('name')),
      value: value ? readExpression(value) : undefined,
    });
    return;
  }
  if (!/^(field|event_field|property)_declaration$/.test(node.type)) return;
  const modifiers = modifiersOf(node);
  const isStoredPerInstance =
    type.kind !== 'interface' && !modifiers.some((modifier) => /^(static|const|abstract|extern)$/.test(modifier));
  if (node.type === 'property_declaration') {
    if (!modifiers.includes('abstract')) names.push(identifierOf(node.childForFieldName('name')));
    if (isStoredPerInstance && hasBackingField(node, modifiers))
      members.push({ ...memberOf(file, 'property', node), startsSized: isSized(node.childForFieldName('value')) });
    return;
  }
  const [variables] = childrenOf(node, 'variable_declaration');
  for (const declarator of childrenOf(variables, 'variable_declarator')) {
    const member = memberOf(file, node.type === 'field_declaration' ? 'field' : 'event', node, declarator, variables);
    // What follows the name: an initializer, or the length of a fixed buffer.
    const [, after] = childrenOf(declarator);
    names.push(member.name);
    if (modifiers.includes('const'))
      constants.push({ name: member.name, type: member.type, value: readExpression(after) });
    if (modifiers.includes('fixed')) member.fixedLength = readExpression(after?.firstNamedChild?.firstNamedChild);
    if (isStoredPerInstance) members.push({ ...member, startsSized: isSized(after) });
  }
}

/** Whether it gives a size or items, as `new byte[4096]`, `new(1000)` and `[1, 2]` do, and `new()` and `new int[0]` do not. */
function isSized(initializer?: Node | null): boolean {
  if (!initializer || !/creation_expression|collection_expression|initializer_expression/.test(initializer.type))
    return false;
  return !/^[^([{]*(\(\s*\)|\[\s*0?\s*\])*\s*(\{\s*\})?$/.test(initializer.text);
}

function hasBackingField(property: Node, modifiers: string[]): boolean {
  const accessors = childrenOf(property.childForFieldName('accessors'), 'accessor_declaration');
  const isAutomatic = accessors.some((accessor) => !accessor.childForFieldName('body'));
  return (isAutomatic && !modifiers.includes('partial')) || usesName(property, 'field');
}

/** Whether code in `node` uses the name for something that is not its own parameter or variable. */
function usesName(node: Node, name: string): boolean {
  if (!node.text.includes(name)) return false;
  return node
    .descendantsOfType('identifier')
    .some((use) => use.text === name && !isNameOfParent(use) && !isInNameof(use) && !isLocal(use, node));
}

function isNameOfParent(identifier: Node): boolean {
  return identifier.parent?.childForFieldName('name')?.id === identifier.id;
}

function isInNameof(use: Node): boolean {
  let at = use.parent;
  while (at && /^(member_access_expression|argument|argument_list)$/.test(at.type)) at = at.parent;
  return at?.type === 'invocation_expression' && at.firstNamedChild?.text === 'nameof';
}

/** Whether a scope around it, inside `member`, declares its name. */
function isLocal(use: Node, member: Node): boolean {
  const scopeOf = (declared: Node): Node => {
    let at = declared;
    while (at.parent && at.id !== member.id && !SCOPES.test(at.type)) at = at.parent;
    return at;
  };
  return member
    .descendantsOfType(['identifier', 'implicit_parameter'])
    .filter((one) => one.text === use.text && isDeclaration(one))
    .map(scopeOf)
    .some(({ startIndex, endIndex }) => startIndex <= use.startIndex && use.endIndex <= endIndex);
}

function isDeclaration(name: Node): boolean {
  const { parent } = name;
  if (name.type === 'implicit_parameter') return true;
  if (parent?.type === 'foreach_statement') return parent.childForFieldName('left')?.id === name.id;
  return parent?.type === 'tuple_pattern' || (isNameOfParent(name) && DECLARATIONS.test(parent?.type ?? ''));
}

/** A record's parameters are its properties. A class keeps one only where a body uses it. */
export function readParameters(declaration: Node, type: TypeDeclaration): MemberSyntax[] {
  const [list] = childrenOf(declaration, 'parameter_list');
  if (!list || type.kind === 'delegate') return [];
  const isRecord = declaration.type === 'record_declaration';
  const bodies = childrenOf(declaration.childForFieldName('body')).flatMap((member) => {
    if (member.type !== 'property_declaration')
      return /^(method|indexer|event)_declaration$/.test(member.type) ? member : [];
    return childrenOf(member, 'accessor_list', 'arrow_expression_clause');
  });
  // The grammar puts a `params` parameter's type and name in the list itself.
  return [...childrenOf(list, 'parameter'), ...(list.childForFieldName('name') ? [list] : [])]
    .map((parameter) => memberOf(type.file, isRecord ? 'parameter' : 'captured', parameter))
    .filter(({ name }) => !type.names.includes(name) && (isRecord || bodies.some((body) => usesName(body, name))));
}
