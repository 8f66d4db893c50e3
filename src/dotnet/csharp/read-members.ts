import type { Node } from 'web-tree-sitter';
import { childrenOf, identifierOf, lineOf, readAttributes, readExpression, readType } from './read-parts';
import type { MemberSyntax, TypeDeclaration } from './syntax';

export function modifiersOf(node: Node): string[] {
  return childrenOf(node, 'modifier').map(({ text }) => text);
}

function memberOf(
  file: string,
  kind: MemberSyntax['kind'],
  holder: Node,
  named = holder,
  typed = holder,
): MemberSyntax {
  const name = named.childForFieldName('name') ?? named;
  const modifiers = kind === 'field' ? modifiersOf(holder) : [];
  const isInherited = modifiers.includes('protected') || modifiers.includes('internal');
  return {
    file,
    line: lineOf(name),
    kind,
    name: identifierOf(name),
    type: readType(typed.childForFieldName('type')),
    attributes: readAttributes(holder),
    access: modifiers.includes('public') ? 'public' : isInherited ? 'inherited' : 'private',
  };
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
  const takesRoom =
    type.kind !== 'interface' && !modifiers.some((modifier) => /^(static|const|abstract|extern)$/.test(modifier));
  if (node.type === 'property_declaration') {
    if (!modifiers.includes('abstract')) names.push(identifierOf(node.childForFieldName('name')));
    if (takesRoom && hasBackingField(node, modifiers)) members.push(memberOf(file, 'property', node));
    return;
  }
  const [variables] = childrenOf(node, 'variable_declaration');
  for (const declarator of childrenOf(variables, 'variable_declarator')) {
    const member = memberOf(file, node.type === 'field_declaration' ? 'field' : 'event', node, declarator, variables);
    const [, after] = childrenOf(declarator);
    names.push(member.name);
    if (modifiers.includes('const')) constants.push({ name: member.name, value: readExpression(after) });
    if (modifiers.includes('fixed')) member.fixedLength = readExpression(after?.firstNamedChild?.firstNamedChild);
    if (takesRoom) members.push(member);
  }
}

function hasBackingField(property: Node, modifiers: string[]): boolean {
  const accessors = childrenOf(property.childForFieldName('accessors'), 'accessor_declaration');
  const isAutomatic = accessors.some((accessor) => !accessor.childForFieldName('body'));
  return (isAutomatic && !modifiers.includes('partial')) || usesName(property, 'field');
}

/** Whether code in `node` uses the name for something that is not its own parameter or variable. */
function usesName(node: Node, name: string): boolean {
  if (!node.text.includes(name)) return false;
  const uses = node.descendantsOfType('identifier').filter(({ text }) => text === name);
  const isNameOfParent = (use: Node): boolean => use.parent?.childForFieldName('name')?.id === use.id;
  const isDeclared = (use: Node): boolean =>
    isNameOfParent(use) && /^(parameter|variable_declarator)$/.test(use.parent?.type ?? '');
  return !uses.some(isDeclared) && uses.some((use) => !isNameOfParent(use));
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
