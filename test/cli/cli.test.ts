import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { run } from '../support/cli';
import { bytesOf, fixture, lines, richerSave } from '../support/files';
import { NrbfWriter, smallObjects } from '../support/nrbf-writer';
import { scratchFolder } from '../support/scratch';
import { CLI, onPath } from '../vscode/harness/cache';

describe('the command line', () => {
  const path = scratchFolder();

  it('keeps the keys of info, and goes on past a bad file', () => {
    const { status, json, stderr } = run('info missing.bin nrbf/class-a.bin --json');
    const nrbf = { streams: 1, rootType: 'Demo.A', instances: { 'Demo.A': 1 }, strings: 1, arrays: 0 };
    assert.deepEqual(json(), [
      { path: 'nrbf/class-a.bin', bytes: 177, format: 'nrbf', wrappers: [], problems: [], nrbf },
    ]);
    assert.deepEqual(
      [status, stderr],
      [2, 'bytelens: missing.bin: The file cannot be read: there is no such file or folder.\n'],
    );
  });

  it('explains a byte, for programs and for people', () => {
    assert.deepEqual(run('at nrbf/class-a.bin 0xAE --json').json(), [
      { offset: 172, length: 4, name: 'SomeValue', value: 123, path: ['Demo.A #1', 'SomeValue'] },
    ]);
    assert.match(run('at nrbf/class-a.bin 172').stdout, /SomeValue\n +Value +123\n +Type +Int32/);
    assert.equal(run('at nrbf/wrapped-gzip.dat 0 --layer 1 --json').json()[0].name, 'RecordType');
  });

  it('dumps leaves that cover the file, with bit fields and layers marked', () => {
    const dump = run('dump nrbf/wrapped-gzip.dat --json').json();
    const covered = (layer?: number) =>
      dump.filter((node) => node.leaf && node.layer === layer).reduce((sum, node) => sum + node.length, 0);
    assert.deepEqual([covered(), covered(1)], [3911, 10_219]);
    assert.ok(dump.some((node) => node.bits) && dump.every((node) => !(node.bits && node.leaf)));
    assert.equal(run('dump nrbf/class-a.bin --depth 0').stdout.split('\n').length, 5);
    assert.ok(run('dump nrbf/primitives.bin --json').stdout.includes('"value":18446744072052544381'));
  });

  it('lists strings, with a form and a minimum', () => {
    const written = lines('strings/binarywriter-utf8.dat.jsonl').map((line) => JSON.parse(line));
    const listed = (options: string) =>
      run(`strings strings/binarywriter-utf8.dat --json ${options}`)
        .json()
        .map(({ offset, text }) => ({ offset, text }));
    assert.deepEqual(listed(''), written);
    assert.deepEqual(
      listed('--form BinaryWriter --min 15'),
      written.filter(({ text }) => text.length >= 15),
    );
    assert.match(run('strings strings/u16be-utf8.dat').stdout, /^u16be-bytes-utf8: .*\n0x00C {2}"forest"\n/);
  });

  it('escapes every character that needs it in a listed string', () => {
    const texts = [9, 10, 13, 27, ...Array.from({ length: 96 }, (_, i) => 32 + i)].map(
      (code, i) => `${'abcd'.slice(i % 4)}${String.fromCharCode(code)}efg`,
    );
    const bytes = texts.reduce((writer, text) => writer.text(text).text('a plain string'), new NrbfWriter()).bytes();
    const { json, stdout } = run('strings - --form binarywriter --json', bytes);
    assert.deepEqual(
      json()
        .map(({ text }) => text)
        .filter((_, i) => i % 2 === 0),
      texts,
    );
    assert.doesNotMatch(
      run('strings - --form binarywriter', bytes).stdout + stdout.replace('\x7f', ''),
      /[^\P{Cc}\n]/u,
    );
  });

  it('exports a path, plain data, CSV and bytes', () => {
    assert.equal(run('export data/orders.bin --plain --path root[3777].Total').stdout, '9999.99\n');
    const frames = run('export mp3/song.mp3 --csv');
    assert.match(frames.stdout, /^seconds,kbps,/);
    assert.match(frames.stderr, /its only one: root.frames/);
    const picture = run(['export', 'known/form.resx', '--raw', '--path', 'logo.Image', '-o', path('logo.png')]);
    assert.deepEqual([picture.stdout, readFileSync(path('logo.png'))], ['', fixture('known/logo.png')]);
    const failed = run('export data/orders.bin --path root[0].Totl');
    assert.deepEqual([failed.status, /has no Totl. Its members are Id,/.test(failed.stderr)], [2, true]);
  });

  it('writes any command to -o, whole or not at all, and never over its input', () => {
    const folder = path('output');
    mkdirSync(folder);
    const target = join(folder, 'out.txt');
    for (const command of ['info nrbf/class-a.bin', 'strings strings/bstr.dat', 'text nrbf/class-a.bin']) {
      run([...command.split(' '), '-o', target]);
      assert.equal(readFileSync(target, 'utf8'), run(command).stdout);
    }
    const kept = readFileSync(target);
    assert.equal(run(['export', 'nrbf/class-a.bin', '--path', 'Nothing', '-o', target]).status, 2);
    assert.match(run(['text', target, '-o', target]).stderr, /never writes to the file that it reads/);
    assert.deepEqual([readdirSync(folder), readFileSync(target)], [['out.txt'], kept]);
  });

  it('scans, sizes and exports', () => {
    assert.deepEqual(
      run('scan mp3 --below 24000 --json')
        .json()
        .map((info) => info.mp3.sampleRate),
      [22_050, 22_050, 8000],
    );
    const [size] = run('size nrbf/float.bin --json --runtime netfx2-x86').json();
    assert.deepEqual(Object.keys(size), [
      'bytes',
      'storedBytes',
      'categories',
      'types',
      'members',
      'duplicateStrings',
      'advice',
      'heap',
      'caveats',
      'formats',
    ]);
    assert.deepEqual(size.heap, { runtime: 'netfx2-x86', bytes: 12 });
    assert.match(run('size nrbf/float.bin').stdout, /^55 bytes hold 4 bytes of data\./);
    assert.equal(run('export - --compact', fixture('nrbf/float-then-double.bin')).stdout, '0.5\n0.25\n');
  });

  it('names caveats, other formats and what grew', () => {
    const [size] = run('size apps/nullable-structs.net.bin --json').json();
    assert.deepEqual(
      [Object.keys(size.caveats[0]), size.formats.map(({ id }: { id: string }) => id)],
      [
        ['type', 'message'],
        ['gzip', 'json', 'messagepack', 'protobuf'],
      ],
    );
    assert.match(run('size data/orders2.bin --since data/orders.bin').stdout, /^What grew\?[^]*Shop\.Order +\+1 /);
  });

  it('exits with 1 for damage or a refusal, and 2 for a wrong call, never with a stack trace', () => {
    const cut = run('export - --compact', fixture('nrbf/class-a.bin').subarray(0, 174));
    assert.match(cut.stdout, /"SomeString":"abc"/);
    assert.match(cut.stderr, /error at 0xAC: Cut short/);
    const calls = [
      'export known/logo.png',
      'info mp3/song.mp3 --as nrbf',
      '',
      'nonsense',
      'at nrbf/float.bin 55',
      'at nrbf/float.bin x',
      'info nrbf',
      'scan nowhere',
      'size nrbf/float.bin --runtime x',
      '--help',
    ].map((args) => run(args));
    assert.deepEqual(
      [cut, ...calls].map(({ status }) => status),
      [1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 0],
    );
    for (const { stderr } of calls) assert.doesNotMatch(stderr, /\n +at .*:\d+/);
  });

  it('labels a guess, for people and in JSON', () => {
    assert.match(
      run('info strings/bstr.dat').stdout,
      /strings · [\d,]+ bytes · inferred, on strong evidence\n[^]*Evidence +A fitting/,
    );
    assert.equal(run('info strings/bstr.dat --json').json()[0].guess.strength, 'strong');
    assert.match(run('info mp3/really-m4a.mp3').stdout, / bytes · not decoded\n/);
  });

  it('scans below 44.1k, through names that are not UTF-8, and says why it exits with 1', function () {
    if (process.platform !== 'linux') this.skip();
    const folder = Buffer.from(path('caf\xe9'), 'latin1');
    mkdirSync(folder);
    writeFileSync(bytesOf(folder, '/\xfcber.mp3'), fixture('mp3/mpeg25-bare.mp3').subarray(0, -9));
    const { status, stderr, json } = run(['scan', path(), '--below', '44.1k', '--json']);
    assert.deepEqual([status, json().map((file) => file.path)], [1, [path('caf\udce9', '\udcfcber.mp3')]]);
    assert.match(stderr, /ber\.mp3: error at 0x3F0: Cut short/);
  });

  it('lets no control character from a file reach the terminal', () => {
    for (const command of ['dump', 'text', 'size', 'strings'])
      assert.doesNotMatch(run(`${command} nrbf/markup.bin`).stdout, /[^\P{Cc}\n]|\u202e/u);
  });

  it('ends quietly on a closed pipe', async () => {
    writeFileSync(path('many.bin'), smallObjects(new NrbfWriter(), 50_000));
    const child = spawn(process.execPath, [CLI, 'dump', path('many.bin')]);
    const complaints = text(child.stderr);
    assert.match(String(await once(child.stdout, 'data')), /SerializationHeader/);
    child.stdout.destroy();
    assert.deepEqual([(await once(child, 'exit'))[0], await complaints], [0, '']);
  });

  it('expands * and ? itself, in folders too, and takes brackets as they are', () => {
    mkdirSync(path('slot [1]'));
    for (const name of ['a.bin', 'b.bin', 'b.bin.bak', 'abin'])
      writeFileSync(path('slot [1]', name), fixture('nrbf/float.bin'));
    for (const pattern of [path('slot [1]', '*.bin'), path('slot [?]', '?.bin')])
      assert.deepEqual(
        run(['info', pattern, '--json'])
          .json()
          .map((file) => file.path),
        [path('slot [1]', 'a.bin'), path('slot [1]', 'b.bin')],
      );
    assert.equal(run(['export', path('*', '*.bak')]).stdout, '0.5\n');
    assert.match(run(['export', path('*', '*.bin')]).stderr, /stands for 2 files, and this command reads one/);
    assert.match(
      run(['info', path('*', '*.bin'), '-o', path('slot [1]', 'b.bin')]).stderr,
      /never writes to the file that it reads/,
    );
    assert.equal(run(['info', path('*.dat')]).status, 2);
  });

  it('leaves no temporary file after spilling', () => {
    const large = bytesOf(new NrbfWriter().header().u8(15).i32(1, 4e7).u8(2).bytes(), new Uint8Array(4e7), [11]);
    assert.equal(
      run('info - --json', gzipSync(large), { TMPDIR: path(), TEMP: path() }).json()[0].nrbf.rootType,
      'System.Byte[]',
    );
    assert.deepEqual(readdirSync(path()), []);
  });

  it("serves as git's text converter", function () {
    if (!onPath('git')) this.skip();
    const git = (...args: string[]) =>
      execFileSync('git', ['-c', `diff.bytelens.textconv="${process.execPath}" "${CLI}" text`, ...args], {
        cwd: path(),
        encoding: 'utf8',
      });
    git('init', '-q');
    writeFileSync(path('.gitattributes'), '*.dat diff=bytelens\n');
    writeFileSync(path('save.dat'), fixture('nrbf/game-save.dat'));
    git('add', '.');
    writeFileSync(path('save.dat'), richerSave());
    assert.deepEqual(
      git('diff')
        .match(/^[-+] .*/gm)
        ?.map((line) => line.replace(/ +/, '')),
      ['-["gold"] = 1746', '+["gold"] = 9999'],
    );
  });
});
