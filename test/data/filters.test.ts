import assert from 'node:assert/strict';
import { finish } from '../../src/bytes/task';
import type { BinaryDocument } from '../../src/document/document';
import { run } from '../support/cli';
import { loadReader, openAs } from '../support/csharp';
import { bytesOf, exported, open, plain } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';

function column(file: BinaryDocument, title: string, filter = '', path = 'root'): string[] {
  const rows = finish(file.data!.tables.rows({ path, filter }, 0, Infinity, [title]));
  return rows.map(({ cells }) => cells[0]!.text);
}

describe('a filter', () => {
  const orders = open('data/orders.bin');
  // 7001 is 2024-03-01 23:00 at -08:00, and 7002 is 2024-03-02 01:00 at +09:00.
  const zones = open('faults/zones.bin');

  for (const [filter, ids] of Object.entries({
    'At > 2024-03-02T00:00:00Z': ['7001'],
    'At = 2024-03-02 07:00Z': ['7001'],
    'At = 2024-03-01 17:00:00+01:00': ['7002'],
    'At < 2024-03-01 16:00:00.0000001Z': ['7002'],
    'At > 2024-03-01 16:00:00Z': ['7001'],
    'At = 2024-3-2': ['7002'],
    'At = 2024/3/2 1:00': ['7002'],
  }))
    it(`keeps to zones and clocks in ${filter}`, () => assert.deepEqual(column(zones, 'Id', filter), ids));

  it('finds a time that is typed as its cell shows it', () => {
    for (const [file, title] of [
      [zones, 'At'],
      [orders, 'Placed'],
    ] as const) {
      const [shown] = column(file, title);
      for (const filter of [`${title} = ${shown}`, `${title} ~ ${shown}`, shown])
        assert.deepEqual([...new Set(column(file, title, filter))], [shown], filter);
    }
  });

  it('takes commas between thousands', () => {
    assert.deepEqual(column(orders, 'Total', 'Total = 9,999.99'), ['9999.99']);
  });

  it('says why a value cannot be in a column', () => {
    for (const [filter, reason] of Object.entries({
      'Status = Paid': /Status is an enum, and the file holds its numbers but not names such as "Paid"/,
      'Status != Paid': /Status is an enum/,
      'Total = 19,5': /Total holds numbers, such as [\d.]+, and "19,5" is not one/,
      'Placed = 13/8/2024': /Placed holds times, such as \d{4}-/,
      'Placed = 2024-02-30': /Placed holds times/,
    }))
      assert.throws(() => column(orders, 'Id', filter), reason);
  });

  it('finds text in a column that starts with numbers', () => {
    const mixed = open(new NrbfWriter().header().objectArray(1, 2).u8(8, INT32).i32(1).string(2, 'one').end());
    assert.deepEqual(column(mixed, 'Value', 'Value = one'), ['one']);
  });

  it("takes an enum's name under a layout", async () => {
    await loadReader();
    const file = openAs(bytesOf([1, 0, 1]), 'class Bag { [ToEnd] Kind[] Kinds; } enum Kind : byte { Sword, Shield }');
    for (const filter of ['Value = sword', 'Value = 0 Sword', 'swo'])
      assert.deepEqual(column(file, 'Value', filter, 'Kinds'), ['0 Sword']);
  });
});

describe('export --where', () => {
  it('keeps the rows that pass, as CSV or as plain JSON', () => {
    const where = ['export', 'faults/zones.bin', '--where', 'At > 2024-03-02T00:00:00Z'];
    assert.equal(run([...where, '--csv']).stdout, 'Id,At\r\n7001,2024-03-01T23:00:00.0000000-08:00\r\n');
    assert.deepEqual(JSON.parse(run([...where, '--plain']).stdout), [
      { Id: 7001, At: '2024-03-01T23:00:00.0000000-08:00' },
    ]);
  });

  it('keeps the keys of a dictionary, and rows that lie on a cycle', () => {
    const save = open('nrbf/game-save.dat');
    const kept = (path: string, where: string) => JSON.parse(exported(save, { form: 'plain', path, where }));
    assert.deepEqual(kept('Players[0].Stats', 'Key = gold'), { gold: 1746 });
    const name = plain(save, 'Players[3].Name');
    assert.deepEqual(
      kept('Players', `Name = ${name}`).map(({ Name }: { Name: string }) => Name),
      [JSON.parse(name)],
    );
  });

  it('is a wrong call with another form, or with a filter that cannot be used', () => {
    for (const [flags, reason] of [
      ['--where Id=1', /needs --csv or --plain/],
      ['--csv --where Nope=1', /No column is called "Nope"/],
    ] as const) {
      const { status, stderr, stdout } = run(`export faults/zones.bin ${flags}`);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, reason);
    }
  });
});
