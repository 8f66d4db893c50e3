// Writes the classes and the plain JSON of each sound stream among the fixtures into a folder, for the compiler to check.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { finish } from '../../../src/bytes/task';
import { csharpOf } from '../../../src/document/csharp-of';
import { fixtureNames, FIXTURES, open, plain } from '../../support/files';
import { INT32, NrbfWriter } from '../../support/nrbf-writer';

// No compiler writes such names, so this stream is built.
const ODD = [
  '"]class Out{',
  'a\\',
  '*/ x\n#error',
  '\u2028b\u0085',
  'class',
  'Equals',
  'value',
  'Value',
  '',
  '1st',
  'A_class_Out',
];
const odd = new NrbfWriter()
  .header()
  .systemClass(1, 'int.List..A { } class Out\n', [
    ...ODD.map((name): [string, number] => [name, INT32]),
    ['Inner', 'object'],
  ]);
odd
  .i32(...ODD.keys())
  .reference(2)
  .systemClass(2, 'int.JsonPropertyName"', [['x', INT32]])
  .i32(1);
writeFileSync(join(FIXTURES, 'csharp/odd-names.bin'), odd.end());

// Linked both ways, and deeper than a `$ref` gives a path for. Each node also shares an array that holds it.
const NODES = 120;
const chain = new NrbfWriter().header();
for (let id = 1; id <= NODES; id++) {
  const members: [string, number | string][] = [
    ['Id', INT32],
    ['Next', 'Node'],
    ['Previous', 'Node'],
    ['A', 'Node[]'],
    ['B', 'Node[]'],
  ];
  if (id === 1) chain.systemClass(id, 'Node', members);
  else chain.sameClass(id, 1);
  chain.i32(id);
  for (const target of [Math.min(id + 1, NODES), Math.max(id - 1, 1), NODES + id, NODES + id]) chain.reference(target);
  chain.classArray(NODES + id, 1, 'Node').reference(id);
}
writeFileSync(join(FIXTURES, 'csharp/deep-cycles.bin'), chain.end());

for (const name of ['nrbf', 'edges', 'data', 'known', 'apps', 'csharp', 'faults'].flatMap((folder) =>
  fixtureNames(folder, /\.(bin|dat|resx)$/),
)) {
  const file = open(name);
  if (file.content.decoding?.format !== 'nrbf' || file.content.problems().length > 0) continue;
  const path = join(process.argv[2], name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.cs`, finish(csharpOf(file)).source!);
  writeFileSync(`${path}.json`, plain(file));
}
