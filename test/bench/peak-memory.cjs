// Preloaded into a measured process: its last line on standard error is its peak memory in KiB.
process.on('exit', () => require('node:fs').writeSync(2, `\n${process.resourceUsage().maxRSS}\n`));
