import { buildWire, type Codec, type Format, type Manifest, textCodec, type Wire, WireError } from 'tcp-conformance';
import { reasonOf } from 'tcp-conformance/reference';
import type { JrrResponse } from '../../generated/jrr/types.js';
import manifest from '../../spec/jrr/protocol.json' with { type: 'json' };
import codecs from '../../spec/jrr/wire.js';
import type { Call } from './answer.js';

export const { port } = manifest;

/** Replacements for the text of a message, which is what stands before its `$`. */
export interface TextForms {
  readonly buildRequest?: (call: Call) => string;
  readonly parseRequest?: (text: string) => Call;
  readonly buildResponse?: (response: JrrResponse) => string;
  readonly parseResponse?: (text: string) => JrrResponse;
}

function replaced<Message>(
  { framing, codec }: Format,
  build: ((message: Message) => string) | undefined,
  parse: ((text: string) => Message) | undefined,
): Format {
  const text = textCodec();
  const encode: Codec['encode'] = build ? (message) => text.encode(build(message as Message)) : codec.encode;
  const decode: Codec['decode'] = (payload) => {
    try {
      return parse ? parse(String(text.decode(payload))) : codec.decode(payload);
    } catch (error) {
      throw new WireError(reasonOf(error));
    }
  };
  return { framing, codec: { ...codec, encode, decode } };
}

export function wireWith(forms: TextForms): Wire {
  const { client, server } = buildWire(manifest.wire as Manifest['wire'], codecs({}));
  return {
    client: replaced(client, forms.buildRequest, forms.parseRequest),
    server: replaced(server, forms.buildResponse, forms.parseResponse),
  };
}
