// Every .NET type of which ByteLens knows more than a stream says. To add a type, add one entry to KNOWN_TYPES.
// The lookups in this list are in known-types.ts.
import {
  ARRAY_LIST,
  COLLECTION,
  CONCURRENT_DICTIONARY,
  DICTIONARY,
  HASH_SET,
  HASHTABLE,
  LINKED_LIST,
  LIST,
  OBSERVABLE_COLLECTION,
  QUEUE,
  READ_ONLY_COLLECTION,
  SORTED_DICTIONARY,
  SORTED_LIST,
  SORTED_SET,
  STACK,
  TREE_SET,
} from '../../../dotnet/heap/grown-collections';
import { BIG_INTEGER } from '../../../dotnet/primitives';
import { NULLABLE } from '../../../dotnet/type-names';
import type { Members } from '../data/members';
import {
  concurrentDictionaryLoader,
  hashedLoader,
  linkedLoader,
  nameValueLoader,
  orderedDictionaryLoader,
} from '../heap/collection-loaders';
import type { Loader } from '../heap/loader';
import {
  cultureLoader,
  delegateLoader,
  exceptionLoader,
  singletonLoader,
  stringBuilderLoader,
  uriLoader,
} from '../heap/object-loaders';
import { dataSetLoader, dataTableLoader } from '../heap/table-loader';
import { dataSet, dataTable } from '../tables/tables';
import { bytesIn, memoryStream } from './blobs';
import { concurrentStack, fsharpList, listDictionary } from './chains';
import type { CollectionSpec } from './collection-shapes';
import { bitList, hybridDictionary, namesAndValues, wrapped } from './collections';
import { color } from './colors';
import { isLinkedList, isSortedSet, itemsIn, pairsIn } from './copied';
import { imageList } from './image-list';
import type { KnownReader } from './reader';
import * as scalars from './scalar-readers';
import { SQL_TYPES } from './sql-types';
import { ipAddress, singleton, textIn, uri } from './texts';
import { keysOrValuesOf, rangeOf } from './views';

/**
 * An entry has at most one of `collection`, `scalar` and `read`, and without any its objects show as their members.
 * The first two apply to both dialects of the data, and `read` only to the plain one.
 */
export interface KnownType {
  /** Full names, without type arguments. Empty for an abstract class, which a stream holds only as a subclass. */
  names: string[];
  /** Where a collection keeps its items. Of several specs, the first that matches the class's members applies. */
  collection?: CollectionSpec[];
  scalar?: scalars.ScalarReader;
  read?: KnownReader;
  /** A `collection` needs this only where neither its `signature` nor `Base+field` members identify a subclass. */
  subclass?: SubclassRule;
  /** Without one, an object takes on the heap what its members take. */
  loader?: Loader;
}

/** A stream does not say what a class derives from, so a subclass is recognised by its members. */
export interface SubclassRule {
  /** A subclass has all of these. */
  members: string[];
  /** Where unrelated classes may have those members too: what must also hold for each object of the class. */
  confirm?(members: Members): boolean;
  /** For a type that writes itself: all the members that it writes. The others are the subclass's own. */
  written?: RegExp;
  /** On the heap, a subclass counts as this type and its own members, and not as the members that were written. */
  loadsAsBase?: true;
}

export const DELEGATE_HOLDER = 'System.DelegateSerializationHolder';

const TABLE_MEMBERS = /^(DataSet\.|DataTable[._]|(Xml(Schema|DiffGram)|SchemaSerializationMode\.DataSet)$)/;
const EXCEPTION_MEMBERS =
  /^(ClassName|Message|Data|InnerException|HelpURL|(Remote)?StackTraceString|RemoteStackIndex|ExceptionMethod|HResult|Source|WatsonBuckets|SafeSerializationManager|CLR_SafeSerializationManager_RealType)$/;

const collections = (...names: string[]): string[] => names.map((name) => `System.Collections.${name}`);

/** The classes behind the `Keys` or the `Values` of the dictionaries. */
function viewNames(side: 'Key' | 'Value'): string[] {
  return [
    ...[DICTIONARY, SORTED_DICTIONARY, HASHTABLE].map((name) => `${name}+${side}Collection`),
    ...[SORTED_LIST, ...collections('SortedList')].map((name) => `${name}+${side}List`),
  ];
}

/** An abstract class that keeps its items in the collection in this member. */
function abstractWrapper(member: string): KnownType {
  return { names: [], subclass: { members: [member] }, read: wrapped(member) };
}

/** Where the members of a class would make it a subclass of several types, the earlier entry wins. */
export const KNOWN_TYPES: readonly KnownType[] = [
  // Tables
  {
    names: ['System.Data.DataSet'],
    read: dataSet,
    subclass: { members: ['DataSet.RemotingVersion'], written: TABLE_MEMBERS, loadsAsBase: true },
    loader: dataSetLoader,
  },
  {
    names: ['System.Data.DataTable'],
    read: dataTable,
    subclass: { members: ['DataTable.RemotingVersion'], written: TABLE_MEMBERS, loadsAsBase: true },
    loader: dataTableLoader,
  },

  // Collections that need a reader of their own
  {
    names: collections('Specialized.ListDictionary', 'ListDictionaryInternal'),
    read: listDictionary,
    subclass: { members: ['ListDictionary+head'] },
  },
  {
    names: collections('Specialized.HybridDictionary'),
    read: hybridDictionary,
    subclass: { members: ['HybridDictionary+hashtable'] },
  },
  {
    names: collections('Specialized.NameValueCollection'),
    read: namesAndValues,
    subclass: {
      members: ['ReadOnly', 'Count', 'Keys', 'Values'],
      written: /^(ReadOnly|HashProvider|(Key)?Comparer|Count|Keys|Values|Version)$/,
      loadsAsBase: true,
    },
    loader: nameValueLoader,
  },
  { names: collections('Concurrent.ConcurrentStack`1'), read: concurrentStack },
  {
    names: collections('Concurrent.ConcurrentQueue`1', 'Concurrent.ConcurrentBag`1'),
    read: itemsIn('m_serializationArray'),
  },
  { names: collections('BitArray'), read: bitList },
  { names: ['Microsoft.FSharp.Collections.FSharpList`1'], read: fsharpList },
  { names: ['Microsoft.FSharp.Collections.FSharpSet`1'], read: itemsIn('serializedData') },
  { names: ['Microsoft.FSharp.Collections.FSharpMap`2'], read: pairsIn('serializedData') },

  // Wrappers around another collection, and views of a part of one
  abstractWrapper('CollectionBase+list'),
  abstractWrapper('CollectionBase+_list'),
  abstractWrapper('ReadOnlyCollectionBase+list'),
  abstractWrapper('ReadOnlyCollectionBase+_list'),
  abstractWrapper('DictionaryBase+hashtable'),
  abstractWrapper('DictionaryBase+_hashtable'),
  { names: ['System.ComponentModel.BindingList`1'], read: wrapped('items') },
  {
    names: collections(
      'ArrayList+SyncArrayList',
      'ArrayList+ReadOnlyArrayList',
      'ArrayList+FixedSizeArrayList',
      'ArrayList+IListWrapper',
      'ArrayList+SyncIList',
      'ArrayList+ReadOnlyList',
      'ArrayList+FixedSizeList',
      'SortedList+SyncSortedList',
      'Queue+SynchronizedQueue',
      'Stack+SyncStack',
      'Hashtable+SyncHashtable',
    ),
    read: wrapped('_list', '_q', '_s', 'ParentTable'),
  },
  { names: ['System.ArraySegment`1'], read: rangeOf('_array', '_offset', '_count') },
  { names: [`${ARRAY_LIST}+Range`], read: rangeOf('_baseList', '_baseIndex', '_baseSize') },
  { names: [`${SORTED_SET}+TreeSubSet`], read: itemsIn('Items') },
  { names: viewNames('Key'), read: keysOrValuesOf('key') },
  { names: viewNames('Value'), read: keysOrValuesOf('value') },
  {
    names: collections(
      'ObjectModel.ReadOnlyDictionary`2+KeyCollection',
      'ObjectModel.ReadOnlyDictionary`2+ValueCollection',
    ),
    read: wrapped('_collection', 'm_collection'),
  },

  // Collections that a spec describes
  { names: [LIST, ARRAY_LIST], collection: [{ items: ['_items'], size: ['_size'] }] },
  { names: [QUEUE, ...collections('Queue')], collection: [{ items: ['_array'], size: ['_size'], head: ['_head'] }] },
  {
    names: [STACK, ...collections('Stack')],
    collection: [{ items: ['_array', 'contents'], size: ['_size', 'count'], reversed: true }],
  },
  {
    names: [HASH_SET],
    collection: [
      {
        items: ['Elements'],
        unordered: true,
        rebuilt: true,
        capacity: ['Capacity'],
        signature: ['Version', 'Comparer', 'Capacity'],
      },
    ],
    loader: hashedLoader(HASH_SET),
  },
  {
    names: [SORTED_SET, TREE_SET],
    collection: [{ items: ['Items'], rebuilt: true }],
    subclass: {
      members: ['Count', 'Comparer', 'Version'],
      confirm: isSortedSet,
      written: /^(Count|Comparer|Version|Items)$/,
    },
    loader: linkedLoader(SORTED_SET),
  },
  {
    names: [LINKED_LIST],
    collection: [{ items: ['Data', 'DataArray'], rebuilt: true }],
    subclass: { members: ['Version', 'Count', 'Data'], confirm: isLinkedList, written: /^(Version|Count|Data)$/ },
    loader: linkedLoader(LINKED_LIST),
  },
  {
    names: [HASHTABLE],
    collection: [
      {
        keys: ['Keys'],
        values: ['Values'],
        unordered: true,
        rebuilt: true,
        capacity: ['HashSize'],
        signature: ['LoadFactor', 'Version', 'HashSize'],
      },
    ],
    loader: hashedLoader(HASHTABLE),
  },
  {
    names: [DICTIONARY],
    collection: [
      {
        items: ['KeyValuePairs'],
        pairs: true,
        unordered: true,
        rebuilt: true,
        capacity: ['HashSize'],
        signature: ['Version', 'Comparer', 'HashSize'],
      },
    ],
    loader: hashedLoader(DICTIONARY),
  },
  {
    names: [SORTED_LIST, ...collections('SortedList')],
    collection: [
      { keys: ['keys'], values: ['values'], size: ['_size'] },
      { items: ['table'], size: ['inUse'], pairs: true },
    ],
  },
  { names: [SORTED_DICTIONARY], collection: [{ inner: ['_set'], pairs: true }] },
  {
    names: [CONCURRENT_DICTIONARY],
    collection: [{ items: ['m_serializationArray', '_serializationArray'], pairs: true, unordered: true }],
    loader: concurrentDictionaryLoader,
  },
  {
    names: collections('Specialized.OrderedDictionary'),
    collection: [{ items: ['ArrayList'], pairs: true }],
    subclass: {
      members: ['KeyComparer', 'ReadOnly', 'InitialCapacity', 'ArrayList'],
      written: /^(KeyComparer|ReadOnly|InitialCapacity|ArrayList)$/,
    },
    loader: orderedDictionaryLoader,
  },
  { names: collections('Specialized.StringCollection'), collection: [{ inner: ['data'] }] },
  { names: collections('Specialized.StringDictionary'), collection: [{ inner: ['contents'] }] },
  { names: [COLLECTION, OBSERVABLE_COLLECTION], collection: [{ inner: ['items', 'Collection`1+items'] }] },
  {
    names: [READ_ONLY_COLLECTION, ...collections('ObjectModel.ReadOnlyObservableCollection`1')],
    collection: [{ inner: ['list', 'ReadOnlyCollection`1+list'] }],
  },
  { names: collections('ObjectModel.ReadOnlyDictionary`2'), collection: [{ inner: ['m_dictionary'] }] },

  // Single values
  { names: ['System.Guid'], scalar: scalars.guid },
  { names: ['System.DateTime'], scalar: scalars.dateTime },
  { names: ['System.DateTimeOffset'], scalar: scalars.dateTimeOffset },
  { names: ['System.TimeSpan'], scalar: scalars.timeSpan },
  { names: ['System.Decimal'], scalar: scalars.decimal },
  { names: [BIG_INTEGER], scalar: scalars.bigInteger },
  { names: ['System.Version'], scalar: scalars.version },
  { names: [NULLABLE], scalar: scalars.nullable },
  ...Object.entries(SQL_TYPES).map(([name, read]) => ({ names: [`System.Data.SqlTypes.${name}`], read })),
  { names: ['System.Text.StringBuilder'], read: textIn('m_StringValue'), loader: stringBuilderLoader },
  { names: ['System.Uri'], read: uri, loader: uriLoader },
  { names: ['System.Globalization.CultureInfo'], read: textIn('m_name', '_name'), loader: cultureLoader },
  { names: ['System.Net.IPAddress'], read: ipAddress },
  { names: ['System.UnitySerializationHolder'], read: singleton, loader: singletonLoader },
  { names: ['System.Drawing.Color'], read: color },

  // Bytes and pictures
  { names: ['System.IO.MemoryStream'], read: memoryStream },
  {
    names: ['System.Drawing.Bitmap', 'System.Drawing.Image', 'System.Drawing.Imaging.Metafile'],
    read: bytesIn('Data'),
  },
  { names: ['System.Drawing.Icon'], read: bytesIn('IconData') },
  { names: ['System.Windows.Forms.Cursor'], read: bytesIn('CursorData') },
  { names: ['System.Windows.Forms.ImageListStreamer'], read: imageList },

  // Types that show as their members, and are something else on the heap
  {
    names: ['System.Exception'],
    subclass: { members: ['ClassName', 'InnerException', 'HResult'], written: EXCEPTION_MEMBERS, loadsAsBase: true },
    loader: exceptionLoader,
  },
  { names: ['System.Globalization.CompareInfo'], loader: cultureLoader },
  { names: [DELEGATE_HOLDER], loader: delegateLoader },
  { names: ['System.Reflection.MemberInfoSerializationHolder'], loader: singletonLoader },
];
