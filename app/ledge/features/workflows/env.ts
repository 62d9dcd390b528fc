import { defineEnv } from "../../core/env/define-env.ts";

export const workflowsEnv = defineEnv({ bindings: { WORKFLOWS: "workflow" } });
