// Reads a text file line by line, whether plain or gzipped.

import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';

/** Its message is all that the user needs to see. */
export class InputError extends Error {}

const MAX_LINE = 2 ** 20;
const CAUSES = { ENOENT: 'no such file', EISDIR: 'it is a folder', EACCES: 'permission denied' };

/** Calls `visit(line, number)` for each line that is not blank, and `progress(share)` now and then. */
export async function readLines(file, visit, progress = () => {}) {
  let number = 0;
  let rest = '';
  const take = (text) => {
    const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop();
    for (const line of lines) {
      number++;
      if (line.trim() !== '') visit(line, number);
    }
    if (rest.length > MAX_LINE)
      throw new InputError(`${file}:${number + 1}: the line has no end; is this a text file?`);
  };

  try {
    const { size } = await stat(file);
    const raw = createReadStream(file);
    let decoder;
    for await (const chunk of await unzipped(raw)) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      take(decoder.decode(chunk, { stream: true }));
      if (size > 0) progress(raw.bytesRead / size);
    }
    take(`${decoder?.decode() ?? ''}\n`);
  } catch (error) {
    if (error.code?.startsWith('Z_'))
      throw new InputError(`${file}:${number + 1}: broken gzip data: ${error.message}`);
    if (error.syscall)
      throw new InputError(`${file}: cannot read: ${CAUSES[error.code] ?? error.message}`);
    throw error;
  }
}

/** Looks at the content, not the name, and reads only once, so that a pipe works too. */
async function unzipped(stream) {
  const chunks = stream[Symbol.asyncIterator]();
  const { value: head, done } = await chunks.next();
  if (done) return [];
  const whole = (async function* () {
    yield head;
    yield* chunks;
  })();
  // A failure reaches the reader through the last stream.
  return head[0] === 0x1f && head[1] === 0x8b
    ? pipeline(Readable.from(whole), createGunzip(), () => {})
    : whole;
}

/** TextDecoder drops the byte-order mark itself. */
function encodingOf([first, second]) {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}
