import type { Task } from '../../../bytes/task';
import type { Data } from '../../../data/value';
import { identifierFor, stringLiteral, UniqueNames } from '../../../dotnet/csharp/spelling';
import { parseTypeName, propertyName, type TypeName } from '../../../dotnet/type-names';
import { splitMember } from '../data/twins';
import type { Shape } from '../records/shapes';
import { ClassNames, type Named } from './class-names';
import { Hierarchy, type Union } from './hierarchy';
import { ENTRY_SOURCE, loaderSource } from './loader-source';
import { PropertyTypes } from './property-types';
import { type SeenClass, Survey } from './survey';

const OBJECT_MEMBERS = [
  'Equals',
  'GetHashCode',
  'GetType',
  'ToString',
  'Finalize',
  'MemberwiseClone',
  'ReferenceEquals',
];
const INDENT = '    ';

interface Property {
  name: string;
  type: string;
}

const DOCUMENT_ADVICE = [
  '// SavedData.Load takes the data as plain JSON.',
  '// In the editor, run "Export..." and pick "Plain JSON". On the command line, run "bytelens export --plain".',
];
const LINES_ADVICE = [
  '// SavedData.Load takes one line of the data as JSON Lines.',
  '// In the editor, run "Export..." and pick "JSON Lines". On the command line, run "bytelens export --plain --compact".',
];

/** C# classes into which System.Text.Json loads the plain data. */
export function* classesSource(data: Data, shapes: readonly Shape[]): Task<string> {
  const survey = new Survey(data);
  yield* survey.take();
  return new ClassWriter(survey, new Map(shapes.map((shape) => [shape.name, shape]))).source();
}

class ClassWriter {
  private readonly hierarchy: Hierarchy;
  private readonly names: ClassNames;
  private readonly types: PropertyTypes;
  /** By the name in JSON, with the types as the global namespace spells them. */
  private readonly properties = new Map<SeenClass, Map<string, Property>>();

  constructor(
    private readonly survey: Survey,
    private readonly shapes: ReadonlyMap<string, Shape>,
  ) {
    const { root, classes } = survey;
    this.hierarchy = new Hierarchy(root, classes);
    this.names = new ClassNames(
      [...classes.map(({ name }) => name), ...shapes.keys()].filter(
        (name) => name && !/^(Stream|Method message|Cross-AppDomain value)$/.test(name),
      ),
    );
    this.types = new PropertyTypes(classes, this.hierarchy, this.names, shapes);
  }

  source(): string {
    const { survey, types, hierarchy, names } = this;
    const blocks: [namespace: string, text: string][] = [];
    for (const one of survey.classes) blocks.push([this.nameOf(one).namespace, this.classText(one)]);
    for (const union of hierarchy.unions) {
      const { namespace, name } = this.nameOf(union);
      blocks.push([
        namespace,
        [...this.derivedLines(union.classes, namespace), `public interface ${name} { }`].join('\n'),
      ]);
    }
    const root = types.of(survey.root, names.home);
    for (const { namespace, name, underlying } of types.enums.values())
      blocks.push([
        namespace,
        `// The stream has its numbers, and not their names.\npublic enum ${name}${underlying === 'int' ? '' : ` : ${underlying}`} { }`,
      ]);
    blocks.push([names.home, loaderSource(root, survey.hasCycles, survey.depth)]);
    if (types.needsEntries) blocks.push(['', ENTRY_SOURCE]);
    const usings = [
      'System',
      'System.Collections.Generic',
      ...(survey.hasCycles ? ['System.Linq', 'System.Reflection'] : []),
      'System.Text.Json',
      'System.Text.Json.Serialization',
      ...(survey.hasCycles ? ['System.Text.RegularExpressions'] : []),
    ];
    return [
      '// The classes of a BinaryFormatter stream, as far as its data shows them. A member of type object loads as a JsonElement.',
      ...(survey.hasDocuments ? LINES_ADVICE : DOCUMENT_ADVICE),
      '#nullable disable',
      ...usings.map((name) => `using ${name};`),
      ...[...new Set(blocks.map(([namespace]) => namespace))].map((namespace) => {
        const text = blocks.flatMap(([within, block]) => (within === namespace ? block : [])).join('\n\n');
        return namespace ? `\nnamespace ${namespace}\n{\n${text.replace(/^(?=.)/gm, INDENT)}\n}` : `\n${text}`;
      }),
      '',
    ].join('\n');
  }

  private nameOf(type: SeenClass | Union): Named {
    return this.types.named.get(type) ?? { namespace: '', name: 'object' };
  }

  private derivedLines(classes: Iterable<SeenClass>, namespace: string): string[] {
    return [...classes].map(
      (one) =>
        `[JsonDerivedType(typeof(${this.types.reference(this.nameOf(one), namespace)}), ${stringLiteral(one.name)})]`,
    );
  }

  private classText(one: SeenClass): string {
    const { hierarchy, types } = this;
    const { namespace, name } = this.nameOf(one);
    const [base, derived] = [hierarchy.bases.get(one), hierarchy.derived.get(one)];
    const above = [...(base ? [base] : []), ...hierarchy.unions.filter(({ classes }) => classes.has(one))].map((type) =>
      types.reference(this.nameOf(type), namespace),
    );
    const inherited = base && this.propertiesOf(base);
    const lines = [...one.members].flatMap(([key, place]) => {
      const [own, hidden] = [this.propertiesOf(one).get(key), inherited?.get(key)];
      if (!own || own.type === hidden?.type) return [];
      const type = types.of(place, namespace, this.declaredFor(one, key));
      const attribute = own.name === key ? '' : `[JsonPropertyName(${stringLiteral(key)})] `;
      return `${INDENT}${attribute}public ${hidden ? 'new ' : ''}${type} ${own.name} { get; set; }`;
    });
    const hasReals = [...this.propertiesOf(one).values()].some(({ type }) => /\b(float|double)\b/.test(type));
    return [
      ...(derived?.size ? this.derivedLines([one, ...derived], namespace) : []),
      ...(hasReals ? ['[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]'] : []),
      `public class ${name}${above.length > 0 ? ` : ${above.join(', ')}` : ''}`,
      '{',
      ...lines,
      '}',
    ].join('\n');
  }

  private propertiesOf(one: SeenClass): Map<string, Property> {
    for (const level of this.hierarchy.lineageOf(one).reverse()) {
      if (this.properties.has(level)) continue;
      const base = this.hierarchy.bases.get(level);
      const inherited = (base && this.properties.get(base)) ?? new Map<string, Property>();
      // No member may have the name of its class, and a base's member may be declared again in any class below.
      const family = [level, ...(this.hierarchy.derived.get(level) ?? [])].map((member) => this.nameOf(member).name);
      const taken = new UniqueNames([...OBJECT_MEMBERS, ...family, ...[...inherited.values()].map(({ name }) => name)]);
      const own = [...level.members].map(([key, place]): [string, Property] => {
        const bare = identifierFor(key.replace(/^m_/, ''), 'Member');
        const name = inherited.get(key)?.name ?? taken.take(bare[0].toUpperCase() + bare.slice(1));
        return [key, { name, type: this.types.of(place, '', this.declaredFor(level, key)) }];
      });
      this.properties.set(level, new Map(own));
    }
    return this.properties.get(one) ?? new Map();
  }

  private declaredFor({ name }: SeenClass, key: string): TypeName | undefined {
    const member = this.shapes.get(name)?.members.find((one) => splitMember(propertyName(one.name)).field === key);
    return member && parseTypeName(member.typeName);
  }
}
