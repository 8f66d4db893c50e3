import type { Bytes } from '../../../bytes/bytes';
import type { Fields } from '../../../decode/fields';
import { RESOURCES_MAGIC, resourceTable, type ResourceTable } from '../../../dotnet/resources/resource-table';

/** A file type that keeps NRBF streams among bytes of its own. */
export interface Container {
  name: string;
  title: string;
  magic: string;
  /** What the bytes between and after the streams are. */
  otherBytes: string;
  header(f: Fields): void;
  /** The names that it gives to what it holds. */
  table?(bytes: Bytes): ResourceTable;
}

const CONTAINERS: Container[] = [
  {
    name: 'pdn',
    title: 'Paint.NET header',
    magic: 'PDN3',
    otherBytes: 'Pixel data',
    header(f) {
      f.text('Magic', 4, 'latin1');
      f.longText('Xml', f.unsigned('XmlLength', 3), 'utf8', 'The image size and a thumbnail');
      f.blob('Marker', 2, { meaning: '00 01: the stream that follows is not compressed' });
    },
  },
  {
    name: 'resources',
    title: '.resources header',
    magic: RESOURCES_MAGIC,
    otherBytes: 'Other resources',
    table: resourceTable,
    header(f) {
      f.blob('Magic', 4, { meaning: '0xBEEFCACE' });
      f.int32('HeaderVersion');
      f.blob('ReaderTypes', f.u32('HeaderLength'), { meaning: 'The classes that read this file' });
      f.int32('Version');
      f.int32('ResourceCount');
      f.int32('TypeCount');
      f.blob('Tables', f.left, {
        meaning: 'Type names, resource names, their positions, and resources of other kinds',
      });
    },
  },
];

export function containerOf(bytes: Bytes): Container | undefined {
  return CONTAINERS.find((container) => bytes.matches(0, container.magic));
}
