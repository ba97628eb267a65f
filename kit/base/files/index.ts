export { readChecked } from '../../spec/read-checked.js';
export { readTranscript } from '../../spec/transcripts/read-transcript.js';
export { fileError, shownPath } from './file-error.js';
export { FILE_LIMITS, type ReadOptions } from './limits.js';
export { type DataFile, readData } from './read-data.js';
export { readText } from './read-text.js';
