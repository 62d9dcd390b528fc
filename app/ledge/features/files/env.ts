import type { R2Bucket } from "@cloudflare/workers-types";
import { defineEnv } from "../../core/env/define-env.ts";
import type { Ledge } from "../../core/http/context.ts";

export const filesEnv = defineEnv({ bindings: { FILES: "r2" } });

/** The bucket that holds the app's files. */
export function bucketOf({ env }: Pick<Ledge, "env">): R2Bucket {
  return filesEnv.read(env).FILES;
}
