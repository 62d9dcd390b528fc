import type { ServerBuild } from "react-router";
import * as invitations from "../core/auth/invitations.tsx";
import * as peopleModels from "../core/auth/models.ts";
import * as peopleActions from "../core/auth/people-actions.ts";
import { allModels } from "../core/data/build-models.ts";
import type { EnvDefinition } from "../core/env/define-env.ts";
import type { ProviderFactory } from "../core/mail/configure.ts";
import { type Collection, Registry } from "../core/schema/registry.ts";
import { ConfigError } from "../core/schema/errors.ts";
import { findNamesakes } from "../core/schema/namesakes.ts";
import { entriesOf } from "./config/entries-of.ts";
import type { ContentSources } from "./content-policy.ts";
import * as coreDefinitions from "./core-definitions.ts";

const features = entriesOf(import.meta.glob<object>("../features/*/worker.ts", { eager: true }));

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
  registry: Registry;
  /** When this copy of the code was first run. */
  firstInvokedAt?: number;
}

/** Gathers the definitions of the core, the features and the owner, and checks them. A wrong option throws, by name. */
export function createApp(options: WorkerOptions): App {
  const namesakes = findNamesakes(
    Object.entries(options.models).map(([file, module]) => [file.replace("../", ""), module]),
  );
  if (namesakes) throw new ConfigError(namesakes);
  const owners = Object.values(options.models);
  const registry = new Registry([
    peopleModels,
    invitations,
    peopleActions,
    coreDefinitions,
    ...features,
    ...owners,
  ]);
  for (const collection of [allModels, ...registry.all<Collection<unknown>>("collection")])
    registry.get(collection);
  return { ...options, registry };
}
