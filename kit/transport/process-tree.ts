import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session?: number;
}

/** A command that leads its own session, and all that it has started. */
export class ProcessTree {
  /** Kept, since a process whose parent has ended is no longer below it. */
  #found = new Set<number>();

  /** @param mark The name of a variable that only this command has in its environment. */
  constructor(
    readonly leader: number,
    readonly mark: string,
  ) {}

  signal(signal: NodeJS.Signals): void {
    // Look first: once a parent has ended, nothing tells whose its children were.
    const members = this.#members();
    send(-this.leader, signal);
    // Some servers take a second SIGTERM as the order to skip their cleaning up.
    for (const { pid, group } of members) if (group !== this.leader) send(pid, signal);
  }

  /** Kills them all, and then those that they started in that moment. */
  kill(): void {
    // The search takes some milliseconds, in which a server that is to crash could still save its data.
    send(-this.leader, 'SIGSTOP');
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = this.#found;
      this.signal('SIGKILL');
      if (round > 0 && [...this.#found].every((pid) => before.has(pid))) return;
    }
  }

  /** `timeout` leaves the group, `setsid` the session too, and a daemon its parent as well. The mark stays. */
  #members(): Process[] {
    const all = listProcesses();
    const isOurs = ({ pid, group, session }: Process): boolean =>
      group === this.leader || session === this.leader || this.#found.has(pid) || this.#isMarked(pid);
    const members = new Set(all.filter(isOurs));
    for (const { pid } of members) for (const each of all) if (each.parent === pid) members.add(each);
    this.#found = new Set([...members].map(({ pid }) => pid));
    return [...members];
  }

  #isMarked(pid: number): boolean {
    return readProc(pid, 'environ').includes(`${this.mark}=`);
  }
}

const MOST_ROUNDS = 10;

function send(receiver: number, signal: NodeJS.Signals): void {
  try {
    process.kill(receiver, signal);
  } catch {
    // It has ended already.
  }
}

function readProc(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

function listProcesses(): Process[] {
  if (process.platform !== 'linux') return fromPs();
  // A sandbox may have no /proc, or show one whose numbers mean other processes.
  return readProc('self', 'stat').startsWith(`${process.pid} `) ? fromProc() : [];
}

function fromProc(): Process[] {
  return readdirSync('/proc').flatMap((name) => {
    // The program's name stands in parentheses, and may hold anything.
    const fields = /^\d+$/.test(name) ? /^.*\) \S (\d+) (\d+) (\d+)/s.exec(readProc(name, 'stat')) : null;
    if (!fields) return [];
    return { pid: Number(name), parent: Number(fields[1]), group: Number(fields[2]), session: Number(fields[3]) };
  });
}

function fromPs(): Process[] {
  try {
    const table = execFileSync('/bin/ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'pgid='], { encoding: 'utf8' });
    const rows = [...table.matchAll(/(\d+) +(\d+) +(\d+)/g)];
    return rows.map(([, pid, parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
  } catch {
    // The process group has to do.
    return [];
  }
}
