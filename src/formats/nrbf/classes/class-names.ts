import { identifierFor, UniqueNames } from '../../../dotnet/csharp/spelling';
import { parseTypeName, type TypeName } from '../../../dotnet/type-names';

/** The names that the written code uses for itself. */
const RESERVED =
  `System List Dictionary Queue Stack DateTime DateTimeOffset TimeSpan Guid Uri Version Entry SavedData JsonElement JsonDocument JsonValueKind JsonNode JsonObject JsonArray JsonValue
  JsonSerializer JsonSerializerOptions JsonDocumentOptions JsonPropertyName JsonPropertyNameAttribute JsonDerivedType JsonDerivedTypeAttribute JsonNumberHandling
  JsonNumberHandlingAttribute ReferenceHandler Regex Match Func Action`.split(/\s+/);

const MAX_NAMESPACE_PARTS = 16;

/** A type of the written code. */
export interface Named {
  namespace: string;
  name: string;
}

/** Gives each type a name that no other type and no namespace has. */
export class ClassNames {
  /** The namespace of the types that have none in the stream, or one under System. */
  readonly defaultNamespace: string;
  private readonly names: UniqueNames;

  constructor(typeNames: string[]) {
    const namespaces = typeNames.map((name) => namespaceOf(parseTypeName(name)));
    this.defaultNamespace = namespaces.find((namespace) => namespace !== undefined) ?? '';
    this.names = new UniqueNames([...RESERVED, ...namespaces.flatMap((namespace) => namespace?.split('.') ?? [])]);
  }

  of(typeName: string): Named {
    const type = parseTypeName(typeName);
    return {
      namespace: namespaceOf(type) ?? this.defaultNamespace,
      name: this.names.take(identifierFor(wordsFor(type), 'Class')),
    };
  }

  /** For a type that the stream does not name. */
  invented(name: string): Named {
    return { namespace: this.defaultNamespace, name: this.names.take(identifierFor(name, 'Class')) };
  }
}

function namespaceOf({ base }: TypeName): string | undefined {
  const parts = base
    .split('+')[0]
    .split('.')
    .slice(0, -1)
    .slice(0, MAX_NAMESPACE_PARTS)
    .map((part) => identifierFor(part, 'Namespace'));
  return parts[0] === 'System'
    ? undefined
    : parts.map((part) => (RESERVED.includes(part) ? `${part}_` : part)).join('.');
}

/** `Pair<int, string>` is PairOfInt32AndString. */
function wordsFor({ base, args, suffix }: TypeName): string {
  const name = base.replace(/^.*[.+]/s, '').replace(/`\d+$/, '');
  return name + (args.length > 0 ? `Of${args.map(wordsFor).join('And')}` : '') + (suffix ? 'Array' : '');
}
