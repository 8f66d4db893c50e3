import type { Task } from '../../../bytes/task';
import type { Data } from '../../../data/value';
import { identifierFor, stringLiteral, UniqueNames } from '../../../dotnet/csharp/spelling';
import { parseTypeName, propertyName, type TypeName } from '../../../dotnet/type-names';
import { splitMember } from '../data/twins';
import type { Shape, ShapeKind } from '../records/shapes';
import { ClassNames, type Named } from './class-names';
import { Hierarchy, type Union } from './hierarchy';
import { ENTRY_SOURCE, loaderSource } from './loader-source';
import { PropertyTypes } from './property-types';
import { type SeenClass, Survey } from './survey';

/** What every class inherits, so that no property may have these names. */
const OBJECT_MEMBERS = [
  'Equals',
  'GetHashCode',
  'GetType',
  'ToString',
  'Finalize',
  'MemberwiseClone',
  'ReferenceEquals',
];
/** The names of these shapes are labels, not the names of types. */
const UNTYPED_KINDS: ShapeKind[] = ['stream', 'method', 'external'];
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
  return new ClassWriter(survey, shapes).source();
}

class ClassWriter {
  private readonly shapes: ReadonlyMap<string, Shape>;
  private readonly hierarchy: Hierarchy;
  private readonly names: ClassNames;
  private readonly types: PropertyTypes;
  /** Each class's properties by their names in JSON, with their types as written in the global namespace. */
  private readonly properties = new Map<SeenClass, Map<string, Property>>();

  constructor(
    private readonly survey: Survey,
    shapes: readonly Shape[],
  ) {
    const { root, classes } = survey;
    this.shapes = new Map(shapes.map((shape) => [shape.name, shape]));
    this.hierarchy = new Hierarchy(root, classes);
    const labels = shapes.filter(({ kind }) => UNTYPED_KINDS.includes(kind)).map(({ name }) => name);
    const typeNames = [...classes.map(({ name }) => name), ...this.shapes.keys()];
    this.names = new ClassNames(typeNames.filter((name) => name !== '' && !labels.includes(name)));
    this.types = new PropertyTypes(classes, this.hierarchy, this.names, this.shapes);
  }

  source(): string {
    const { survey, types, hierarchy, names } = this;
    const blocks: [namespace: string, text: string][] = [];
    for (const seen of survey.classes) blocks.push([this.nameOf(seen).namespace, this.classText(seen)]);
    for (const union of hierarchy.unions) {
      const { namespace, name } = this.nameOf(union);
      blocks.push([
        namespace,
        [...this.derivedLines(union.classes, namespace), `public interface ${name} { }`].join('\n'),
      ]);
    }
    const root = types.of(survey.root, names.defaultNamespace);
    for (const { namespace, name, underlying } of types.enums.values())
      blocks.push([
        namespace,
        `// The stream has its numbers, and not their names.\npublic enum ${name}${underlying === 'int' ? '' : ` : ${underlying}`} { }`,
      ]);
    blocks.push([names.defaultNamespace, loaderSource(root, survey.hasCycles, survey.depth)]);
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
      (seen) =>
        `[JsonDerivedType(typeof(${this.types.reference(this.nameOf(seen), namespace)}), ${stringLiteral(seen.name)})]`,
    );
  }

  private classText(seen: SeenClass): string {
    const { hierarchy, types } = this;
    const { namespace, name } = this.nameOf(seen);
    const base = hierarchy.bases.get(seen);
    const derived = hierarchy.derived.get(seen);
    const unions = hierarchy.unions.filter(({ classes }) => classes.has(seen));
    const baseList = (base ? [base, ...unions] : unions).map((type) => types.reference(this.nameOf(type), namespace));
    const inherited = base && this.propertiesOf(base);
    const lines = [...seen.members].flatMap(([key, place]) => {
      const own = this.propertiesOf(seen).get(key);
      const hidden = inherited?.get(key);
      if (!own || own.type === hidden?.type) return [];
      const type = types.of(place, namespace, this.declaredFor(seen, key));
      const attribute = own.name === key ? '' : `[JsonPropertyName(${stringLiteral(key)})] `;
      return `${INDENT}${attribute}public ${hidden ? 'new ' : ''}${type} ${own.name} { get; set; }`;
    });
    const hasFloats = [...this.propertiesOf(seen).values()].some(({ type }) => /\b(float|double)\b/.test(type));
    return [
      ...(derived?.size ? this.derivedLines([seen, ...derived], namespace) : []),
      ...(hasFloats ? ['[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]'] : []),
      `public class ${name}${baseList.length > 0 ? ` : ${baseList.join(', ')}` : ''}`,
      '{',
      ...lines,
      '}',
    ].join('\n');
  }

  private propertiesOf(seen: SeenClass): Map<string, Property> {
    for (const level of this.hierarchy.lineageOf(seen).reverse()) {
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
    return this.properties.get(seen) ?? new Map<string, Property>();
  }

  private declaredFor({ name }: SeenClass, key: string): TypeName | undefined {
    const member = this.shapes.get(name)?.members.find(({ name }) => splitMember(propertyName(name)).field === key);
    return member && parseTypeName(member.typeName);
  }
}
