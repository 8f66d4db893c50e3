// Writes the classes and the plain JSON of each sound stream among the fixtures into a folder, for the compiler to check.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { finish } from '../../../src/bytes/task';
import { csharpOf } from '../../../src/document/csharp-of';
import { fixtureNames, open, plain } from '../../support/files';

for (const name of ['nrbf', 'edges', 'data', 'known', 'apps', 'csharp'].flatMap((folder) =>
  fixtureNames(folder, /\.(bin|dat|resx)$/),
)) {
  const file = open(name);
  if (file.content.decoding?.format !== 'nrbf' || file.content.problems().length > 0) continue;
  const path = join(process.argv[2], name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.cs`, finish(csharpOf(file)).source!);
  writeFileSync(`${path}.json`, plain(file));
}
