import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { type Encoding, ENCODING_NAMES } from '../bytes/encodings';
import { Refusal } from '../bytes/errors';
import { parseOffset } from '../bytes/format';
import { parseSampleRate } from '../bytes/sample-rate';
import { TAG_CODE_PAGES, tagCodePageNamed } from '../decode/code-pages';
import { formNamed, WELL_KNOWN_FORMS } from '../decode/string-forms';
import { DEFAULT_RUNTIME, RUNTIMES } from '../dotnet/heap/runtimes';
import { CHOOSABLE_IDS } from '../formats';
import { causeOf } from '../node/system-errors';
import { USUAL_ASSUMPTIONS } from '../size/of-type/sample';
import { at } from './at';
import { classes } from './classes';
import { layoutFrom } from './csharp';
import { dump } from './dump';
import { exportFile, type ExportOptions } from './export';
import { info, scan } from './info';
import { type CommonOptions, Exit, noteOutcome, withFile } from './input';
import { abandonOutput, finishOutput, interruptibly, outputTo } from './output';
import { size, type SizeOptions } from './size';
import { sizeof, type SizeofOptions } from './sizeof';
import { strings } from './strings';
import { complain, run, writeBytes } from './terminal';
import { expandWildcards, onlyFileFor } from './wildcards';

const FORM_HELP =
  `${WELL_KNOWN_FORMS.map(([alias]) => alias).join(', ')}, or PREFIX-UNIT-ENCODING[-nul] from ` +
  '7bit|u8|u16le|u16be|u32le|u32be, bytes|chars and utf8|windows1252|utf16le|utf16be';

function wholeNumber(text: string): number {
  const value = parseOffset(text);
  if (value === undefined) throw new InvalidArgumentError('Give a whole number, in decimal or as 0x hex.');
  return value;
}

function sampleRate(text: string): number {
  const value = parseSampleRate(text);
  if (value === undefined) throw new InvalidArgumentError('Give a rate such as 44100 or 44.1k.');
  return value;
}

/** Collects the files of an option that may be given several times. */
function addFiles(path: string, previous: string[] = []): string[] {
  return [...previous, ...expandWildcards(path)];
}

function runtimeOption(): Option {
  return new Option('--runtime <name>', 'the runtime for the heap estimate')
    .choices(RUNTIMES.map(({ name }) => name))
    .default(DEFAULT_RUNTIME.name);
}

function stringForm(text: string): string {
  if (!formNamed(text)) throw new InvalidArgumentError(`Give ${FORM_HELP}.`);
  return text;
}

function codePageNamed(text: string): Encoding {
  const encoding = tagCodePageNamed(text);
  const names = TAG_CODE_PAGES.map(([one]) => ENCODING_NAMES[one]);
  if (!encoding) throw new InvalidArgumentError(`Give one of ${names.join(', ')}.`);
  return encoding;
}

let decodeAs: CommonOptions['decodeAs'] = {};

const program = new Command('bytelens')
  .description('Shows what every byte means in BinaryFormatter (NRBF) data, MP3 files and length-prefixed strings.')
  .version(version)
  .option('--json', 'print one JSON value a line')
  .option('-o, --output <file>', 'write to this file, in UTF-8 and only if the output is whole')
  .addOption(
    new Option('--as <format>', 'decode as this format, whatever the content looks like').choices(CHOOSABLE_IDS),
  )
  .option('--code-page <name>', "what an MP3's tag text is in, where it is marked as ISO-8859-1", codePageNamed)
  .option('--layout <file.cs>', 'read the file as BinaryReader would read these C# types; may be given again', addFiles)
  .option('--root <type>', "the type to start from; by default the layout's first")
  .configureHelp({ showGlobalOptions: true })
  .addHelpText(
    'after',
    '\nA file named - is standard input. * and ? stand for any characters, in any shell.\nExit status: 0 decoded; 1 damaged or refused; 2 wrong call or unreadable file.',
  )
  .hook('preAction', async (_, command) => {
    const {
      output,
      as: format,
      layout,
      root,
      codePage,
    } = program.opts<{ output?: string; as?: string; layout?: string[]; root?: string; codePage?: Encoding }>();
    const { since = '', source = [] } = command.opts<SizeOptions & SizeofOptions>();
    if (layout && (format || ['scan', 'sizeof', 'classes'].includes(command.name())))
      throw new Error(`--layout does not go with ${format ? '--as' : command.name()}.`);
    if (root !== undefined && !layout) throw new Error('--root needs --layout.');
    if (output !== undefined)
      outputTo(output, [...command.args.flatMap(expandWildcards), since, ...source, ...(layout ?? [])]);
    decodeAs = { format, codePage, layout: layout && (await layoutFrom(layout, root)) };
  })
  .exitOverride();

/** A command's own options together with the program's. */
const withCommon = <T>(own: T): T & CommonOptions => ({
  json: program.opts<{ json?: boolean }>().json,
  decodeAs,
  ...own,
});

program
  .command('info <file...>')
  .description('summarize each file')
  .option('--verify', "check all of an MP3's audio and a stream's collections, however large")
  .action((files: string[], options: { verify?: boolean }) =>
    info(files.flatMap(expandWildcards), withCommon(options)),
  );
program
  .command('dump <file>')
  .description('print the record tree')
  .option('--depth <n>', 'stop at this depth; the top rows are at 0', wholeNumber)
  .action((file: string, options: { depth?: number }) => dump(onlyFileFor(file), withCommon(options)));
program
  .command('at')
  .description('explain one byte')
  .argument('<file>')
  .argument('<offset>', 'decimal or 0x hex', wholeNumber)
  .option('--layer <n>', 'count the offset inside this many wrappers', wholeNumber)
  .action((file: string, offset: number, options: { layer?: number }) =>
    at(onlyFileFor(file), offset, withCommon(options)),
  );
program
  .command('strings <file>')
  .description('list length-prefixed strings')
  .option('--form <form>', FORM_HELP, stringForm)
  .option('--min <n>', 'only strings of at least this many characters', wholeNumber)
  .action((file: string, options: { form?: string; min?: number }) => strings(onlyFileFor(file), withCommon(options)));
program
  .command('scan <dir>')
  .description('list the MPEG audio files under a folder')
  .option('--below <hz>', 'only files with a frame below this sample rate, such as 44100 or 44.1k', sampleRate)
  .action((folder: string, options: { below?: number }) => interruptibly(() => scan(folder, withCommon(options))));
program
  .command('size <file>')
  .description('say why the file is this big, and what it costs in memory')
  .addOption(runtimeOption())
  .option('--formats', 'give its size as JSON, MessagePack and protobuf, however large it is')
  .option('--since <file>', 'say what grew since this earlier file, by type and member', onlyFileFor)
  .action((file: string, options: SizeOptions) => size(onlyFileFor(file), withCommon(options)));
program
  .command('sizeof <type>')
  .description('say what a value of a C# type takes in memory, with no data file')
  .option('--source <file.cs>', 'a file that declares types; may be given again', addFiles)
  .option('--count <n>', 'its items, if it is an array or a collection', wholeNumber, USUAL_ASSUMPTIONS.count)
  .option('--items <n>', 'the items of each array or collection further in', wholeNumber, USUAL_ASSUMPTIONS.items)
  .option('--length <n>', 'the characters of each string', wholeNumber, USUAL_ASSUMPTIONS.length)
  .addOption(runtimeOption())
  .action((type: string, options: SizeofOptions) => sizeof(type, withCommon(options)));
program
  .command('export <file>')
  .description('print the data as JSON, one document a stream, or as CSV or bytes')
  .option('--compact', 'put each document on one line')
  .option('--path <path>', 'only the value there, such as root.Players[0].Stats["gold"]')
  .option('--plain', 'the data as the Objects view shows it, with no ids')
  .addOption(new Option('--csv', 'a list, dictionary or table as CSV').conflicts('raw'))
  .option('--where <filter>', 'with --csv or --plain: only the rows that pass, such as "Total > 900"')
  .option('--raw', 'the bytes of a byte[] or a picture')
  .action((file: string, options: ExportOptions) => exportFile(onlyFileFor(file), withCommon(options)));
program
  .command('classes <file>')
  .description("print C#: a stream's classes, or for other data a proposed layout")
  .action((file: string) => classes(onlyFileFor(file), withCommon({})));
program
  .command('text <file>')
  .description('print a stable text form, for diff and git')
  .action((file: string) => {
    // Git abandons a diff whose converter fails, and the text itself names any damage.
    withFile(onlyFileFor(file), decodeAs, (opened) => run(opened.comparisonText(writeBytes)), {
      listsProblems: true,
      failsOnDamage: false,
    });
  });

program
  .parseAsync()
  .then(finishOutput)
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      // Commander has printed its own message, and also throws after --help and --version.
      if (error.exitCode !== 0) noteOutcome(Exit.Unusable);
      return;
    }
    abandonOutput();
    complain(causeOf(error));
    noteOutcome(error instanceof Refusal ? Exit.Damaged : Exit.Unusable);
  });
