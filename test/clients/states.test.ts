import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { afterAll, beforeAll, describe, it } from 'vitest';
import type { ClientSuite } from '../../kit/checks/client/suite.js';
import type { Protocol } from '../../kit/checks/types.js';
import type { ClientOptions } from '../../kit/engine/client/options.js';
import { findProtocol } from '../../kit/project/find.js';
import { makeCertificates } from '../certificates.js';
import { POST_OFFICE } from '../post-office.js';
import { writeFiles } from '../scratch-project.js';
import type { System } from './harness/program.js';
import { ClientSocket } from './harness/socket.js';
import { judge } from './judge.js';

const root = mkdtempSync(join(tmpdir(), 'post-'));
let postOffice: Protocol;
let certificates: Awaited<ReturnType<typeof makeCertificates>>;
beforeAll(async () => {
  writeFiles(root, POST_OFFICE);
  [postOffice, certificates] = await Promise.all([findProtocol(root), makeCertificates()]);
});
afterAll(() => {
  rmSync(root, { recursive: true });
  certificates.remove();
});

const LOGIN = { type: 'login', password: 'my own' };
const WATCHERS = ['sent', 'states', 'ids/unique'];

class Client {
  /** Where it takes news for what it is. */
  isWatching = false;

  constructor(public link: ClientSocket) {}

  /** In one write. A string is a letter. */
  send(...messages: (object | string)[]): void {
    this.link.write(
      messages.map((each) => (typeof each === 'string' ? `${each}\n.\n` : `${JSON.stringify(each)}\n`)).join(''),
    );
  }

  async next() {
    for (;;) {
      const message = JSON.parse(String(await this.link.message((input) => input.indexOf('\n') + 1 || undefined)));
      if (message.type !== 'news' || !this.isWatching) return message;
    }
  }

  async expect(...types: string[]): Promise<void> {
    for (const type of types) assert.equal((await this.next()).type, type);
  }

  async ask(request: object | string, type = 'ok'): Promise<void> {
    this.send(request);
    await this.expect(type);
  }

  async startTls(ca?: string): Promise<void> {
    const socket = connect({ socket: this.link.socket.removeAllListeners('data'), servername: 'localhost', ca });
    this.link = new ClientSocket(socket);
    await once(socket, 'secureConnect');
  }
}

async function judgeClient(
  act: (client: Client) => Promise<void>,
  options: Partial<ClientOptions> = {},
  client?: ClientSuite,
) {
  const program = async (system: System): Promise<void> => {
    const greeted = new Client(await system.connect());
    await greeted.expect('hello');
    await act(greeted);
  };
  const protocol = { ...postOffice, suite: async () => ({ client }) };
  return judge(root, program, { protocol, only: WATCHERS, ...options });
}

/** Two replies with an id may come in any order, and before the one that has none. */
async function fetchAroundAPing(client: Client): Promise<void> {
  client.send({ type: 'fetch', id: 1 }, { type: 'ping' }, { type: 'fetch', id: 2 });
  const replies = [await client.next(), await client.next(), await client.next()].map(({ id, type }) => id ?? type);
  assert.deepEqual(replies.toSorted(), [1, 2, 'pong']);
  assert(replies.indexOf(1) < replies.indexOf('pong'));
}

describe.concurrent('a legal client', () => {
  it('passes every check, with its own password, and gets news only while it watches', async ({ expect }) => {
    const { verdict, summary, idsWith } = await judgeClient(
      async (client) => {
        await client.ask(LOGIN);
        await fetchAroundAPing(client);
        await client.ask({ type: 'watch' });
        client.isWatching = true;
        await client.ask({ type: 'ping' }, 'pong');
        await client.ask({ type: 'unwatch' });
        client.isWatching = false;
        await client.ask({ type: 'write' });
        await client.ask('Dear\n{"type":"ping"}');
        await client.ask({ type: 'quit' });
      },
      { only: [] },
    );
    expect({ verdict, skipped: idsWith('skip') }, summary).toEqual({ verdict: 'pass', skipped: [] });
  });

  it('may send everything at once, and no reply passes one that changes the state', async ({ expect }) => {
    const { verdict, summary, idsWith } = await judgeClient(
      async (client) => {
        client.send(LOGIN, { type: 'fetch', id: 1 }, { type: 'fetch', id: 2 }, { type: 'write' }, 'Dear\nyou', {
          type: 'fetch',
          id: 3,
        });
        await client.expect('ok', 'fetched', 'fetched', 'ok', 'ok', 'fetched');
      },
      { only: [...WATCHERS, 'ids'] },
    );
    expect({ verdict, skipped: idsWith('skip') }, summary).toEqual({ verdict: 'pass', skipped: [] });
  });

  it('is not blamed for what it sent behind a request that was refused', async ({ expect }) => {
    const { verdict, summary } = await judgeClient(async (client) => {
      client.send({ type: 'login', password: '' }, { type: 'ping' });
      await client.expect('error');
      await client.link.closed();
    });
    expect(verdict, summary).toBe('pass');
  });

  it('is not blamed for leaving at its first news, which may come sooner than usual', async ({ expect }) => {
    const news = { type: 'news', about: 'the first' };
    const suite: ClientSuite = {
      server:
        () =>
        (_, { operation }) =>
          operation === 'ping' ? { send: [{ type: 'pong' }, news] } : undefined,
    };
    const act = async (client: Client): Promise<void> => {
      await client.ask(LOGIN);
      await client.ask({ type: 'watch' });
      client.send({ type: 'ping' });
      while ((await client.next()).type !== 'news') client.send({ type: 'ping' });
    };
    const { checks } = await judgeClient(act, { only: ['pushes'] }, suite);
    expect(checks).toMatchObject([
      { status: 'skip', message: expect.stringContaining('waits for a number of pushes') },
    ]);
  });

  it("gets a transcript's answers only in their own state, and none of its refusals", async ({ expect }) => {
    const said = [];
    await judgeClient(async (client) => {
      for (const request of [
        { ...LOGIN, password: 'guess' },
        ...['ping', 'watch', 'ping', 'quit'].map((type) => ({ type })),
      ]) {
        client.send(request);
        const reply = await client.next();
        said.push(reply.said ?? reply.type);
      }
    });
    await judgeClient(async (client) => {
      client.send({ type: 'quit' });
      said.push((await client.next()).said);
      said.push(await client.next().catch(() => 'a close'));
    });
    expect(said).toEqual(['ok', 'pong', 'ok', 'still watching', 'ok', 'a stranger leaves', 'a close']);
  });
});

describe.concurrent('a broken client', () => {
  it('that asks before it has logged in is hung up on', async ({ expect }) => {
    const { checks } = await judgeClient(async (client) => {
      client.send({ type: 'ping' });
      await client.link.closed();
    });
    expect(checks.filter(({ status }) => status === 'fail')).toMatchObject([
      { id: 'states/order', failure: { requirement: 'COM-CLIENT-STATE', defect: 'ping in the state new' } },
    ]);
  });

  it('that ends a watch twice gets the stated error, and is shown its steps', async ({ expect }) => {
    let last: unknown;
    const { checks } = await judgeClient(async (client) => {
      for (const request of [LOGIN, { type: 'watch' }, { type: 'unwatch' }]) await client.ask(request);
      await client.ask({ type: 'ping' }, 'pong');
      client.send({ type: 'unwatch' });
      last = await client.next();
    });
    expect(last).toEqual({ type: 'error', code: 409 });
    expect(checks.find(({ id }) => id === 'states/order')?.failure).toMatchObject({
      input: `{"type":"login","password":"my own"} leads to open
{"type":"watch"} leads to watching
{"type":"unwatch"} leads to open
{"type":"unwatch"}`,
      expected: 'in the state open, ping, fetch, watch, write or quit',
      actual: 'unwatch, which is allowed only in watching',
    });
  });

  const afterLogin = (act: (client: Client) => Promise<void>) => async (client: Client) => {
    await client.ask(LOGIN);
    await act(client);
  };

  it.for<[string, string, (client: Client) => Promise<void>]>([
    [
      'reuses an id',
      'ids/unique',
      afterLogin(async (client) => {
        client.send({ type: 'fetch', id: 1 }, { type: 'fetch', id: 1 });
        await client.expect('fetched', 'fetched');
      }),
    ],
    [
      'pairs replies in order',
      'ids/order',
      afterLogin(async (client) => {
        client.send({ type: 'ping' }, { type: 'fetch', id: 1 });
        await client.expect('pong', 'fetched');
      }),
    ],
    [
      'takes news for a reply',
      'pushes/before-reply',
      afterLogin(async (client) => {
        await client.ask({ type: 'watch' });
        await client.ask({ type: 'ping' }, 'pong');
      }),
    ],
    [
      'does not end its letter',
      'sent/frames',
      afterLogin(async (client) => {
        await client.ask({ type: 'write' });
        client.send({ type: 'quit' });
        client.link.socket.end();
        await client.link.closed();
      }),
    ],
    [
      'sends a bad login, and goes on',
      'sent/requests',
      async (client) => {
        client.send({ type: 'login' }, { type: 'ping' });
        await client.link.closed();
      },
    ],
  ])('that %s fails only %s', async ([, check, act], { expect }) => {
    const { idsWith, summary } = await judgeClient(act, { only: [...WATCHERS, check] });
    expect(idsWith('fail'), summary).toEqual([check]);
  });
});

describe.concurrent('an upgrade', () => {
  const withCertificate = () => ({ tlsCert: certificates.server.certFile, tlsKey: certificates.server.keyFile });
  const secure = (isTrusting: boolean) => async (client: Client) => {
    await client.ask({ type: 'secure' });
    await client.startTls(isTrusting ? certificates.ca.cert : undefined);
    await client.ask(LOGIN);
  };

  it('is made, also behind a reply that comes in parts', async ({ expect }) => {
    const { idsWith, summary } = await judgeClient(secure(true), {
      ...withCertificate(),
      only: ['states', 'stream/split'],
    });
    expect(idsWith('pass'), summary).toEqual(['states/order', 'stream/split']);
  });

  it('is refused without a certificate', async ({ expect }) => {
    const { verdict, notes } = await judgeClient(async (client) => {
      await client.ask({ type: 'secure' }, 'error');
      await client.ask(LOGIN);
    });
    expect({ verdict, notes }).toEqual({
      verdict: 'pass',
      notes: [expect.stringMatching(/refused secure.*--tls-cert/)],
    });
  });

  it('gives no verdict on a client that distrusts the certificate', async ({ expect }) => {
    const { verdict, summary } = await judgeClient(secure(false), withCertificate());
    expect(verdict).toBe('error');
    expect(summary).toContain('TLS handshake');
  });

  it('fails a client that goes on in plain text', async ({ expect }) => {
    const { idsWith, summary } = await judgeClient(async (client) => {
      client.send({ type: 'secure' }, LOGIN);
      await client.link.closed();
    }, withCertificate());
    expect(idsWith('fail'), summary).toEqual(['sent/frames']);
  });
});

it("a suite's code is told the state, and its broadcast reaches only the states that have such a push", async ({
  expect,
}) => {
  const seen = new Set<string>();
  const suite: ClientSuite = {
    server:
      () =>
      (_, { operation, state }) => {
        seen.add(`answer ${operation} in ${state}`);
        return operation === 'ping'
          ? { send: [{ type: 'pong' }], broadcast: { type: 'news', about: state } }
          : undefined;
      },
    checks: [
      {
        id: 'own/states',
        requirement: 'POST-1.3-1',
        unexercised: 'Never.',
        watch: () => (event) => {
          if (event.kind === 'sent') seen.add(`${event.value.about ?? event.value.type} sent in ${event.state}`);
          return 'met';
        },
      },
    ],
  };
  const act = async (client: Client): Promise<void> => {
    client.send(LOGIN, { type: 'ping' }, { type: 'watch' }, { type: 'ping' });
    await client.expect('ok', 'pong', 'ok', 'pong', 'news');
  };
  const { verdict, requirements } = await judgeClient(act, { only: ['[POST-1.3-1]'] }, suite);
  expect({ verdict, requirements }).toMatchObject({
    verdict: 'pass',
    requirements: [{ id: 'POST-1.3-1', role: 'client' }],
  });
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'answer login in new',
      'answer ping in watching',
      'ok sent in new',
      'watching sent in watching',
    ]),
  );
});
