import { Command, Option } from 'commander';
import metadata from '../../package.json' with { type: 'json' };
import { didYouMean, UsageError } from '../base/index.js';
import {
  clientFlags,
  optionFlag,
  repeatable,
  replayFlags,
  reportFlags,
  runFlags,
  timeoutFlag,
  tlsFlags,
  wholeNumber,
} from './flags.js';

const CLIENT_EXAMPLES = `
Examples:
  conformance client hypotenuse --start 'python3 client.py localhost {port}'
  conformance client services --listen 8888 --start 'java -jar client.jar < input.txt'
  conformance client reaper --listen 9001      (drive the client yourself, then press Ctrl-C)

Exit codes: 0 it conforms, 1 it does not, 2 no verdict.`;

const LEARN_EXAMPLES = `
Examples:
  conformance learn --listen 7001 --target 7000 --out shop     (point the client at 7001, then press Ctrl-C)
  conformance learn --from traffic.pcap --port 7000 --out shop`;

const listenFlag = (): Option =>
  new Option('--listen <host:port>', 'where the client connects (default: a free port on 127.0.0.1)');
const connectionsFlag = (): Option =>
  new Option('--connections <n>', 'stop after this many connections (default: at Ctrl-C)').argParser(wholeNumber(1));
const idFlag = (): Option => new Option('--id <id>', "the protocol's id (default: from the folder's name)");

const EXAMPLES = `
Examples:
  conformance --target localhost:8888
  conformance --start 'java -jar server.jar {port}' --protocol services
  conformance --target tls://localhost:8883 --tls-ca ca.pem --protocol mqtt
  conformance --reference

Exit codes: 0 it conforms, 1 it does not, 2 no verdict.`;

/** The commands and their flags. Each gives `exit` its exit code. A command is loaded only when it runs. */
export function createProgram(exit: (code: number) => void): Command {
  const program = new Command('conformance')
    .description('Tests a TCP server against the spec of its protocol.')
    .usage('--target HOST:PORT [options]\n       conformance COMMAND [options]')
    .version(metadata.version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text) => refuse(text) })
    .addHelpText('after', EXAMPLES);
  const command = (name: string, description: string): Command => program.command(name).description(description);

  command('list [protocol]', "the protocols, or one protocol's checks and requirements")
    .option('--json', 'as JSON')
    .action(async (name, flags) => exit(await (await import('./list.js')).listCommand(name, flags)));

  const serve = command('serve <protocol>', 'run the reference server')
    .option('--host <host>', 'where to listen (default: 127.0.0.1)')
    .option('--port <n>', "0 picks a free one (default: the protocol's)", wholeNumber(0, 65535))
    .addOption(
      new Option('--listen <host:port>', 'in place of both: HOST:PORT, tls://HOST:PORT or unix:PATH').conflicts([
        'host',
        'port',
      ]),
    )
    .option('--data <dir>', 'where it stores things (default: .conformance-data/PROTOCOL)')
    .option('-v, --verbose', 'log connections and errors');
  tlsFlags(optionFlag(serve)).action(async (name, flags) =>
    exit(await (await import('./serve.js')).serveCommand(name, flags)),
  );

  const call = command('call <protocol> [message]', 'send one request with the reference client, or open a prompt');
  call
    .requiredOption('--target <host:port>', 'the server')
    .option('--no-handshake', "leave out the manifest's handshake");
  tlsFlags(timeoutFlag(optionFlag(call))).action(async (name, message, flags) =>
    exit(await (await import('./call.js')).callCommand(name, message, flags)),
  );

  clientFlags(command('client <protocol>', 'test a client: the kit plays the server'))
    .addHelpText('after', CLIENT_EXAMPLES)
    .action(async (name, flags) => exit(await (await import('./client.js')).clientCommand(name, flags)));

  const record = command('record <protocol>', 'stand between a client and a server, and write a transcript')
    .addOption(listenFlag())
    .requiredOption('--target <host:port>', 'the server')
    .requiredOption('--out <file>', 'the transcript; if it exists, the values that differ become matchers')
    .addOption(connectionsFlag())
    .option(
      '--skip <operation>',
      'leave out an operation, or the requests that begin with these words (repeatable)',
      repeatable,
    );
  tlsFlags(optionFlag(record)).action(async (name, flags) =>
    exit(await (await import('./record.js')).recordCommand(name, flags)),
  );

  const learn = command('learn', 'stand between a client and a server, and write a protocol project from their traffic')
    .addOption(listenFlag())
    .option('--target <host:port>', 'the server')
    .requiredOption('--out <dir>', 'the folder of the new project')
    .addOption(connectionsFlag())
    .addOption(
      new Option('--from <file>', 'read the traffic from a pcap or pcapng file').conflicts(['listen', 'target']),
    )
    .option('--port <n>', "the server's port in that file", wholeNumber(1, 65535))
    .addOption(idFlag());
  tlsFlags(learn)
    .addHelpText('after', LEARN_EXAMPLES)
    .action(async (flags) => exit(await (await import('./learn.js')).learnCommand(flags)));

  const replay = replayFlags(command('replay <file>', 'play one transcript against a server'));
  replay.action(async (path, flags) => exit(await (await import('./replay.js')).replayCommand(path, flags)));

  const report = reportFlags(command('report <files...>', 'merge JSON reports, and render them as one'));
  report.action(async (paths, flags) => exit(await (await import('./report.js')).reportCommand(paths, flags)));

  command('docs', 'render the specs as a static site')
    .requiredOption('--out <dir>', 'the folder to write')
    .option('--protocol <id|dir>', 'only this protocol or project')
    .action(async (flags) => exit(await (await import('./docs.js')).docsCommand(flags)));

  command('init <dir>', 'start a protocol of your own, as a small project that already passes')
    .option('--framing <type>', 'how messages are cut from the stream, such as length-prefix (default: delimiter)')
    .addOption(
      new Option('--layout <kind>', 'binary or text: describe the messages field by field').conflicts('framing'),
    )
    .addOption(
      new Option('--from <file>', 'begin with an AsyncAPI or OpenRPC document, or a file of definitions').conflicts(
        'layout',
      ),
    )
    .addOption(idFlag())
    .action(async (folder, flags) => exit(await (await import('./init.js')).initCommand(folder, flags)));

  command('generate', 'make types and validators from the schemas, and see that spec, schemas and suite agree')
    .option('--check', 'write nothing, and fail on drift')
    .option('--protocol <id|dir>', 'only this protocol or project')
    .action(async (flags) => exit(await (await import('./generate.js')).generateCommand(flags)));

  runFlags(program)
    .helpCommand('help [command]', 'the options of a command')
    .allowExcessArguments()
    .action(async (flags) => {
      if (program.args[0] !== undefined) throw strayWord(program.args[0], program);
      exit(await (await import('./run.js')).runCommand(flags));
    });
  return program;
}

/** Commander's complaint as one line. */
function refuse(text: string): never {
  const sentence = text.trim().replace(/^error: (.)/, (_, first: string) => first.toUpperCase());
  throw new UsageError(sentence.replace(/\n\((Did you mean .*)\)$/, '. $1').replace(/[^.?]$/, '$&.'));
}

function strayWord(word: string, program: Command): UsageError {
  const commands = program.commands.map((each) => each.name());
  const hint = /(^|:)\d+$/.test(word)
    ? ` To test that server: conformance --target ${word}`
    : didYouMean(word, commands) || ' "conformance --help" lists them.';
  return new UsageError(`${JSON.stringify(word)} is no command.${hint}`);
}
