/** The process of one node of the lab, from one start to one stop: a meshwardd, steered through its standard input. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { causeOf, Failure } from '../../base/errors.ts';
import { packageFile } from '../../base/package-file.ts';
import { Channel } from '../../runtime/control/channel.ts';
import type { ProcessApi, TimedEvent } from '../../runtime/control/protocol.ts';

const KILL_AFTER_MS = 5000;
const KEPT_LOG_LENGTH = 4000;

/** The daemon ends when its standard input closes. The kernel sees to that even if this process is killed. */
export class NodeProcess {
  readonly channel: Channel<ProcessApi, TimedEvent>;
  /** Resolves when it has ended: with a failure, unless it was asked to. */
  readonly ended: Promise<Failure | undefined>;
  private readonly child: ChildProcessWithoutNullStreams;
  private stopping = false;

  constructor(name: string, flags: readonly string[]) {
    const words = [packageFile('dist/daemon/main.js'), '--steered', '--log-level=error', ...flags];
    // In a process group of its own, a terminal's Ctrl-C reaches only the lab, which then ends the nodes in order.
    // On Windows that would open a console for each node, unless it is hidden.
    this.child = spawn(process.execPath, words, { detached: true, windowsHide: true });
    this.channel = new Channel(this.child.stdout, this.child.stdin);
    let log = '';
    this.child.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-KEPT_LOG_LENGTH);
    });
    this.ended = new Promise((resolve) => {
      const end = (how: string) =>
        resolve(this.stopping ? undefined : new Failure(`node ${name} ${how}\n${log}`.trim()));
      this.child.on('error', (error) => end(`could not be started: ${causeOf(error)}`));
      this.child.on('close', (status, signal) =>
        end(signal ? `was ended by ${signal}` : `exited with status ${status}`),
      );
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.child.stdin.end();
    const timer = setTimeout(() => this.child.kill('SIGKILL'), KILL_AFTER_MS);
    await this.ended;
    clearTimeout(timer);
  }
}
