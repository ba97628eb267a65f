// The parsers and the writer of YAML are left out, so that only a run that needs them loads their libraries.
export * from './clock.js';
export * from './errors.js';
export * from './files/file-error.js';
export * from './files/limits.js';
export * from './files/list-files.js';
export * from './files/read-data.js';
export * from './files/read-text.js';
export * from './files/write-file.js';
export * from './json.js';
export * from './lock.js';
export * from './memo.js';
export * from './package-root.js';
export * from './pointer.js';
export * from './shell.js';
export * from './show.js';
export * from './suggest.js';
export * from './visible.js';
