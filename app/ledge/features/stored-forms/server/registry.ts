import { requireKnownOptions } from "../../../core/access/grants.ts";
import type { Models } from "../../../core/data/model.ts";
import { ConfigError, LedgeError } from "../../../core/schema/errors.ts";
import { isRecord } from "../../../core/schema/values.ts";
import { type FormOptions, functionsAmong } from "../define-form.ts";
import { isBuiltIn } from "../schema/expression.ts";
import { normalizeSchema } from "../schema/normalize.ts";
import type { FormFunctions } from "../schema/types.ts";
import { SLUG } from "../tables.ts";
import { requireAddresses, requireStartable, slugOf } from "./settings.ts";

export type BundledForm = FormOptions & { slug: string; entity: string };

interface Registry {
  bundled: Map<string, BundledForm>;
  functions: FormFunctions;
}

const OPTIONS = "schema slug version description audience experimental tags notify workflow".split(" ");

const registries = new WeakMap<Models, Registry>();

function isForm(value: unknown): value is { options: FormOptions } {
  return isRecord(value) && value.ledge === "form";
}

function readForm(options: FormOptions, models: Models, functions: FormFunctions): BundledForm {
  const at = `defineForm(${options.slug ?? String(Object(options.schema).entity)})`;
  requireKnownOptions(options, OPTIONS, at);
  try {
    const { entity } = normalizeSchema(options.schema, functions);
    const { slug = slugOf(entity), notify = [], workflow } = options;
    if (!SLUG.test(slug))
      throw new ConfigError(`${at}.slug: use lower-case letters, digits and single hyphens.`);
    requireAddresses(notify);
    if (workflow) requireStartable(models, { user: null, system: true }, workflow);
    return { ...options, slug, entity };
  } catch (error) {
    throw error instanceof LedgeError ? new ConfigError(`${at}: ${error.message}`) : error;
  }
}

/** Checks the exported forms and their functions. A wrong option throws, by name. */
export function registerForms(exported: unknown[], models: Models): void {
  const functions = functionsAmong(exported);
  const taken = Object.keys(functions).find(isBuiltIn);
  if (taken) throw new ConfigError(`defineFormFunctions: "${taken}" is built in. Choose another name.`);
  const bundled = new Map<string, BundledForm>();
  for (const { options } of new Set(exported.filter(isForm))) {
    const form = readForm(options, models, functions);
    if (bundled.has(form.slug)) throw new ConfigError(`Two forms have the slug "${form.slug}".`);
    bundled.set(form.slug, form);
  }
  registries.set(models, { bundled, functions });
}

export function formsOf(models: Models): Registry {
  return registries.get(models) ?? { bundled: new Map(), functions: {} };
}
