import {
  type Check,
  type CheckOptions,
  check,
  JAVA_RESET,
  javaBackReference,
  javaLongString,
  javaObjectStream,
  type Link,
  type Peer,
} from 'tcp-conformance';

const { frame } = javaObjectStream();

/** A request whose answer cannot be taken for that of the sample, whichever service that is of. */
const OTHER = { type: 'add', num1: '20', num2: '22' };

/** Handles count from the start of a connection. A server that meets an item it does not know may well exit. */
const FRESH_STREAM: CheckOptions = {
  stage: 'leaving',
  exclusive: true,
  needs: ['add'],
  assumes: ['SVC-ADD', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
};

function streamCheck(
  id: string,
  requirement: string,
  body: (link: Link, peer: Peer, as: string) => Promise<unknown>,
): Check {
  const converse = async (peer: Peer): Promise<void> => void (await body(await peer.open(), peer, requirement));
  return check(`object-stream/${id}`, [requirement], converse, { ...FRESH_STREAM, deathBreaks: requirement });
}

export const objectStreamChecks: Check[] = [
  streamCheck('long-string', 'SVC-STREAM-LONG', (link, _, as) => link.verify(OTHER, { as, frame: javaLongString })),
  streamCheck('back-reference', 'SVC-STREAM-REFERENCE', async (link, { sample }, as) => {
    await link.verify(sample);
    await link.verify(OTHER);
    await link.verify(sample, { as, frame: () => javaBackReference(0) });
    await link.verify(OTHER, { as, frame: () => javaBackReference(1) });
    // A back-reference takes no handle of its own.
    const third = { ...OTHER, num2: '1' };
    await link.verify(third);
    await link.verify(third, { as, frame: () => javaBackReference(2) });
  }),
  {
    ...streamCheck('long-string-handle', 'SVC-STREAM-REFERENCE', async (link, { sample }, as) => {
      await link.verify(OTHER, { frame: javaLongString });
      await link.verify(sample);
      await link.verify(OTHER, { as, frame: () => javaBackReference(0) });
    }),
    assumes: [...(FRESH_STREAM.assumes ?? []), 'SVC-STREAM-LONG', 'SVC-STREAM-REFERENCE'],
  },
  streamCheck('reset', 'SVC-STREAM-RESET', async (link, { sample }, as) => {
    await link.verify(sample);
    await link.verify(OTHER, { as, frame: (payload) => Buffer.concat([JAVA_RESET, frame(payload)]) });
  }),
  {
    ...streamCheck('handles-after-reset', 'SVC-STREAM-RESET', async (link, { sample }, as) => {
      await link.verify(sample);
      await link.verify(OTHER, { as, frame: (payload) => Buffer.concat([JAVA_RESET, JAVA_RESET, frame(payload)]) });
      await link.verify(OTHER, { as, frame: () => javaBackReference(0) });
    }),
    assumes: [...(FRESH_STREAM.assumes ?? []), 'SVC-STREAM-REFERENCE', 'SVC-STREAM-RESET'],
  },
];
