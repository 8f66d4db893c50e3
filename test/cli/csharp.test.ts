import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { run } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const LAYOUT = '--layout csharp/Layouts.cs';

describe('C# on the command line', () => {
  const path = scratchFolder();

  it('gives the size of a type, with its keys', () => {
    const [report] = run('sizeof List<Book> --source csharp/Types.cs --count 300 --runtime mono-x64 --json').json();
    assert.deepEqual(Object.keys(report), ['bytes', 'heap', 'types', 'advice', 'caveats', 'assumptions']);
    assert.deepEqual([report.heap.runtime, report.assumptions], ['mono-x64', { count: 300, items: 0, length: 10 }]);
    assert.match(run('sizeof int[] --count 4').stdout, /^int\[\] with 4 items takes 40 bytes in memory/);
  });

  it('says which type is missing, and joins files in any encoding', () => {
    writeFileSync(path('A.cs'), '\ufeffclass A {\n B b; }', 'utf16le');
    writeFileSync(path('B.cs'), 'class B { }');
    const { status, stderr } = run(['sizeof', 'A', '--source', path('A.cs')]);
    assert.equal(status, 1);
    assert.match(stderr, /A\.cs:2 names B, which is not in the source/);
    assert.equal(run(['sizeof', 'A', '--source', path('?.cs'), '--json']).json()[0].heap.bytes, 48);
    assert.equal(run('sizeof B').status, 2);
  });

  it('takes a layout on each command that reads a file', () => {
    assert.equal(run(`info csharp/Save.dat ${LAYOUT} --json`).json()[0].format, 'layout');
    assert.equal(run(`export csharp/Foreign.dat ${LAYOUT} --root Foreign --path Small`).stdout, '300\n');
    assert.equal(run(`at csharp/Save.dat 4 ${LAYOUT} --json`).json()[0].name, 'Version');
    assert.deepEqual(
      run(`strings csharp/Save.dat ${LAYOUT} --min 4 --json`)
        .json()
        .slice(1)
        .map(({ text }) => text),
      ['Fang', 'sword', 'none'],
    );
    for (const command of ['dump', 'text', 'size'])
      assert.match(run(`${command} csharp/Save.dat ${LAYOUT}`).stdout, /Player/);
    assert.equal(run(`info csharp/Foreign.dat ${LAYOUT}`).status, 1);
  });

  it('refuses a layout that it cannot use', () => {
    for (const [flags, message] of [
      [`${LAYOUT} --root Lost`, /There is no type Lost/],
      ['--layout none.cs', /none\.cs: It cannot be used/],
      ['--root Save', /--root needs --layout/],
      [`${LAYOUT} --as nrbf`, /does not go with --as/],
      [`${LAYOUT} -o csharp/Layouts.cs`, /never writes to the file that it reads/],
    ] as const) {
      const { status, stderr } = run(`info csharp/Save.dat ${flags}`);
      assert.equal(status, 2, flags);
      assert.match(stderr, message);
    }
  });

  it('writes classes, and proposes a layout that it can then read with', () => {
    assert.match(run('classes nrbf/class-a.bin').stdout, /public class A\s+\{\s+public string SomeString/);
    run(['classes', 'csharp/rows/rows-1.dat', '-o', path('Rows.cs')]);
    assert.match(readFileSync(path('Rows.cs'), 'utf8'), /^\/\/ A guess/);
    assert.match(
      run(['info', 'csharp/rows/rows-1.dat', '--layout', path('Rows.cs')]).stdout,
      /inferred, on fair evidence\n/,
    );
    assert.deepEqual([run('classes csharp/Save.dat').status, run('classes mp3/song.mp3').status], [1, 1]);
  });
});
