export { fileError, shownPath } from './file-error.js';
export { FILE_LIMITS, type ReadOptions } from './limits.js';
export { readChecked } from './read-checked.js';
export { type DataFile, readData } from './read-data.js';
export { readText } from './read-text.js';
export { readTranscript } from './read-transcript.js';
