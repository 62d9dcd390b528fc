import { Cron } from "croner";
import { requireKnownOptions } from "../../core/access/grants.ts";
import { type Caller, holdsRole, holdsScope, roleOf, USER_ROLES } from "../../core/access/roles.ts";
import type { InputColumns } from "../../core/actions/create-action.ts";
import { inputFields } from "../../core/actions/registry.ts";
import type { Models } from "../../core/data/model.ts";
import { ConfigError } from "../../core/schema/errors.ts";
import { humanize } from "../../core/schema/names.ts";
import type { FieldMeta, Values } from "../../core/schema/types.ts";
import { isRecord } from "../../core/schema/values.ts";
import type { Steps, WorkflowOptions } from "./define-workflow.ts";
import { stepPolicy } from "./step-policy.ts";

type Options = Omit<WorkflowOptions<string, InputColumns>, "run"> & {
  run(args: { input: Values; step: Steps; runId: string }): Promise<unknown>;
};

/** A workflow, checked. */
export interface RegisteredWorkflow {
  name: string;
  label: string;
  input: FieldMeta[];
  cron?: Cron;
  options: Options;
}

const OPTIONS = "name label role scope input schedule internal retries delay backoff timeout run".split(" ");

const registries = new WeakMap<Models, Map<string, RegisteredWorkflow>>();

function isWorkflow(value: unknown): value is { options: Options } {
  return isRecord(value) && value.ledge === "workflow";
}

function checked<T>(at: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new ConfigError(`${at}: ${error instanceof Error ? error.message : ""}`);
  }
}

function register(options: Options): RegisteredWorkflow {
  const { name, role, schedule } = options;
  const at = `defineWorkflow(${name})`;
  requireKnownOptions(options, OPTIONS, at);
  if (!/^[a-z]\w{0,59}$/i.test(name))
    throw new ConfigError(`${at}.name: use letters and digits, as in "sendDigest".`);
  if (!USER_ROLES.includes(role)) throw new ConfigError(`${at}.role: use one of ${USER_ROLES.join(", ")}.`);
  checked(at, () => stepPolicy(options));
  const input = inputFields(options, at);
  if (schedule !== undefined && input.some(({ required }) => required))
    throw new ConfigError(`${at}.schedule: a scheduled run gets no input, so each field needs a default.`);
  const cron =
    schedule === undefined
      ? undefined
      : checked(`${at}.schedule`, () => new Cron(schedule, { utcOffset: 0, mode: "5-part" }));
  return { name, label: options.label ?? humanize(name), input, cron, options };
}

/** Collects every workflow among `exported`. A wrong option throws, by name. */
export function registerWorkflows(exported: unknown[], models: Models): void {
  const workflows = new Map<string, RegisteredWorkflow>();
  for (const { options } of new Set(exported.filter(isWorkflow))) {
    if (workflows.has(options.name)) throw new ConfigError(`Two workflows are named "${options.name}".`);
    workflows.set(options.name, register(options));
  }
  registries.set(models, workflows);
}

export function workflowsOf(models: Models): ReadonlyMap<string, RegisteredWorkflow> {
  return registries.get(models) ?? new Map();
}

export function mayStart(caller: Caller, { options: { role, scope } }: RegisteredWorkflow): boolean {
  if (caller.system) return true;
  const hasScope = scope === undefined || holdsScope(caller.user, scope, { team: null });
  return !caller.readOnly && holdsRole(roleOf(caller), role) && hasScope;
}
