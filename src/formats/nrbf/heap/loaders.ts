import { type Allocate, type Allocation, INT_TYPE, OBJECT_TYPE, typeOf } from '../../../dotnet/heap/allocation';
import { CONCURRENT, DICTIONARY } from '../../../dotnet/heap/grown-collections';
import { hashtableBuckets, listCapacity } from '../../../dotnet/heap/growth';
import { lineageOf, measuredTotals, scaledTotal } from '../../../dotnet/heap/measured';
import { isLikeMono } from '../../../dotnet/heap/runtimes';
import type { TypeName } from '../../../dotnet/type-names';
import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import type { Shape } from '../records/shapes';
import { DELEGATE_HOLDER, EXCEPTION, knownBaseOf } from './known-classes';
import type { Loader, LoaderContext } from './loader';
import { tableLoader } from './table-loader';

const generic = (name: string): string => `System.Collections.Generic.${name}`;
const HASHTABLE = 'System.Collections.Hashtable';
const BUCKET = typeOf(`${HASHTABLE}+Bucket`);

function itemsIn({ graph }: LoaderContext, record: number): number {
  const [array] = graph.collectionParts(record)?.arrays ?? [];
  return array === undefined ? 0 : graph.index.elementCount(array);
}

/** Arrays with one element for each unit of the saved capacity. */
function tables(elements: (args: TypeName[]) => TypeName[]): Loader {
  return {
    rebuilds({ graph, args, array }) {
      const arrays = elements(args).map(array);
      return (record, allocate) => {
        const capacity = graph.collectionParts(record)?.capacity ?? 0;
        if (capacity > 0) for (const one of arrays) allocate(one, capacity);
      };
    },
  };
}

/** An object for each item. */
function nodes(name: string): Loader {
  return {
    rebuilds(context, node = context.named(name, ...context.args)) {
      return (record, allocate) => allocate(node, 0, itemsIn(context, record));
    },
  };
}

/** An ArrayList for the order and a Hashtable for the keys, filled item by item. */
function listAndTable({
  named,
  array,
}: LoaderContext): (allocate: Allocate, items: number, capacity: number, times?: number) => void {
  const [list, slots, table, buckets] = [
    named('System.Collections.ArrayList'),
    array(OBJECT_TYPE),
    named(HASHTABLE),
    array(BUCKET),
  ];
  return (allocate, items, capacity, times = 1) => {
    allocate(list, 0, times);
    if (items + capacity > 0) allocate(slots, listCapacity(items, capacity), times);
    allocate(table, 0, times);
    allocate(buckets, hashtableBuckets(items, capacity), times);
  };
}

/** It keeps all that it was loaded from, and boxes each entry a second time. */
const orderedDictionary: Loader = {
  vanishes: true,
  rebuilds(context, fill = listAndTable(context)) {
    const { graph, runtime, row } = context;
    const { each, once } = measuredTotals(runtime).orderedDictionary;
    const entry = context.named('System.Collections.DictionaryEntry');
    const lump: Allocation = { kind: 'lump', row };
    return (record, allocate, items = itemsIn(context, record)) => {
      allocate(lump, scaledTotal(runtime, each + (record === graph.index.shape(record).firstRecord ? once : 0)));
      allocate(entry, 0, items);
      if (items === 0) return;
      fill(allocate, items, new Members(graph, record).natural('InitialCapacity') ?? 0);
      // On the current .NET, the empty one that was measured has an empty list and table already.
      if (runtime.family === 'net') fill(allocate, 0, 0, -1);
    };
  },
};

/** Mono gives a helper object to an exception that refers to others. */
const exception: Loader = {
  drops: (member, { family }) => member === 'ClassName' && family === 'net',
  rebuilds({ graph, runtime, named }, helper = named('System.Runtime.Serialization.SafeSerializationManager')) {
    return (record, allocate, members = new Members(graph, record)) => {
      if (isLikeMono(runtime) && (members.object('InnerException') || members.object('Data'))) allocate(helper);
    };
  },
};

const namesAndValues: Loader = {
  carriers: ['Keys', 'Values'],
  rebuilds(context, fill = listAndTable(context)) {
    const entry = context.named('System.Collections.Specialized.NameObjectCollectionBase+NameObjectEntry');
    return (record, allocate) => {
      const items = new Members(context.graph, record).natural('Count') ?? 0;
      fill(allocate, items, items);
      allocate(entry, 0, items);
    };
  },
};

const concurrentDictionary: Loader = {
  // Mono's, which has the other name, keeps its array.
  carriers: ['m_serializationArray'],
  doubt: 'Its buckets and locks depend on how its keys collide, and on the processors of the machine.',
  rebuilds(context) {
    const { named, array, args } = context;
    const [node, holder, lock] = [
      named(`${CONCURRENT}+Node`, ...args),
      named(`${CONCURRENT}+Tables`),
      named(OBJECT_TYPE.base),
    ];
    const [references, counts] = [OBJECT_TYPE, INT_TYPE].map(array);
    return (record, allocate) => {
      const members = new Members(context.graph, record);
      const saved = (name: string): number => members.natural(`_serialization${name}`, `m_serialization${name}`) ?? 0;
      const locks = saved('ConcurrencyLevel');
      allocate(node, 0, itemsIn(context, record));
      allocate(holder);
      allocate(references, saved('Capacity'));
      allocate(references, locks);
      allocate(counts, locks);
      allocate(lock, 0, locks);
    };
  },
};

const stringBuilder: Loader = {
  drops: (member) => member === 'm_StringValue',
  rebuilds({ graph, array }, buffer = array(typeOf('System.Char'))) {
    return (record, allocate) => allocate(buffer, new Members(graph, record).natural('Capacity') ?? 0);
  },
};

/** A delegate with several targets is one for each, and one more with an array of them. */
const delegate: Loader = {
  vanishes: true,
  drops: (member) => !member.startsWith('target'),
  doubt: 'A delegate is counted with its targets, as Mono loads it. .NET Core and later cannot load one.',
  rebuilds({ graph, runtime, named, array }) {
    const [one, data, list] = [named('System.MulticastDelegate'), named('System.DelegateData'), array(OBJECT_TYPE)];
    return (record, allocate) => {
      const methods = graph.index.shape(record).members.filter(({ name }) => name.startsWith('method')).length;
      allocate(one, 0, methods > 1 ? methods + 1 : 1);
      if (isLikeMono(runtime)) allocate(data, 0, methods);
      if (methods > 1) allocate(list, methods);
    };
  },
};

/** A Type, a method or DBNull: the runtime has one of each. */
const singleton: Loader = { vanishes: true, drops: () => true };
const CULTURE_DOUBT = "What a culture keeps in memory depends on the system's own tables, and on what is used of it.";

const LOADERS = new Map(
  Object.entries<Loader>({
    [DICTIONARY]: tables((args) => [INT_TYPE, typeOf(`${DICTIONARY}+Entry`, ...args)]),
    [generic('HashSet`1')]: tables((args) => [INT_TYPE, typeOf(generic('HashSet`1+Entry'), ...args)]),
    [HASHTABLE]: tables(() => [BUCKET]),
    [generic('LinkedList`1')]: nodes(generic('LinkedListNode`1')),
    [generic('SortedSet`1')]: nodes(generic('SortedSet`1+Node')),
    [CONCURRENT]: concurrentDictionary,
    'System.Collections.Specialized.OrderedDictionary': orderedDictionary,
    'System.Collections.Specialized.NameValueCollection': namesAndValues,
    'System.Text.StringBuilder': stringBuilder,
    [EXCEPTION]: exception,
    'System.Uri': {},
    'System.Globalization.CultureInfo': { doubt: CULTURE_DOUBT },
    'System.Globalization.CompareInfo': { doubt: CULTURE_DOUBT },
    'System.Data.DataTable': tableLoader(false),
    'System.Data.DataSet': tableLoader(true),
    [DELEGATE_HOLDER]: delegate,
    'System.UnitySerializationHolder': singleton,
    'System.Reflection.MemberInfoSerializationHolder': singleton,
  }),
);

export function loaderOf(graph: ObjectGraph, shape: Shape): Loader | undefined {
  if (shape.kind !== 'class') return undefined;
  return lineageOf(knownBaseOf(graph, shape)?.name ?? shape.type.base)
    .map((name) => LOADERS.get(name))
    .findLast(Boolean);
}
