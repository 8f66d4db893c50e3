import type { ObjectGraph } from '../data/graph';
import { Members } from '../data/members';
import { splitMember } from '../data/twins';
import type { Shape } from '../records/shapes';
import { dataSet, dataTable } from '../tables/tables';
import { bytesIn, memoryStream } from './blobs';
import { concurrentStack, fsharpList, listDictionary } from './chains';
import { isNamedAsCollection } from './collection-shapes';
import { bitList, hybridDictionary, namesAndValues, wrapped } from './collections';
import { color } from './colors';
import { isLinkedList, isSortedSet, itemsIn, pairsIn } from './copied';
import { imageList } from './image-list';
import type { KnownReader } from './reader';
import { SQL_TYPES } from './sql-types';
import { ipAddress, singleton, textIn, uri } from './texts';
import { rangeOf, sideOf } from './views';

/** A type that users know as something other than its members. */
export interface KnownType {
  types?: string[];
  /** Members that together mark a subclass. */
  marks?: string[];
  /** Where other classes may have those members too: what must hold for each object of the class. */
  confirm?(members: Members): boolean;
  /** In a class that writes itself, the members that are not a subclass's own. */
  written?: RegExp;
  read: KnownReader;
}

const specialized = (name: string): string => `System.Collections.Specialized.${name}`;
const TABLE_MEMBERS = /^(DataSet\.|DataTable[._]|(Xml(Schema|DiffGram)|SchemaSerializationMode\.DataSet)$)/;
const collections = (...names: string[]): string[] => names.map((name) => `System.Collections.${name}`);
const viewsOf = (side: string): string[] =>
  collections(
    ...['Generic.Dictionary`2', 'Generic.SortedDictionary`2', 'Hashtable'].map((name) => `${name}+${side}Collection`),
    ...['Generic.SortedList`2', 'SortedList'].map((name) => `${name}+${side}List`),
  );

// prettier-ignore
const KNOWN_TYPES: KnownType[] = [
  { types: ['System.Data.DataSet'], marks: ['DataSet.RemotingVersion'], written: TABLE_MEMBERS, read: dataSet },
  { types: ['System.Data.DataTable'], marks: ['DataTable.RemotingVersion'], written: TABLE_MEMBERS, read: dataTable },
  { types: [specialized('ListDictionary'), 'System.Collections.ListDictionaryInternal'], marks: ['ListDictionary+head'], read: listDictionary },
  { types: [specialized('HybridDictionary')], marks: ['HybridDictionary+hashtable'], read: hybridDictionary },
  { types: [specialized('NameValueCollection')], marks: ['ReadOnly', 'Count', 'Keys', 'Values'], read: namesAndValues,
    written: /^(ReadOnly|HashProvider|(Key)?Comparer|Count|Keys|Values|Version)$/ },
  ...['CollectionBase+list', 'CollectionBase+_list', 'ReadOnlyCollectionBase+list', 'ReadOnlyCollectionBase+_list',
    'DictionaryBase+hashtable', 'DictionaryBase+_hashtable'].map((name) => ({ marks: [name], read: wrapped(name) })),
  { types: ['System.ComponentModel.BindingList`1'], read: wrapped('items') },
  { types: ['ArrayList+SyncArrayList', 'ArrayList+ReadOnlyArrayList', 'ArrayList+FixedSizeArrayList', 'ArrayList+IListWrapper',
    'ArrayList+SyncIList', 'ArrayList+ReadOnlyList', 'ArrayList+FixedSizeList', 'SortedList+SyncSortedList', 'Queue+SynchronizedQueue',
    'Stack+SyncStack', 'Hashtable+SyncHashtable'].map((name) => `System.Collections.${name}`), read: wrapped('_list', '_q', '_s', 'ParentTable') },
  { types: ['System.ArraySegment`1'], read: rangeOf('_array', '_offset', '_count') },
  { types: collections('ArrayList+Range'), read: rangeOf('_baseList', '_baseIndex', '_baseSize') },
  { types: viewsOf('Key'), read: sideOf('key') },
  { types: viewsOf('Value'), read: sideOf('value') },
  { types: ['Key', 'Value'].flatMap((side) => collections(`ObjectModel.ReadOnlyDictionary\`2+${side}Collection`)),
    read: wrapped('_collection', 'm_collection') },
  { types: collections('Concurrent.ConcurrentStack`1'), read: concurrentStack },
  { types: collections('Concurrent.ConcurrentQueue`1', 'Concurrent.ConcurrentBag`1'), read: itemsIn('m_serializationArray') },
  { types: ['Microsoft.FSharp.Collections.FSharpList`1'], read: fsharpList },
  { types: ['Microsoft.FSharp.Collections.FSharpSet`1'], read: itemsIn('serializedData') },
  { types: ['Microsoft.FSharp.Collections.FSharpMap`2'], read: pairsIn('serializedData') },
  { types: collections('Generic.SortedSet`1+TreeSubSet'), marks: ['Count', 'Comparer', 'Version'], confirm: isSortedSet,
    written: /^(Count|Comparer|Version|Items)$/, read: itemsIn('Items') },
  { marks: ['Version', 'Count', 'Data'], confirm: isLinkedList, written: /^(Version|Count|Data)$/, read: itemsIn('Data') },
  { marks: ['KeyComparer', 'ReadOnly', 'InitialCapacity', 'ArrayList'],
    written: /^(KeyComparer|ReadOnly|InitialCapacity|ArrayList)$/, read: pairsIn('ArrayList') },
  ...Object.entries(SQL_TYPES).map(([name, read]) => ({ types: [`System.Data.SqlTypes.${name}`], read })),
  { types: ['System.Collections.BitArray'], read: bitList },
  { types: ['System.Text.StringBuilder'], read: textIn('m_StringValue') },
  { types: ['System.Uri'], read: uri },
  { types: ['System.Globalization.CultureInfo'], read: textIn('m_name', '_name') },
  { types: ['System.Net.IPAddress'], read: ipAddress },
  { types: ['System.UnitySerializationHolder'], read: singleton },
  { types: ['System.Drawing.Color'], read: color },
  { types: ['System.IO.MemoryStream'], read: memoryStream },
  { types: ['System.Drawing.Bitmap', 'System.Drawing.Image', 'System.Drawing.Imaging.Metafile'], read: bytesIn('Data') },
  { types: ['System.Drawing.Icon'], read: bytesIn('IconData') },
  { types: ['System.Windows.Forms.Cursor'], read: bytesIn('CursorData') },
  { types: ['System.Windows.Forms.ImageListStreamer'], read: imageList },
];

/** The base classes whose fields only keep a collection going. */
const COLLECTION_BASES =
  /^((ReadOnly)?(Observable)?Collection`1|BindingList`1|KeyedCollection`2|(ReadOnly)?CollectionBase|DictionaryBase|(List|Hybrid)Dictionary)$/;

export function knownTypeOf(graph: ObjectGraph, shape: Shape): KnownType | undefined {
  const named = KNOWN_TYPES.find(({ types }) => types?.includes(shape.type.base));
  if (named || isNamedAsCollection(shape)) return named;
  const names = new Set(shape.members.map(({ name }) => name));
  const marked = KNOWN_TYPES.filter(({ marks }) => marks?.every((name) => names.has(name)));
  return marked.find(({ confirm }) => !confirm || holdsForEach(graph, shape, confirm));
}

function holdsForEach(graph: ObjectGraph, shape: Shape, test: (members: Members) => boolean): boolean {
  const { index } = graph;
  for (let record = shape.firstRecord, seen = 0; seen < shape.instances && record < index.count; record++) {
    if (index.shape(record) !== shape) continue;
    if (!test(new Members(graph, record))) return false;
    seen++;
  }
  return true;
}

/** Whether a member belongs to the known type itself, and not to a subclass of it. */
export function isBookkeeping(shape: Shape, member: string, known?: KnownType): boolean {
  if (known?.types?.includes(shape.type.base)) return true;
  return known?.written?.test(member) ?? COLLECTION_BASES.test(splitMember(member).base ?? '');
}
