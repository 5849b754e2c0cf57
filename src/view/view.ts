/** The live view: one page, for one run after another. */
import { Failure } from '../base/errors.ts';
import type { LiveNetwork } from '../testbed/live/network.ts';
import type { Observer } from '../testbed/observer.ts';
import { CommandHandler, type Finish } from './commands.ts';
import { Recorder } from './recorder/recorder.ts';
import { type ListenAddress, serve } from './server.ts';
import { Subscribers } from './subscribers.ts';

const RECORDER_OPTIONS = { spanMs: 1000, thinning: 1, entries: false };

export class View implements Observer {
  url = '';
  /** Resolves once a page is open. */
  readonly watched: Promise<void>;
  private visited: () => void = () => {};
  private readonly subscribers = new Subscribers();
  private run: { recorder: Recorder; commands: CommandHandler } | undefined;
  private closeServer = async (): Promise<void> => {};

  static async open(title: string, endpoint: ListenAddress): Promise<View> {
    const view = new View();
    const obey = async (command: unknown) =>
      view.run?.commands.obey(command) ?? Promise.reject(new Failure('the network is not running'));
    const server = await serve({ title, subscribers: view.subscribers, visited: view.visited, obey }, endpoint);
    view.url = `http://127.0.0.1:${server.port}/`;
    view.closeServer = server.close;
    return view;
  }

  private constructor() {
    this.watched = new Promise((resolve) => {
      this.visited = resolve;
    });
  }

  /** Before anything has happened in it. */
  show(network: LiveNetwork, finish?: Finish): void {
    const recorder = new Recorder(network.conductor, RECORDER_OPTIONS, (events, now) =>
      this.subscribers.tell({ type: 'events', now, events }),
    );
    this.run = { recorder, commands: new CommandHandler(network, finish) };
    const { registry } = network.conductor.plan;
    const attacks = registry.attacks.map(({ name, summary }) => ({ name, summary }));
    const defenses = finish ? registry.defenses.map(({ name }) => name) : [];
    this.subscribers.tell({ type: 'begin', runInfo: recorder.runInfo, choices: { attacks, defenses } });
  }

  readonly event: Observer['event'] = (at, node, event) => this.run?.recorder.record(at, node, event);

  /** Nothing runs, and the page says why. It keeps its last picture. */
  pause(words: string): void {
    this.run?.recorder.look();
    this.run = undefined;
    this.subscribers.tell({ type: 'pause', words });
  }

  close(): Promise<void> {
    this.pause('The run is over.');
    return this.closeServer();
  }
}
