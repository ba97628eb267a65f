import { rmSync } from 'node:fs';
import { safeYaml } from '../base/files/write-yaml.js';
import {
  count,
  type DataFile,
  isJson,
  readText,
  shownPath,
  UsageError,
  valueAt,
  withValueAt,
  writeJson,
} from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import { hideInTranscript } from '../result/secrets/in-transcript.js';
import { References } from '../result/secrets/references.js';
import type { Secrets } from '../result/secrets/secrets.js';
import { describePattern } from '../spec/pattern/index.js';
import { checkTranscript } from '../spec/transcripts/check-transcript.js';
import { readTranscript } from '../spec/transcripts/read-transcript.js';
import type { Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { ConversationsDiffer, compare } from './compare.js';
import { editText } from './edit-text.js';
import { OutFile } from './out-file.js';
import { Skipping } from './skipping.js';
import { Tape } from './tape.js';
import { fold, repetitionsOf } from './transcribe.js';

/** A tape, and the file that it ends up in. */
export class Recording {
  readonly tape = new Tape();
  /** Where the tape is saved as it grows: `out`, unless that holds something of the user's. */
  #draft: OutFile;
  #isExact = true;

  private constructor(
    readonly prepared: PreparedProtocol,
    readonly options: ProtocolOptions,
    readonly secrets: Secrets,
    readonly skipping: Skipping,
    readonly out: OutFile,
    /** The transcript that `out` held at the start. */
    readonly earlier: DataFile<Transcript> | undefined,
  ) {
    this.#draft = earlier ? out.neighbour() : out;
  }

  /** Throws `UsageError` if the file cannot be written, or holds anything but a transcript of this protocol. */
  static async open(
    path: string,
    prepared: PreparedProtocol,
    { options, secrets, skip = [] }: Pick<Recording, 'options' | 'secrets'> & { skip?: readonly string[] },
  ): Promise<Recording> {
    const out = new OutFile(path);
    try {
      const earlier = out.isEmpty ? undefined : await readTranscript(path);
      const { protocol = prepared.protocol.id } = earlier?.value ?? {};
      if (protocol !== prepared.protocol.id) earlier?.fail('/protocol', `this transcript is for ${protocol}.`);
      if (earlier) checkTranscript(earlier, prepared.protocol, options);
      return new Recording(prepared, options, secrets, new Skipping(skip), out, earlier);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const cause = `${shownPath(path)} exists, and is no transcript of ${prepared.protocol.id}. Give another --out.`;
      throw new UsageError(`${cause}\n${error.message}`);
    }
  }

  /** Writes what has been said so far. Returns each time that the conversation was held. */
  save(): Transcript[] {
    const repetitions = repetitionsOf(this.tape.events, this.prepared, this.options, this.skipping);
    if (repetitions.length === 0) return repetitions;
    const { transcript, isExact } = hideInTranscript(fold(repetitions, this.prepared), this.secrets, this.prepared);
    this.#isExact = isExact;
    if (this.#draft.isChanged) this.#draft = this.out.neighbour();
    const { path } = this.#draft;
    this.#draft.write(isJson(path, '') ? `${writeJson(transcript, 2)}\n` : safeYaml(transcript));
    return repetitions;
  }

  /** Returns what to tell the user. Throws `UsageError` if `out` does not hold the recording afterwards. */
  async finish(): Promise<string[]> {
    const repetitions = this.save();
    const [out, draft] = [shownPath(this.out.path), shownPath(this.#draft.path)];
    if (repetitions.length === 0) throw new UsageError(`Nothing was said, so ${out} was not written.`);
    // What nests too deeply or is too long for the reader shows now, not at the first replay.
    const { steps } = (await readTranscript(this.#draft.path)).value;
    const held = `The conversation was held ${repetitions.length} times. What differed is a matcher.`;
    const starred = 'A secret came in a spelling that a transcript cannot refer to. Mend the step that has its stars.';
    const times = [
      ...this.skipping.remarks,
      ...(repetitions.length > 1 ? [held] : []),
      ...(this.#isExact ? [] : [starred]),
    ];
    if (this.#draft === this.out) return [...times, `wrote ${out}: ${count(steps.length, 'step')}`];

    const kept = `${out} is as it was, and the new recording is in ${draft}.`;
    if (!this.earlier || this.out.isChanged) throw new UsageError(`Something else has written to ${out}. ${kept}`);
    try {
      const lines = this.#merge(this.earlier, repetitions);
      rmSync(this.#draft.path);
      return lines;
    } catch (error) {
      if (!(error instanceof ConversationsDiffer)) throw error;
      return this.earlier.fail(error.pointer, `this is another conversation: ${error.message}.\n${kept}`);
    }
  }

  #merge(earlier: DataFile<Transcript>, repetitions: readonly Transcript[]): string[] {
    const { prepared, secrets } = this;
    const name = shownPath(earlier.path);
    const lines: string[] = [];
    let [text, transcript] = [readText(earlier.path), earlier.value];
    for (const repetition of repetitions) {
      const { steps } = hideInTranscript(repetition, secrets, prepared).transcript;
      for (const { pointer, value } of compare(transcript.steps, steps, prepared)) {
        const edit = { pointer, value: new References(secrets, prepared.scope()).forValue(value, 'expect') };
        const edited = editText(earlier.path, text, transcript, edit);
        if (edited === undefined)
          throw new ConversationsDiffer(edit.pointer, 'a value differs that an alias stands for');
        const was = describePattern(valueAt(transcript, edit.pointer));
        lines.push(`${name}:${earlier.line(edit.pointer)}: ${was} becomes ${writeJson(edit.value)}`);
        [text, transcript] = [edited, withValueAt(transcript, edit.pointer, edit.value) as Transcript];
      }
    }
    if (lines.length === 0) return [`${name} fits this recording too, and is as it was.`];
    this.out.write(text);
    return [...lines, `updated ${name}: ${count(lines.length, 'value')} differed`];
  }
}
