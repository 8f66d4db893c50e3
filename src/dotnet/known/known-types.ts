import type { Shape } from '../../decoders/nrbf/shapes';
import { dataSet, dataTable } from '../tables/tables';
import { splitMember } from '../twins';
import { bytesIn, memoryStream } from './blobs';
import { bitList, hybridDictionary, linkedPairs, namesAndValues, wrapped } from './collections';
import { color } from './colors';
import { imageList } from './image-list';
import type { KnownReader } from './reader';
import { ipAddress, singleton, textIn, uri } from './texts';

/** A type that users know as something other than its members. */
export interface KnownType {
  types?: string[];
  /** Members that together mark a subclass. */
  marks?: string[];
  /** In a class that writes itself, the members that are not a subclass's own. */
  written?: RegExp;
  read: KnownReader;
}

const specialized = (name: string): string => `System.Collections.Specialized.${name}`;
const TABLE_MEMBERS = /^(DataSet\.|DataTable[._]|Xml(Schema|DiffGram)$)/;

// prettier-ignore
const KNOWN_TYPES: KnownType[] = [
  { types: ['System.Data.DataSet'], marks: ['DataSet.RemotingVersion'], written: TABLE_MEMBERS, read: dataSet },
  { types: ['System.Data.DataTable'], marks: ['DataTable.RemotingVersion'], written: TABLE_MEMBERS, read: dataTable },
  { types: [specialized('ListDictionary'), 'System.Collections.ListDictionaryInternal'], marks: ['ListDictionary+head'], read: linkedPairs },
  { types: [specialized('HybridDictionary')], marks: ['HybridDictionary+hashtable'], read: hybridDictionary },
  { types: [specialized('NameValueCollection')], marks: ['ReadOnly', 'Count', 'Keys', 'Values'], read: namesAndValues,
    written: /^(ReadOnly|HashProvider|(Key)?Comparer|Count|Keys|Values|Version)$/ },
  ...['CollectionBase+list', 'CollectionBase+_list', 'ReadOnlyCollectionBase+list', 'ReadOnlyCollectionBase+_list',
    'DictionaryBase+hashtable', 'DictionaryBase+_hashtable'].map((name) => ({ marks: [name], read: wrapped(name) })),
  { types: ['System.ComponentModel.BindingList`1'], read: wrapped('items') },
  { types: ['ArrayList+SyncArrayList', 'ArrayList+ReadOnlyArrayList', 'ArrayList+FixedSizeArrayList', 'ArrayList+IListWrapper',
    'ArrayList+SyncIList', 'ArrayList+ReadOnlyList', 'ArrayList+FixedSizeList', 'SortedList+SyncSortedList', 'Queue+SynchronizedQueue',
    'Stack+SyncStack', 'Hashtable+SyncHashtable'].map((name) => `System.Collections.${name}`), read: wrapped('_list', '_q', '_s', 'ParentTable') },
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

export function knownTypeOf(shape: Shape): KnownType | undefined {
  const names = new Set(shape.members.map(({ name }) => name));
  return (
    KNOWN_TYPES.find(({ types }) => types?.includes(shape.type.base)) ??
    KNOWN_TYPES.find(({ marks }) => marks?.every((name) => names.has(name)))
  );
}

/** Whether a member belongs to the known type itself, and not to a subclass of it. */
export function isBookkeeping(shape: Shape, member: string, known?: KnownType): boolean {
  if (known?.types?.includes(shape.type.base)) return true;
  return known?.written?.test(member) ?? COLLECTION_BASES.test(splitMember(member).base ?? '');
}
