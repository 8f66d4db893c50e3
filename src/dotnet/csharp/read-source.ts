import type { Node } from 'web-tree-sitter';
import type { Preprocessed } from './conditions';
import { modifiersOf, readMember, readParameters } from './read-members';
import { childrenOf, identifierOf, lineOf, MAX_NESTING, readAttributes, readType, tooDeep } from './read-parts';
import type { Scope, SourceFile, TypeDeclaration, Using } from './syntax';

const TYPE_DECLARATION = /^(class|struct|record|enum|interface|delegate)_declaration$/;
/** A fault in one of these hides no member. */
const BODIES = ['block', 'arrow_expression_clause'];

/** The types in a file's syntax tree. */
export function readSource(file: string, root: Node, { text, skipped }: Preprocessed): SourceFile {
  const source: SourceFile = {
    file,
    firstLine: /.{0,200}/.exec(text)?.[0] ?? '',
    types: [],
    globalUsings: [],
    brokenLines: [],
  };

  function readNamespace(body: Node | null, outer: Scope, depth: number): void {
    let scope = { ...outer, usings: [...outer.usings] };
    for (const node of childrenOf(body)) {
      if (node.type === 'using_directive') {
        const using = readUsing(node, scope.namespace);
        if (node.firstChild?.type === 'global') source.globalUsings.push(using);
        else scope.usings.push(using);
      } else if (node.type.endsWith('namespace_declaration')) {
        if (depth > MAX_NESTING) throw tooDeep(node);
        const name = identifierOf(node.childForFieldName('name')).replace(/[\s@]/g, '');
        const inner = { namespace: scope.namespace ? `${scope.namespace}.${name}` : name, usings: [...scope.usings] };
        if (node.type === 'namespace_declaration') readNamespace(node.childForFieldName('body'), inner, depth + 1);
        else scope = inner;
      } else if (TYPE_DECLARATION.test(node.type)) readDeclaration(node, scope, undefined, 0);
      else source.brokenLines.push(...brokenLineIn(node));
    }
    source.brokenLines.push(...missingLinesIn(body));
  }

  function readDeclaration(node: Node, scope: Scope, outer: TypeDeclaration | undefined, depth: number): void {
    if (depth > MAX_NESTING) throw tooDeep(node);
    const type = headOf(file, node, scope, outer);
    source.types.push(type);
    const body = node.childForFieldName('body');
    const children = childrenOf(body);
    for (const child of children) {
      if (TYPE_DECLARATION.test(child.type)) readDeclaration(child, scope, type, depth + 1);
      else {
        readMember(child, type);
        type.brokenLines.push(...brokenLineIn(child));
      }
    }
    type.members.unshift(...readParameters(node, type));
    type.brokenLines.unshift(...node.children.filter(({ id }) => id !== body?.id).flatMap(brokenLineIn));
    type.brokenLines.push(...missingLinesIn(body));
    const covers = ({ startIndex, endIndex }: Node, offset: number): boolean =>
      startIndex <= offset && offset < endIndex;
    type.skippedLines = skipped
      .filter(({ offset }) => covers(node, offset) && !children.some((child) => covers(child, offset)))
      .map(({ line }) => line);
  }

  readNamespace(root, { namespace: '', usings: [] }, 0);
  if (root.isError) source.brokenLines.push(lineOf(root));
  return source;
}

function readUsing(node: Node, within: string): Using {
  const alias = node.childForFieldName('name');
  return {
    target: readType(childrenOf(node).at(-1)),
    alias: alias ? identifierOf(alias) : undefined,
    isStatic: node.children.some(({ type }) => type === 'static'),
    within,
  };
}

function headOf(file: string, node: Node, scope: Scope, outer?: TypeDeclaration): TypeDeclaration {
  const name = identifierOf(node.childForFieldName('name'));
  const structParameters = childrenOf(node, 'type_parameter_constraints_clause')
    .filter((clause) => /:\s*(struct|unmanaged)\b/.test(clause.text))
    .map((clause) => identifierOf(clause.firstNamedChild));
  const own = childrenOf(childrenOf(node, 'type_parameter_list')[0], 'type_parameter').map((parameter) =>
    identifierOf(parameter.childForFieldName('name')),
  );
  const prefix = outer ? `${outer.fullName}+` : scope.namespace && `${scope.namespace}.`;
  const keyword = node.type.replace('_declaration', '');
  const recordKind = node.children.some(({ type }) => type === 'struct') ? 'struct' : 'class';
  return {
    ...scope,
    file,
    line: lineOf(node.childForFieldName('name') ?? node),
    kind: keyword === 'record' ? recordKind : (keyword as TypeDeclaration['kind']),
    name,
    fullName: prefix + name + (own.length > 0 ? `\`${own.length}` : ''),
    parameters: [
      ...(outer?.parameters ?? []),
      ...own.map((one) => ({ name: one, isStruct: structParameters.includes(one) })),
    ],
    modifiers: modifiersOf(node),
    attributes: readAttributes(node),
    bases: childrenOf(childrenOf(node, 'base_list')[0])
      .filter(({ type }) => type !== 'argument_list')
      .map((base) => readType(base.type === 'primary_constructor_base_type' ? base.firstNamedChild : base)),
    members: [],
    names: [],
    constants: [],
    range: [node.startIndex, node.endIndex],
    brokenLines: [],
    skippedLines: [],
  };
}

/** The line of the first fault, unless that lies in a body. */
function brokenLineIn(node: Node): number[] {
  const waiting = [node];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (next?.isError || next?.isMissing) return [lineOf(next)];
    if (next?.hasError && !BODIES.includes(next.type)) {
      const faulty = next.children.filter((child) => child.hasError);
      if (faulty.length === 0) return [lineOf(next)];
      for (const child of faulty.reverse()) waiting.push(child);
    }
  }
  return [];
}

/** The lines at which the parser had to supply a token, such as a closing brace. */
function missingLinesIn(body: Node | null): number[] {
  return body?.hasError ? body.children.filter(({ isMissing }) => isMissing).map(lineOf) : [];
}
