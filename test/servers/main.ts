// Runs one server of the table as a process: node_modules/.bin/jiti test/servers/main.ts PROTOCOL NAME PORT [DATA_DIR]
import { findServer, listen, protocols, serversOf } from './index.js';

const [protocol = '', name = '', port, dataDir] = process.argv.slice(2);

if (port === undefined) {
  const names = serversOf(protocol).map((server) => `${server.name} (${server.breaks ?? 'legal'})`);
  console.error(
    ['Usage: main.ts PROTOCOL NAME PORT [DATA_DIR]', ...(names.length > 0 ? names : protocols)].join('\n  '),
  );
  process.exit(2);
}

const server = await listen(findServer(protocol, name), {
  port: Number(port),
  dataDir,
  onDeath(cause) {
    console.error(cause);
    process.exit(1);
  },
});
console.log(`listening on 127.0.0.1:${server.port}`);
