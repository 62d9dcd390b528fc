import type { ExecutionContext } from "@cloudflare/workers-types";
import type { ServerBuild } from "react-router";
import { registerActions } from "../core/actions/registry.ts";
import * as audienceModels from "../features/user-context/models.ts";
import type { Identity } from "../core/auth/identify.ts";
import * as peopleModels from "../core/auth/models.ts";
import * as peopleActions from "../core/auth/people-actions.tsx";
import type { Ledge } from "../core/http/context.ts";
import { exampleSecretProblems, kitEnv, type KitEnv } from "../core/http/kit-env.ts";
import { logError, newLogId } from "../core/http/log-error.ts";
import { buildModels } from "../core/data/build-models.ts";
import { Connection } from "../core/sql/connection.ts";
import { Database } from "../core/data/database.ts";
import type { Models } from "../core/data/model.ts";
import { sweepOutbox } from "../core/data/outbox.ts";
import type { IdempotencyKey } from "../core/data/write/idempotency.ts";
import { type EnvDefinition, EnvError } from "../core/env/define-env.ts";
import * as fileActions from "../features/files/actions.ts";
import * as fileModels from "../features/files/models.ts";
import { fileColumnChecks, registerFileTypes } from "../features/files/registry.ts";
import { storeFile } from "../features/files/store.ts";
import type { BackgroundContext } from "../features/workflows/carry-run.ts";
import * as jobControls from "../features/workflows/control.ts";
import { deliverLaunch, LAUNCH } from "../features/workflows/launch.ts";
import * as jobModels from "../features/workflows/models.ts";
import { registerWorkflows } from "../features/workflows/registry.ts";
import { signalHub } from "../features/live/connect.ts";
import type { EmailClient } from "../core/mail/client.ts";
import { configureMail, mailEnvProblems, type ProviderFactory } from "../core/mail/configure.ts";
import { withLetterhead } from "../core/mail/letterhead.tsx";
import { deliverMail, MAIL } from "../core/mail/operation.ts";
import * as formModels from "../features/stored-forms/server/models.ts";
import { registerForms } from "../features/stored-forms/server/registry.ts";
import * as importWorkflow from "../features/import-export/import/workflow.ts";
import * as workspaceModels from "../features/views/models.ts";
import { registerWorkspace } from "../features/widgets/registry.ts";
import type { ContentSources } from "./content-policy.ts";

/** The owner's side of the app. */
export interface WorkerOptions {
  /** Shown in the panel and in mail. */
  name: string;
  /** The modules of `app/models`, by path. Their tables, models and actions make up the app. */
  models: Record<string, object>;
  /** React Router's server build. */
  pages: () => Promise<ServerBuild>;
  /** Your own `defineEnv`, so that its faults are reported with the kit's. */
  env?: EnvDefinition;
  /** A mail provider of your own, for a deployed app that sets no MAIL_PROVIDER. */
  mailProvider?: ProviderFactory;
  /** What pages may load from other sites, beyond the standard content security policy. */
  contentSources?: ContentSources;
}

/** What is the same for every request. */
export interface App extends WorkerOptions {
  registry: Models;
  /** When this copy of the code was first run. */
  firstInvokedAt?: number;
}

/** What one request or scheduled run has, before anyone knows who it is from. */
export interface Invocation {
  app: App;
  env: object;
  settings: KitEnv;
  connection: Connection;
  waitUntil: Ledge["waitUntil"];
}

export function createApp(options: WorkerOptions): App {
  const modules = [
    peopleModels,
    peopleActions,
    fileModels,
    fileActions,
    workspaceModels,
    audienceModels,
    jobModels,
    jobControls,
    importWorkflow,
    formModels,
    ...Object.values(options.models),
  ];
  const exported = modules.flatMap((module): unknown[] => Object.values(module));
  const registry = buildModels(exported, fileColumnChecks);
  registerActions(exported, registry);
  registerWorkflows(exported, registry);
  registerForms(exported, registry);
  registerFileTypes(exported, registry);
  registerWorkspace(exported, registry);
  return { ...options, registry };
}

/** Throws an `EnvError` that lists every fault in the environment. */
export function invoke(app: App, env: object, context: Pick<ExecutionContext, "waitUntil">): Invocation {
  const problems = [
    ...kitEnv.problems(env),
    ...exampleSecretProblems(env),
    ...mailEnvProblems(env),
    ...(app.env?.problems(env) ?? []),
  ];
  if (problems.length > 0) throw new EnvError(problems);
  app.firstInvokedAt ??= Date.now();
  const settings = kitEnv.read(env);
  const waitUntil: Ledge["waitUntil"] = (work) =>
    context.waitUntil(work.catch((error) => logError(error, "work after the response")));
  return { app, env, settings, connection: new Connection(settings.DB), waitUntil };
}

function mailOf({ app, env, settings }: Invocation, origin = ""): EmailClient {
  const client = configureMail(env, settings.APP_ENV === "local", app.mailProvider);
  return withLetterhead(client, { appName: app.name, origin: settings.APP_URL ?? origin });
}

/** Delivers what the outbox holds, on a connection of its own, so that a request's figures stay its own. */
export function sweep(invocation: Invocation, now?: number, origin?: string): Promise<void> {
  const { settings } = invocation;
  const mail = mailOf(invocation, origin);
  return sweepOutbox(
    new Connection(settings.DB),
    { [MAIL]: deliverMail(mail), [LAUNCH]: deliverLaunch(settings.WORKFLOWS) },
    now,
  );
}

export function createLedge(
  invocation: Invocation,
  {
    caller,
    credential,
    preferences = {},
    zone,
    origin,
    idempotency,
  }: Identity & { zone: string; origin: string; idempotency?: IdempotencyKey },
): Ledge {
  const { app, env, settings, connection, waitUntil } = invocation;
  const signal: Ledge["kit"]["signalHub"] = (news) => waitUntil(signalHub(settings.HUB, news));
  const db = new Database(
    { connection, models: app.registry, caller, zone, idempotency },
    (_result, operations) => {
      signal();
      if (operations.some((operation) => operation.type === "effect"))
        waitUntil(sweep(invocation, undefined, origin));
    },
  );
  const ledge: Ledge = {
    db,
    user: caller.user,
    appName: app.name,
    origin: settings.APP_URL ?? origin,
    env,
    nonce: crypto.randomUUID().replaceAll("-", ""),
    mail: mailOf(invocation, origin),
    waitUntil,
    kit: {
      env: settings,
      logId: newLogId(),
      credential,
      signalHub: signal,
      preferences,
      sweepOutbox: () => sweep(invocation, undefined, origin),
      storeUpload: async (body, destination) => (await storeFile(ledge, body, destination)).file._key,
    },
  };
  return ledge;
}

/** For cron and workflows, which have no request. Without APP_URL, a scheduled run's links have no address. */
export function backgroundContext(invocation: Invocation): BackgroundContext {
  return (caller, { origin = "", zone = "UTC" } = {}) => createLedge(invocation, { caller, origin, zone });
}
