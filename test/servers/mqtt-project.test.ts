import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { type Requirement, requirementsOf } from './command.js';
import { serversOf } from './index.js';

/** How many statements appendix B of the standard lists for each section. */
const STATEMENTS = {
  ...{ '1.5.3': 3, '2.2.2': 2, '2.3.1': 7, '3.1.0': 2, '3.1.2': 24, '3.1.3': 11, '3.1.4': 5, '3.2.0': 1, '3.2.2': 6 },
  ...{ '3.3.1': 12, '3.3.2': 3, '3.3.4': 1, '3.3.5': 2, '3.6.1': 1, '3.8.1': 1, '3.8.3': 4, '3.8.4': 6, '3.9.3': 2 },
  ...{ '3.10.1': 1, '3.10.3': 2, '3.10.4': 6, '3.12.4': 1, '3.14.1': 1, '3.14.4': 3, '4.1.0': 2, '4.3.1': 1 },
  ...{ '4.3.2': 2, '4.3.3': 2, '4.4.0': 1, '4.5.0': 2, '4.6.0': 6, '4.7.1': 3, '4.7.2': 1, '4.7.3': 4, '4.8.0': 2 },
  ...{ '6.0.0': 4, '7.0.0': 2, '7.1.1': 1, '7.1.2': 1 },
};

let own: Requirement[] = [];
beforeAll(() => {
  own = requirementsOf('mqtt').filter(({ id }) => id.startsWith('MQTT-'));
});

const idsOf = (requirements: Requirement[]): string[] => requirements.map(({ id }) => id).sort();
const isNumbered = ({ id }: Requirement): boolean => /\d/.test(id);

test('the spec has each of the 141 numbered statements, and no other number', () => {
  const listed = Object.entries(STATEMENTS).flatMap(([section, count]) =>
    Array.from({ length: count }, (_, at) => `MQTT-${section}-${at + 1}`),
  );
  expect(listed).toHaveLength(141);
  expect(idsOf(own.filter(isNumbered))).toEqual(listed.sort());
});

test('a row of the table breaks each statement that is checked on a broker', () => {
  const checked = own.filter(({ role, unchecked }) => role === 'server' && !unchecked);
  const broken = new Set(serversOf('mqtt').flatMap(({ breaks }) => (breaks?.startsWith('MQTT-') ? breaks : [])));
  expect([...broken].sort()).toEqual(idsOf(checked));
});

test('the README counts them right', () => {
  const count = (keep: (each: Requirement) => boolean): number => own.filter(isNumbered).filter(keep).length;
  const [onBroker, onClient] = ['server', 'client'].map((side) =>
    count(({ role, unchecked }) => role === side && !unchecked),
  );
  const readme = readFileSync(new URL('../../examples/mqtt/README.md', import.meta.url), 'utf8').replace(/\s+/g, ' ');
  expect(readme).toContain(
    `${onBroker} are checked on a broker, ${onClient} more on a client, and ${count(({ unchecked }) => !!unchecked)} are not checked`,
  );
});

test('each row has its own name', () => {
  const names = serversOf('mqtt').map(({ name }) => name);
  expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
});
