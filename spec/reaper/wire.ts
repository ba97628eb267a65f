import { createCipheriv, createDecipheriv, createHash } from 'node:crypto';
import { type Transform, WireError, type WireModule } from 'tcp-conformance';

const BLOCK_BYTES = 16;

/** Base64 of AES-256-ECB with PKCS#7 padding, for compatibility only: it hides neither repeats nor tampering. */
function cipher(key: string): Transform {
  const aesKey = createHash('sha256').update(key, 'utf8').digest();
  return {
    apply(payload) {
      const aes = createCipheriv('aes-256-ecb', aesKey, null);
      return Buffer.from(Buffer.concat([aes.update(payload), aes.final()]).toString('base64'), 'latin1');
    },
    undo(line) {
      const encrypted = fromBase64(line.toString('latin1'));
      if (encrypted.length === 0 || encrypted.length % BLOCK_BYTES !== 0) {
        throw new WireError(`the line holds ${encrypted.length} bytes, which are not whole AES blocks of 16`);
      }
      const aes = createDecipheriv('aes-256-ecb', aesKey, null);
      try {
        return Buffer.concat([aes.update(encrypted), aes.final()]);
      } catch {
        throw new WireError('the line does not decrypt to PKCS#7 padding; is the key the same on both sides?');
      }
    },
  };
}

/** `Buffer.from` alone would skip whatever is not Base64. Like Java's decoder, this does without the final "=". */
function fromBase64(text: string): Buffer {
  const digits = text.length % 4 === 0 ? text.replace(/==?$/, '') : text;
  if (digits.length % 4 === 1 || /[^A-Za-z0-9+/]/.test(digits)) {
    const hint = text.startsWith('{') ? '; it looks like plain JSON, so the sender may have no key' : '';
    throw new WireError(`the line is not Base64${hint}`);
  }
  return Buffer.from(digits, 'base64');
}

const wire: WireModule = ({ key }) => {
  if (key === undefined) return {};
  const transform = cipher(key);
  return { client: { transform }, server: { transform } };
};

export default wire;
