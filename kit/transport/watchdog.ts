// A program of its own: `watchdog.js LEADER MARK` kills what a kit has left behind that was killed itself.
import { ProcessTree } from './process-tree.js';

const [leader, mark] = process.argv.slice(2);
if (Number(leader) > 1 && mark) new ProcessTree(Number(leader), mark).kill();
