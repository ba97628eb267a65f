// From traffic to a protocol project. docs/learn.md tells what is inferred, and why so little.
import { UsageError, writeJson } from '../../base/index.js';
import type { ProjectDraft } from '../../project/draft/draft.js';
import { type Names, requirementId } from '../../project/draft/names.js';
import type { TapeEvent } from '../tape.js';
import { ERROR_SCHEMA, Expectations, replySchemaOf } from './expectations.js';
import { Generations } from './generation.js';
import type { Schema } from './infer-schema.js';
import { Learned } from './learned.js';
import { manifestOf, requestSchemaOf, variableOf } from './manifest.js';
import type { Exchange } from './pairing.js';
import { Schemas, titleOf } from './schemas.js';
import { transcriptsOf } from './transcripts.js';
import { sortUnasked, type Unasked } from './unasked.js';
import { type Findings, findingsOf, sectionsOf } from './wording.js';

const LEAD = `This draft was learned from traffic. Each sentence is inferred from what one server did, and says that it goes on
doing so. Rewrite them to say what is meant.`;

export interface Lesson extends Findings {
  readonly draft: ProjectDraft;
  /** How many passwords and tokens were left out. */
  readonly hidden: number;
  /** The environment variables through which a run gets those that it has to send. */
  readonly variables: readonly string[];
}

function schemasOf(learned: Learned, generations: Generations, unasked: Unasked): Record<string, Schema> {
  const schemas = new Schemas(learned);
  const ofOperations = learned.operations.flatMap((each): [string, Schema][] => {
    const reply: [string, Schema][] = each.hasReply
      ? [[replySchemaOf(each), schemas.reply(each, generations.byOperation.get(each))]]
      : [];
    return [[requestSchemaOf(each), schemas.request(each)], ...reply];
  });
  const others = Object.entries({
    'greeting.json': unasked.greeting,
    'farewell.json': unasked.farewell,
    ...Object.fromEntries(unasked.pushes),
  });
  const refusals = learned.exchanges.flatMap(({ reply, isRefused }) => (reply && isRefused ? reply : []));
  const all: [string, Schema][] = [
    ...ofOperations,
    ...others.flatMap(([name, messages]): [string, Schema][] => (messages ? [[name, schemas.unasked(messages)]] : [])),
    [ERROR_SCHEMA, schemas.error(refusals)],
  ];
  return Object.fromEntries(
    all.map(([name, schema]) => [name, { title: name === ERROR_SCHEMA ? 'ErrorReply' : titleOf(name), ...schema }]),
  );
}

/** Throws `UsageError` if the traffic shows no protocol that the kit can describe. */
export function learn(tape: readonly TapeEvent[], names: Names): Lesson {
  const learned = new Learned(tape);
  if (learned.operations.length === 0)
    throw new UsageError('The server refused every request, so there is nothing to learn.');
  const generations = new Generations(learned);
  const unasked = sortUnasked(learned);
  const schemas = schemasOf(learned, generations, unasked);
  const requirementOf = (each: Exchange): string =>
    requirementId(names, (!each.isRefused && learned.operationOf(each)?.name) || 'error');
  const context = {
    names,
    learned,
    generations,
    unasked,
    expectations: new Expectations(learned),
    requirementOf,
  };
  const transcripts = transcriptsOf({
    ...context,
    isBare: generations.handshake.length > 0,
    greetingRequirement: requirementId(names, 'greeting'),
  });
  const manifest = manifestOf(context);

  const needsError =
    learned.exchanges.some(({ isRefused }) => isRefused) ||
    /"(mayServe|\$schema":"error\.json)"/.test(writeJson([manifest, transcripts]));
  if (!needsError) delete schemas[ERROR_SCHEMA];
  const sections = sectionsOf(context, new Set(Object.values(transcripts).flatMap(({ requirements }) => requirements)));
  return {
    draft: {
      names,
      lead: LEAD,
      sections,
      schemas,
      transcripts,
      manifest: { ...manifest, error: needsError ? ERROR_SCHEMA : undefined },
    },
    ...findingsOf(context),
    hidden: learned.secrets.length,
    variables: learned.secrets.flatMap(({ option }) => (option ? variableOf(names, option) : [])),
  };
}
