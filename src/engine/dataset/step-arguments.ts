// What a step's arguments are on the driver, and what a task gets for them.

import { UsageError } from '../../model/errors.js';
import { plural } from '../../model/text.js';
import { type Call, referTo } from '../functions/function-refs.js';
import { type AnyFunction, builtinName } from '../functions/function-registry.js';
import type { Argument } from '../scheduling/task.js';
import { encodeFrame } from '../storage/frames.js';
import { Broadcast } from './broadcast.js';
import { Counters } from './counters.js';

const bindings = new WeakMap<AnyFunction, { fn: AnyFunction; args: unknown[] }>();

/** A function that works on the driver as it is, and travels as `fn` and `args`. */
export function bind(fn: AnyFunction, args: unknown[]): AnyFunction {
  if (typeof fn !== 'function') throw new UsageError(`bind takes a function, not ${typeof fn}.`);
  if (args.some((arg) => arg instanceof Counters)) {
    throw new UsageError('bind takes no counters, since keys and merges may be computed twice. Count in a map.');
  }
  const values = args.map((arg) => (arg instanceof Broadcast ? arg.value : arg));
  const bound = (...own: unknown[]): unknown => fn(...own, ...values);
  bindings.set(Object.defineProperty(bound, 'name', { value: fn.name }), { fn, args });
  return bound;
}

function tooManyParameters(fn: AnyFunction, { method, parameters }: Call): UsageError {
  const cure = parameters === 1 ? 'It must give a key, and not compare two records. ' : '';
  return new UsageError(
    `${method} calls its function with ${plural(parameters, 'argument')}, not ${fn.length}. ${cure}For more, use context.bind(fn, ...args).`,
  );
}

/** A function that a step was given, with the call that gave it, for the sake of errors. */
export class StepFunction {
  /** The step's name in reports. */
  readonly title: string;

  constructor(
    readonly fn: AnyFunction,
    readonly call: Call,
    step: string = call.method,
  ) {
    if (typeof fn !== 'function') throw new UsageError(`${call.method} takes a function, not ${typeof fn}.`);
    // A named function may have optional parameters, and one for a narrow step may ignore an argument.
    if (call.args === undefined && fn.name === '' && fn.length > call.parameters) throw tooManyParameters(fn, call);
    // The bundler may have renamed a function that ships with the package.
    const name = builtinName(fn)?.split('.')[1] ?? fn.name;
    this.title = name ? `${step}(${name})` : step;
  }
}

/** An argument that takes a job of its own to find. It may turn out to be a `ByPartition`. */
export class ComputedArgument {
  constructor(readonly compute: () => Promise<unknown>) {}
}

/** An argument that is another for each partition. */
export class ByPartition {
  constructor(readonly valueFor: (partition: number) => unknown) {}
}

export const PARTITION_INDEX = new ByPartition((partition) => partition);

export type StepArgument = (partition: number) => Argument;

let sitesMade = 0;

export async function toArgument(value: unknown): Promise<StepArgument> {
  if (value instanceof ComputedArgument) return toArgument(await value.compute());
  if (value instanceof ByPartition) return (partition) => ({ frame: encodeFrame(value.valueFor(partition)) });
  if (value instanceof Counters) {
    const site = sitesMade++;
    return (partition) => ({ counters: value.id, site: `${site} ${partition}` });
  }
  const argument = await (value instanceof StepFunction ? toFunction(value.fn, value.call) : toFixedArgument(value));
  return () => argument;
}

async function toFixedArgument(value: unknown): Promise<Argument> {
  if (value instanceof Broadcast) return { broadcast: value.id };
  return typeof value === 'function' ? toFunction(value as AnyFunction) : { frame: encodeFrame(value) };
}

async function toFunction(fn: AnyFunction, call?: Call): Promise<Argument> {
  const binding = bindings.get(fn);
  if (!binding) return { function: await referTo(fn, call), bound: [] };
  const args = binding.args.length;
  const asBound = { method: 'bind', parameters: Math.max(0, binding.fn.length - args), args };
  const inner = (await toFunction(binding.fn, asBound)) as Extract<Argument, { bound: unknown }>;
  const bound: Argument[] = [];
  for (const arg of binding.args) bound.push(await toFixedArgument(arg));
  return { function: inner.function, bound: [...bound, ...inner.bound] };
}

/** The arguments, and those that are bound to the functions among them. */
export function withBoundArguments(args: unknown[]): unknown[] {
  return args.flatMap((arg) => {
    const binding = bindings.get(arg instanceof StepFunction ? arg.fn : (arg as AnyFunction));
    return binding ? withBoundArguments([binding.fn, ...binding.args]) : [arg];
  });
}
