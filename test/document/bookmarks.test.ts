import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { finish } from '../../src/bytes/task';
import { bookmarkBytes, findBookmark, findRows } from '../../src/document/bookmarks';
import type { BinaryDocument } from '../../src/document/document';
import { open, rowAt } from '../support/files';
import { NrbfWriter, orderArray, statsDictionary } from '../support/nrbf-writer';

const STATS = { health: 'full', gold: 'plenty', level: 'seven' };
const [before, after] = [STATS, { armor: 'a longer text before them', ...STATS }].map(statsDictionary);
const textAt = (file: BinaryDocument, { offset, length }: { offset: number; length: number }) =>
  Buffer.from(file.content.bytes.slice(offset, length)).toString();

describe('bookmarks', () => {
  it('find a row of Objects after an entry was inserted before it', () => {
    const { key, path } = rowAt(open(before), '["gold"]');
    for (const file of [open(after), open(gzipSync(after))]) {
      const found = finish(findBookmark(file, { key, path }))!;
      assert.equal(file.rowText({ tree: 'objects', key: found.keys.at(-1)! }).value, 'plenty');
      assert.equal(found.place.offset + found.place.length, after.indexOf('plenty') + 6);
    }
  });

  it('find open rows among raw members, and leave out those that are gone', () => {
    const [first, second] = [open('data/datatable-binary.bin'), open('data/datatable-xml.bin')];
    const rows = first.tree('objects').rows('0/0');
    const bookmarks = [rows[0], { key: '0/0/900', path: 'root[900]' }, { key: '0/0/1', path: 'root.$raw' }];
    const paths = finish(findRows(second, bookmarks)).map((key) => second.rowText({ tree: 'objects', key }).path);
    assert.deepEqual(paths, ['root[0]', 'root.$raw']);
  });

  it('find a row of Records, which takes its new length, and bytes within one', () => {
    const [first, second] = [open(before), open(statsDictionary({ armor: 'thin', ...STATS, gold: 'far more' }))];
    const place = { layer: 0, offset: before.indexOf('plenty'), length: 6 };
    const again = (bookmark: Parameters<typeof findBookmark>[1]) => finish(findBookmark(second, bookmark))!.place;
    const key = finish(first.locate('records', place)).at(-1);
    assert.equal(textAt(second, again(finish(bookmarkBytes(first, place, key)))), 'far more');
    const part = { layer: 0, offset: place.offset + 4, length: 2 };
    assert.equal(textAt(second, again(finish(bookmarkBytes(first, part)))), 'mo');
    const end = again(finish(bookmarkBytes(first, { layer: 0, offset: before.length - 1, length: 1 })));
    assert.equal(end.offset, second.content.bytes.length - 1);
  });

  it('find nothing where a half-written file lacks the value', () => {
    const place = { layer: 0, offset: before.indexOf('seven'), length: 5 };
    const { key, path } = rowAt(open(before), '["level"]');
    for (const length of [10, before.indexOf('plenty')])
      for (const bookmark of [{ key, path }, finish(bookmarkBytes(open(before), place))])
        assert.equal(finish(findBookmark(open(before.subarray(0, length)), bookmark)), null);
  });

  it('find the cell of a path in a sorted table, though other rows share its object', () => {
    const { tables } = open(orderArray(new NrbfWriter(), 1000)).data!;
    const request = { path: 'root', filter: 'Id >= 100', sort: { title: 'Id', isDescending: true } };
    const cell = finish(tables.cellAt(request, 'root[900].Customer.Name'));
    assert.deepEqual(cell, { position: 99, title: 'Customer.Name' });
    assert.equal(finish(tables.target(request, 99, 'Customer.Name')).rowPath, 'root[900]');
    for (const hidden of ['root[5].Id', 'root[1000]', 'rooted[1]'])
      assert.equal(finish(tables.cellAt(request, hidden)), null);
  });
});
