import { byteSize, count, plural } from '../../../bytes/format';
import { textDetails } from '../../../decode/fields';
import { type Allocation, INT_TYPE, Population, STRING, typeOf } from '../../../dotnet/heap/allocation';
import { sized, type Storage, struct } from '../../../dotnet/heap/storage';
import { simpleTypeName, typeKey } from '../../../dotnet/type-names';
import { BREAKS_OLD_FILES, MAX_POOLED_STRING, POOL_CODE, poolFor } from '../../../size/advice/kinds';
import { likeliest, MIN_ADVISED_VALUES } from '../../../size/advice/ranking';
import type { Advice } from '../../../size/report';
import { descriptionCost, memberCost, typeCost } from '../../../size/serializers/binary-formatter/record-costs';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { Redesign } from '../heap/stream-storage';
import { BinaryType } from '../records/records';
import type { Shape } from '../records/shapes';
import { MAX_ENUM_VALUES, type Site, type SiteStrings } from '../size/tallies';
import { type Adviser, declarerOf, type Evidence, fieldName, identifier, saved } from './evidence';

/** The record of an enum's value: a ClassWithId and an Int32. */
const ENUM_VALUE_BYTES = HeadLength.ClassWithId + 4;
const MAX_LISTED_VALUES = 5;
const MAX_WORDS_IN_NAME = 4;
/** A slice stands in for a string: where its text is in the pool. */
const SLICE_MEMBERS: [string, string][] = [
  ['Offset', 'System.Int32'],
  ['Length', 'System.Int32'],
];
const SLICE_BYTES = 8;
const SLICE = struct({ offset: sized(4), length: sized(4) });
const POOL: Allocation = { kind: 'array', element: typeOf('System.Byte'), row: '' };
const INTS: Allocation = { kind: 'array', element: INT_TYPE, row: '' };
const PAIR = 'System.Collections.Generic.KeyValuePair`2';

interface StringSite {
  shape: Shape;
  slot: number;
  site: Site;
  strings: SiteStrings;
}

/** The places declared as strings that the user could declare otherwise. */
function stringSites({ graph, index, census }: Evidence): StringSite[] {
  function canRedeclare(shape: Shape, slot: number): boolean {
    if (shape.kind === 'array') return shape.rank === 1;
    // Of a dictionary's pairs, only the value.
    if (shape.type.base === PAIR) return slot === 1;
    // Not a member that may be declared as a type parameter, nor a protected field, which is written twice.
    const firsts = graph.twins.of(shape);
    const isPlain =
      !shape.type.args.some(({ base }) => base === 'System.String') &&
      firsts.indexOf(firsts[slot]) === firsts.lastIndexOf(firsts[slot]);
    return census.ownership(shape) === 'own' && isPlain;
  }
  return index.shapes.all.flatMap((shape) =>
    census.shapes[shape.number].sites.flatMap((site, slot) =>
      site.strings &&
      site.declared.kind === BinaryType.String &&
      site.strings.lengths.count + site.references >= MIN_ADVISED_VALUES &&
      canRedeclare(shape, slot)
        ? { shape, slot, site, strings: site.strings }
        : [],
    ),
  );
}

/** The change to the heap when a site's strings go, except for those that other sites still refer to. */
function withoutStrings({ lengths, keptLengths }: SiteStrings): Population {
  return new Population().addAll(STRING, lengths, -1).addAll(STRING, keptLengths);
}

/** The redesign in which the site's member is stored as these fields. */
function replacing({ shape, slot }: StringSite, ...storages: Storage[]): Redesign {
  return {
    member: (other, at) =>
      other === shape && at === slot ? storages.map((storage) => ({ name: '', storage })) : undefined,
  };
}

export const shareStrings: Adviser = (evidence) => {
  const { lengths, wastedBytes } = evidence.census.strings.shareable;
  const repeatsAt = ({ strings }: StringSite): number =>
    strings.lengths.count - (strings.originals?.size ?? strings.lengths.count);
  const [example] = likeliest(
    stringSites(evidence).filter(({ shape }) => evidence.census.ownership(shape) === 'own'),
    repeatsAt,
  );
  const target = example && repeatsAt(example) > 0 ? `item.${fieldName(example.shape, example.slot)}` : 'text';
  return [
    {
      id: 'share-strings',
      title: 'Share equal strings',
      detail: `${plural(lengths.count, 'string repeats', 'strings repeat')} the text of an earlier one. Where they are one object, each becomes a reference.`,
      effort: 'small',
      risk: 'Old files still load. Interned strings are never freed, so pass text that does not come again through a dictionary instead.',
      code: `${target} = ${target} == null ? null : string.Intern(${target}); // wherever a string is set`,
      fileBytes: wastedBytes,
      heapBytes: evidence.heap.saving(new Population().addAll(STRING, lengths, -1)),
    },
  ];
};

export const enums: Adviser = (evidence) => {
  const { index, census, heap } = evidence;
  const candidates = stringSites(evidence).filter(
    ({ shape, strings }) => census.ownership(shape) === 'own' && strings.originals,
  );
  return likeliest(candidates, ({ site }) => site.bytes).flatMap((candidate): Advice[] => {
    const { shape, slot, site, strings } = candidate;
    const records = [...(strings.originals ?? [])];
    const texts = new Set(records.map((record) => String(textDetails(index.bytes, index.text(record), 'utf8').value)));
    if (texts.size > MAX_ENUM_VALUES || records.some((record) => index.text(record).length > MAX_POOLED_STRING))
      return [];
    const field = fieldName(shape, slot);
    const type = `${pascalCase(field)}Kind`;
    const values = [...new Set([...(site.nulls > 0 ? ['None'] : []), ...[...texts].map(pascalCase)])];
    const qualified = shape.name.replace(/[^.]*$/, '') + type;
    const descriptions =
      descriptionCost(qualified, [['value__', 'System.Int32']]) + typeCost(qualified) - typeCost('System.String');
    const nulls = site.nulls > 0 ? `, and ${count(site.nulls)} are null` : '';
    return [
      {
        id: 'enum',
        title: `Make ${shape.shortName}.${field} an enum`,
        detail: `Its ${count(strings.lengths.count + site.references)} strings have only ${plural(texts.size, 'distinct value')}${nulls}. In the file an enum takes ${ENUM_VALUE_BYTES} bytes each time; a plain int would take 4.`,
        effort: 'small',
        risk: `It can then hold no other text. ${BREAKS_OLD_FILES}`,
        code: `enum ${type} { ${values.slice(0, MAX_LISTED_VALUES).join(', ')}${values.length > MAX_LISTED_VALUES ? ', …' : ''} }\npublic ${type} ${field}; // in ${declarerOf(shape, slot)}`,
        fileBytes: saved({
          before: site.bytes,
          after:
            shape.instances * ENUM_VALUE_BYTES +
            strings.keptBytes +
            census.shapes[shape.number].described * descriptions,
        }),
        heapBytes: heap.saving(withoutStrings(strings), replacing(candidate, sized(4))),
      },
    ];
  });
};

function pascalCase(text: string): string {
  const words = text.match(/[\p{L}\p{N}]+/gu)?.slice(0, MAX_WORDS_IN_NAME) ?? ['Empty'];
  return words
    .map((one) => one[0].toUpperCase() + one.slice(1))
    .join('')
    .replace(/^(?=\p{N})/u, '_');
}

/** How one kind of site holds an offset and a length in place of each string. */
interface PooledForm {
  where: string;
  code: string;
  fileBytes: number;
  redesign?: Redesign;
}

function pooledForm(evidence: Evidence, candidate: StringSite, change: Population): PooledForm {
  const { shape, slot } = candidate;
  const { lengths, described } = evidence.census.shapes[shape.number];
  if (shape.kind === 'array') {
    change.addAll(evidence.heap.loading.vectorOf(shape), lengths, -1).addAll(
      INTS,
      lengths.map((length) => 2 * length),
    );
    const fileBytes = lengths.total * SLICE_BYTES + lengths.count * (HeadLength.PrimitiveArray - shape.headLength);
    return {
      where: 'arrays and lists',
      code: 'int[] slices; // in place of each string[]: an offset and a length for each item',
      fileBytes,
    };
  }
  if (shape.type.base === PAIR) {
    const args = shape.type.args.map(typeKey).join();
    const key = identifier(simpleTypeName(shape.members[0].typeName));
    return {
      where: `the values of Dictionary<${key}, string>`,
      code: `struct Slice { public int Offset, Length; } // for a Dictionary<${key}, Slice>`,
      fileBytes:
        shape.instances * (HeadLength.ClassWithId + SLICE_BYTES) + described * descriptionCost('Slice', SLICE_MEMBERS),
      redesign: {
        argument: (owner, position) => (position === 1 && owner.args.map(typeKey).join() === args ? SLICE : undefined),
      },
    };
  }
  const field = fieldName(shape, slot);
  const addedDescription = SLICE_MEMBERS.reduce(
    (sum, [name, type]) => sum + memberCost(field + name, type),
    -memberCost(field, 'System.String'),
  );
  return {
    where: `${shape.shortName}.${field}`,
    code: `public int ${field}Offset, ${field}Length; // in place of ${declarerOf(shape, slot)}.${field}`,
    fileBytes: shape.instances * SLICE_BYTES + described * addedDescription,
    redesign: replacing(candidate, sized(4), sized(4)),
  };
}

export const poolStrings: Adviser = (evidence) => {
  const { heap } = evidence;
  const candidates = stringSites(evidence).filter(
    ({ strings: { lengths, textBytes } }) =>
      lengths.count >= MIN_ADVISED_VALUES && textBytes <= MAX_POOLED_STRING * lengths.count,
  );
  return likeliest(candidates, ({ strings }) => strings.lengths.count).map((candidate) => {
    const { site, strings } = candidate;
    const text = strings.textBytes + strings.borrowedBytes;
    const change = withoutStrings(strings);
    change.add(POOL, text);
    const { where, code, fileBytes, redesign } = pooledForm(evidence, candidate, change);
    const asStrings = heap.model.bytesOf(new Population().addAll(STRING, strings.lengths));
    const utf8Lengths = strings.lengths.map((units) =>
      Math.round((units * strings.textBytes) / (strings.lengths.total || 1)),
    );
    const savedByArrays = asStrings - heap.model.bytesOf(new Population().addAll(POOL, utf8Lengths));
    const pool = memberCost('Pool', 'System.Byte[]') + HeadLength.Reference + HeadLength.PrimitiveArray + text;
    return {
      ...poolFor(where),
      detail:
        `${count(strings.lengths.count)} strings take ${byteSize(asStrings)} for ${byteSize(strings.textBytes)} of text. ` +
        `A byte[] for each would ${savedByArrays > 0 ? `save only ${byteSize(savedByArrays)}` : 'save nothing'}, since each array has a header too.`,
      code: `${POOL_CODE}\n${code}`,
      fileBytes: saved({ before: site.bytes, after: fileBytes + pool + strings.keptBytes }),
      heapBytes: heap.saving(change, redesign),
    };
  });
};
