/** Wraps a user's hooks, so that an error in one is reported with the plug-in, the hook and the node. */
import { formatAddress } from '../../base/address.ts';
import { BadInput, Failure } from '../../base/errors.ts';
import { unknownName } from '../../base/input/names.ts';
import { isMapping } from '../../base/input/schema.ts';
import type { Hooks, Node, Plugin } from '../../core/plugin.ts';
import { withLocation } from './error-location.ts';

/** An error that a user's plug-in has thrown. */
export class PluginFailure extends Failure {}

const HOOKS = Object.keys({
  receive: true,
  transmit: true,
  failed: true,
  linkBroke: true,
  overhear: true,
  send: true,
  judge: true,
  ready: true,
  observe: true,
  distrusts: true,
  pathTo: true,
  stop: true,
} satisfies Record<keyof Hooks, true>);

/** A plug-in may not call these from `create`, since the router is still being built. */
const SENDING = ['transmit', 'forward', 'request', 'discover', 'answer', 'hello'] as const;

type AnyFunction = (...values: never[]) => unknown;

function guarded<A extends AnyFunction>(action: A, title: string, where: () => string): A {
  return ((...values) => {
    try {
      return action(...values);
    } catch (error) {
      // One hook calls the next, and the innermost is to blame.
      if (error instanceof PluginFailure) throw error;
      throw new PluginFailure(`${title} failed in ${where()}: ${withLocation(error)}`, { cause: error });
    }
  }) as A;
}

const isAsync = (action: unknown): boolean => Object.prototype.toString.call(action) === '[object AsyncFunction]';

function hooksIn(made: unknown, title: string): [name: string, hook: AnyFunction][] {
  const refusal = (cause: string) => new BadInput(`${title}: ${cause}`);
  if (!isMapping(made) || made instanceof Promise)
    throw refusal('`create` must return an object of hooks, such as { receive(envelope, next) { … } }');
  // An instance of a class has its state beside its hooks.
  const names = Object.getPrototypeOf(made) === Object.prototype ? Object.keys(made) : HOOKS;
  return names.flatMap((name) => {
    const hook = made[name];
    if (!HOOKS.includes(name)) throw refusal(unknownName('hook', name, HOOKS));
    if (hook === undefined) return [];
    if (typeof hook !== 'function') throw refusal(`the hook \`${name}\` must be a function`);
    if (isAsync(hook)) throw refusal(`the hook \`${name}\` must not be async; to wait, use node.after`);
    // In JavaScript, `suspect && 'a reason'` is a natural way to judge, and false is no reason.
    return [[name, name === 'judge' ? (offer) => hook.call(made, offer) || undefined : hook.bind(made)]];
  });
}

/** `title` is such as `the defense mine`. */
export function guard<P extends Plugin>(plugin: P, title: string): P {
  function create(node: Node, options: unknown): Hooks {
    const at = (what: string) => () =>
      `${what}, at ${formatAddress(node.address)} after ${(node.now / 1000).toFixed(3)} s`;
    const after: Node['after'] = (delayMs, action) => {
      if (!(delayMs >= 0)) throw new RangeError(`node.after takes milliseconds from 0 up, not ${delayMs}`);
      return node.after(delayMs, guarded(action, title, at('a timer')));
    };
    let isCreated = false;
    const view = Object.create(node, { after: { value: after } });
    for (const name of SENDING) {
      view[name] = (...values: never[]) => {
        if (!isCreated) throw new Error(`node.${name} cannot be used yet; put it in node.after(0, () => …)`);
        return (node[name] as AnyFunction)(...values);
      };
    }
    const made = guarded(() => plugin.create(view, options), title, at('`create`'))();
    isCreated = true;
    return Object.fromEntries(
      hooksIn(made, title).map(([name, hook]) => [name, guarded(hook, title, at(`\`${name}\``))]),
    );
  }
  const questions = Object.entries(plugin).flatMap(([name, value]) =>
    typeof value === 'function' ? [[name, guarded(value, title, () => `\`${name}\``)]] : [],
  );
  return { ...plugin, ...Object.fromEntries(questions), create };
}
