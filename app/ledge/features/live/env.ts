import { defineEnv } from "../../core/env/define-env.ts";

export const hubEnv = defineEnv({ bindings: { HUB: "durableObject" } });
