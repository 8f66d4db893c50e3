import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finish } from '../../src/bytes/task';
import { tablesNear } from '../../src/data/table/candidates';
import type { BinaryDocument } from '../../src/document/document';
import { parse } from '../../src/library';
import { exported, fixture, gathered, lines, open, plain, rawBytes } from '../support/files';
import { INT32, NrbfWriter } from '../support/nrbf-writer';

const stream = () => new NrbfWriter().header();
const csv = (file: BinaryDocument, path?: string) => exported(file, { form: 'csv', path }).split('\r\n');

function shown(file: BinaryDocument, { filter = '', sort = '', path = 'root' }): string[] {
  const request = {
    path,
    filter,
    sort: sort ? { title: sort.replace(/^-/, ''), isDescending: sort[0] === '-' } : undefined,
  };
  return finish(file.data!.tables.rows(request, 0, Infinity, [])).map(({ label }) => label);
}

function boxes(values: (string | number | bigint | null)[]): BinaryDocument {
  const writer = stream().objectArray(1, values.length);
  const raw = Buffer.alloc(8);
  values.forEach((value, i) => {
    if (value === null) return writer.u8(10);
    if (typeof value === 'string') return writer.string(i + 2, value);
    if (typeof value === 'number') raw.writeDoubleLE(value);
    else raw.writeBigInt64LE(value);
    return writer.u8(8, typeof value === 'number' ? 6 : 9, ...raw);
  });
  return open(writer.end());
}

describe('a table', () => {
  const orders = open('data/orders.bin');
  const all: { Total: number; Placed: string; Note: string | null; Customer: { City: string } }[] = JSON.parse(
    plain(orders),
  );
  const rowsWhere = (holds: (order: (typeof all)[number]) => unknown) =>
    all.flatMap((order, i) => (holds(order) ? String(i) : []));

  it('has a column for each member, nested ones too, in member order', () => {
    assert.equal(csv(orders)[0], 'Id,Customer.Name,Customer.City,Total,Placed,Status,Gift,Note');
    const [header, first] = csv(open('nrbf/game-save.dat'), 'Players');
    assert.match(header, /^Name,Position.X,.*,Bag,Friend.Name,.*,Friend.Friend,.*,Stats.health,Stats.gold$/);
    assert.match(first, /,"\[\{""Name"":""basket"".*""Owner"":\{""\$ref"":""root\.Players\[0\]""\}\}\]",/);
  });

  it('makes rows of a dictionary and of a rectangular array, and knows the columns of an empty DataTable', () => {
    assert.deepEqual(csv(open('data/listdictionary.bin')), ['Key,Value', 'dragon19,3380', 'kettle48z,8511']);
    assert.deepEqual(csv(open('data/s-single-rank2.bin')), ['[0],[1]', '1,2', '3,2501']);
    const empty = lines('known/net.jsonl').lastIndexOf('[]') + 1;
    assert.deepEqual(csv(open('known/net.bin'), `["Stream ${empty}"]`), ['Id,Name,Qty']);
  });

  it('finds a column that only its last row has', () => {
    const writer = stream()
      .objectArray(1, 2000)
      .u8(14)
      .i32(1999)
      .systemClass(2, 'T', [['Late', INT32]])
      .i32(7);
    const { tables } = open(writer.end()).data!;
    const titles = (scansAll: boolean) => finish(tables.describe({ path: 'root', filter: '' }, scansAll));
    assert.equal(titles(false).isScanned, false);
    assert.deepEqual(
      titles(true).columns.map(({ title }) => title),
      ['Late'],
    );
  });

  it('keeps a formula text, and quotes as RFC 4180 says', () => {
    const cells = ['=1+1', ' @SUM(A1)', '-2', 'a,"b"\nc', '', null, -2, `+${'x'.repeat(2000)}`];
    assert.deepEqual(csv(boxes(cells)).slice(1), [
      "'=1+1",
      "' @SUM(A1)",
      "'-2",
      '"a,""b""\nc"',
      '""',
      '""',
      '-2',
      `"'${cells[7]}"`,
    ]);
  });

  it('says what can be exported where the value is no table', () => {
    assert.throws(() => csv(orders, '[0]'), /CSV is for a list, a dictionary or a table, and \[0\] is Order/);
    assert.throws(
      () => csv(open('nrbf/game-save.dat'), 'Players[0]'),
      /Give the path of one: .*Players\[0\].Bag \(1 row\)/,
    );
    assert.throws(() => rawBytes(open('known/form.resx')), /Give the path of one: root\["\$this.Icon"\]/);
  });

  it('sorts as a stable comparison sort does, with empty cells last', () => {
    const near = fc.bigInt(2n ** 62n, 2n ** 62n + 9n);
    const value = fc.oneof(
      fc.double({ noNaN: true, min: -1e9, max: 1e9 }),
      fc.integer({ min: -3, max: 3 }),
      near,
      fc.constant(null),
      fc.stringMatching(/^(item )?[a-cA-Cé]{0,7}$/),
    );
    fc.assert(
      fc.property(
        fc.array(value, { minLength: 1, maxLength: 3000, size: 'max' }),
        fc.boolean(),
        (values, isDescending) => {
          const key = (i: number) => (typeof values[i] === 'string' ? values[i].toLowerCase() : values[i]!);
          const order = (a: number, b: number) =>
            Number(typeof key(a) === 'string') - Number(typeof key(b) === 'string') ||
            (key(a) < key(b) ? -1 : Number(key(a) > key(b)));
          const expected = [...values.keys()].sort(
            (a, b) =>
              Number(values[a] === null) - Number(values[b] === null) ||
              (values[a] === null ? 0 : order(a, b) * (isDescending ? -1 : 1)),
          );
          assert.deepEqual(shown(boxes(values), { sort: isDescending ? '-Value' : 'Value' }), expected.map(String));
        },
      ),
      { seed: 1, numRuns: 30 },
    );
  });

  it('sorts by decimals, times and nested members', () => {
    assert.equal(shown(orders, { sort: '-Total' })[0], '3777');
    for (const [sort, key] of Object.entries({
      Placed: (i: number) => all[i].Placed,
      'Customer.City': (i: number) => all[i].Customer.City,
    }))
      assert.deepEqual(
        shown(orders, { sort }),
        [...all.keys()].sort((a, b) => key(a).localeCompare(key(b))).map(String),
      );
  });

  const FILTERS: Record<string, Parameters<typeof rowsWhere>[0]> = {
    'Total > 899': ({ Total }) => Total > 899,
    'total<=1.02': ({ Total }) => Total <= 1.02,
    'Customer.City = oslo and Total >= 890': ({ Customer, Total }) => Customer.City === 'Oslo' && Total >= 890,
    'Customer.City != "Oslo"': ({ Customer }) => Customer.City !== 'Oslo',
    'Placed = 2024-03': ({ Placed }) => Placed.startsWith('2024-03'),
    'Placed < 2024-01-02 10:15': ({ Placed }) => Placed < '2024-01-02T10:15',
    "Customer.City = 'Lima' or Customer.City = Oslo and Total > 800": ({ Customer: { City }, Total }) =>
      City === 'Lima' || (City === 'Oslo' && Total > 800),
    'Customer["City"] <> Lima || Total == 9999.99': ({ Customer, Total }) =>
      Customer.City !== 'Lima' || Total === 9999.99,
    'Note = null': ({ Note }) => Note === null,
    'Note ~ DOOR': ({ Note }) => Note?.includes('door'),
    kyo: ({ Customer }) => Customer.City === 'Kyoto',
  };
  for (const [filter, holds] of Object.entries(FILTERS)) {
    it(`filters by ${filter}`, () => {
      assert.ok(rowsWhere(holds).length > 0);
      assert.deepEqual(shown(orders, { filter }), rowsWhere(holds));
    });
  }

  it('compares 64-bit integers exactly, and explains a filter that it cannot use', () => {
    assert.deepEqual(shown(boxes([2n ** 62n, 2n ** 62n + 1n]), { filter: `Value > ${2n ** 62n}` }), ['1']);
    assert.deepEqual(shown(boxes(['a<b', 'c']), { filter: '"a<b"' }), ['0']);
    assert.throws(
      () => shown(orders, { filter: 'Totl > 5' }),
      /No column is called "Totl". There are Id, Customer.Name/,
    );
    assert.throws(() => shown(orders, { filter: 'Total > 1,5' }), /Total holds numbers/);
  });

  it('gives no empty answer for a filter that it has not understood', () => {
    for (const filter of [
      'Total => 900',
      'Customer.City = Lima, Total > 900',
      'Note is null',
      'total between 1 and 2',
      'Total > 1 or  or x',
    ])
      assert.throws(() => shown(orders, { filter }), /Compare with = !=/, filter);
    assert.throws(() => shown(orders, { filter: 'city = Oslo' }), /There are Customer.City, Id/);
  });

  it('compares and sorts lists by their count, and finds text inside them', () => {
    const [save, path] = [open('nrbf/game-save.dat'), 'Players'];
    const bags: { Name: string }[][] = parse(fixture('nrbf/game-save.dat')).Players.map(({ Bag }) => Bag);
    const where = (holds: (bag: (typeof bags)[0]) => boolean) =>
      bags.flatMap((bag, i) => (holds(bag) ? String(i) : []));
    assert.deepEqual(
      shown(save, { path, filter: 'Bag > 2' }),
      where((bag) => bag.length > 2),
    );
    assert.deepEqual(
      shown(save, { path, filter: 'Bag ~ dragon' }),
      where((bag) => bag.some(({ Name }) => Name.includes('dragon'))),
    );
    assert.deepEqual(
      shown(save, { path, sort: '-Bag' }).map((i) => bags[+i].length),
      [5, 3, 2, 2, 2, 1, 1, 1, 1, 1, 0, 0],
    );
    assert.throws(() => shown(save, { path, filter: 'Bag = dragon' }), /write Bag ~ dragon/);
  });

  it('keeps what a damaged file has lost apart from its values', () => {
    const writer = stream().objectArray(1, 3).reference(2).reference(3).reference(4);
    const cut = open(
      writer
        .systemClass(2, 'T', [['N', INT32]])
        .i32(5)
        .sameClass(3, 2)
        .bytes(),
    );
    const { count, empty, missing } = finish(cut.data!.tables.figures({ path: 'root', filter: '' }, 'N'));
    assert.deepEqual([csv(cut)[0], count, empty, missing], ['N,Value', 1, 0, 2]);
    assert.deepEqual([shown(cut, { sort: '-N' }), shown(cut, { filter: 'N > 1' })], [['0', '1', '2'], ['0']]);
  });

  it("gives a column's figures over the rows that pass, with an exact sum", () => {
    const { count, min, max, sum } = finish(
      orders.data!.tables.figures({ path: 'root', filter: 'Total > 500' }, 'Total'),
    );
    const cents = all.filter(({ Total }) => Total > 500).map(({ Total }) => Math.round(Total * 100));
    assert.deepEqual(
      [count, Number(min!.text), max, sum],
      [
        cents.length,
        Math.min(...cents) / 100,
        { text: '9999.99', row: 3777 },
        (cents.reduce((a, b) => a + b) / 100).toFixed(2),
      ],
    );
    const figures = finish(
      boxes([2n ** 62n, null, 2n ** 62n + 1n]).data!.tables.figures({ path: 'root', filter: '' }, 'Value'),
    );
    assert.deepEqual([figures.count, figures.empty, figures.sum], [2, 1, String(2n ** 63n + 1n)]);
  });

  it('leads from a cell to its bytes and back', () => {
    const { tables } = orders.data!;
    const request = { path: 'root', filter: '', sort: { title: 'Total', isDescending: true } };
    const { path, place } = finish(tables.target(request, 0, 'Total'));
    assert.deepEqual([path, place.offset], ['root[3777].Total', fixture('data/orders.bin').indexOf('\x079999.99')]);
    assert.deepEqual(finish(tables.cellAt(request, place)), { position: 0, title: 'Total' });
  });

  it('copies one cell as it is, a row or a column with no header, and a block with one', () => {
    const copied = (from: number, to: number, ...titles: string[]) =>
      gathered((write) => orders.data!.tables.write({ path: 'root', filter: '' }, { from, to, titles }, write));
    const [[city, total], [nextCity, nextTotal]] = all.map(({ Customer, Total }) => [Customer.City, Total]);
    const tidy = (text: string) => text.replace(/\.?0+(?=\r)/g, '');
    assert.equal(copied(0, 1, 'Customer.City'), city);
    assert.equal(copied(0, 2, 'Customer.City'), `${city}\r\n${nextCity}\r\n`);
    assert.equal(tidy(copied(0, 1, 'Customer.City', 'Total')), `${city}\t${total}\r\n`);
    assert.equal(
      tidy(copied(0, 2, 'Customer.City', 'Total')),
      `Customer.City\tTotal\r\n${city}\t${total}\r\n${nextCity}\t${nextTotal}\r\n`,
    );
  });

  it('leaves the columns of an object empty in a row that holds something else there', () => {
    const writer = stream().objectArray(1, 4).reference(2).string(3, 'text').u8(10).u8(8, INT32).i32(9);
    assert.deepEqual(
      csv(
        open(
          writer
            .systemClass(2, 'T', [['N', INT32]])
            .i32(5)
            .end(),
        ),
      ),
      ['Value,N', ',5', 'text,', ',', '9,'],
    );
  });

  it('offers the tables that members and small dictionaries lead to, and none from inside a list', () => {
    const offered = (name: string) => tablesNear(open(name).data!.plain.root).map(({ path }) => path);
    assert.deepEqual(offered('data/namevalue.bin'), ['root', 'root["dragon19"]', 'root["port"]']);
    assert.equal(offered('nrbf/game-save.dat')[0], 'root.Players');
    assert.ok(offered('nrbf/game-save.dat').every((path) => !path.includes('[')));
  });
});
